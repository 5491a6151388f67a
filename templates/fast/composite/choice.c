/* @needs operators */
/* ---- The choice of a kernel for each step ----
 *
 * Work is counted, never timed, so the same run always makes the same choices. Another kernel takes
 * over once what it would have saved, and is likely to save, pays for its set-up. */

/* @dispatch */

static double step_cost(merk_solver *solver, int kernel, double H) {
  const kernel_cost *const cost = &KERNEL_COSTS[kernel];
  const double upkeep = solver->run.adapts ? cost->upkeep : 0;
  return cost->step + upkeep + cost->unit * units_of_work(solver, kernel, H);
}

/* Of a kernel's first step after L has changed. */
static double setup_cost(merk_solver *solver, int kernel, double H) {
  const kernel_cost *const cost = &KERNEL_COSTS[kernel];
  if (solver->choice.is_set_up[kernel])
    return 0;
  double total = cost->setup;
  if (cost->doubling > 0 && learn_spectrum(solver) == MERK_OK)
    total += cost->doubling * log2(1 + fabs(H) * solver->bounds.radius);
  return solver->run.adapts ? cost->ladder * total : total;
}

/* The steps that can be counted on, this one included. An adaptive H that still grows says little,
 * and so do the micro steps of a transient. */
static double steps_to_come(const merk_solver *solver, double H) {
  const run_state *const run = &solver->run;
  const double left = smaller(run->span - run->elapsed, 8 * run->elapsed) / fabs(H);
  if (!run->adapts)
    return run->is_first ? larger(run->span / fabs(H), 1) : 1 + left;
  return fabs(H) <= 1.5 * solver->choice.last_length ? 1 + left / 2 : 1;
}

static void choose_kernel(merk_solver *solver, double H) {
  kernel_choice *const choice = &solver->choice;
  const int current = choice->kernel;
  const double steps = steps_to_come(solver, H), cost = step_cost(solver, current, H);
  /* Fixed steps may all be taken without another look. */
  const double counted = solver->run.is_first && !solver->run.adapts ? steps : 1;
  const double sunk = setup_cost(solver, current, H);
  double best_gain = 0.1 * smaller(cost, DBL_MAX); /* which keeps it from wavering */
  for (int k = 0; k < RIVAL_KERNELS; ++k) {
    if (k == current || (KERNEL_COSTS[k].step >= cost && sunk == 0))
      continue;
    const double saving = smaller(cost, 1e290) - step_cost(solver, k, H);
    const double gain = choice->missed[k] + steps * saving + sunk - setup_cost(solver, k, H);
    choice->missed[k] = larger(choice->missed[k] + counted * saving, 0);
    if (gain > smaller(best_gain, 1e280)) {
      best_gain = gain;
      choice->kernel = k;
    }
  }
  if (choice->kernel != current)
    memset(choice->missed, 0, sizeof choice->missed);
  choice->is_set_up[choice->kernel] = 1;
}

static int choose_and_prepare(merk_solver *solver, double H) {
  if (H != 0 && RIVAL_KERNELS > 1 && solver->choice.kernel < RIVAL_KERNELS)
    choose_kernel(solver, H);
  solver->choice.last_length = H != 0 ? fabs(H) : solver->choice.last_length;
  return chosen_prepare(solver, H);
}
