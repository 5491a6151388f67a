/* @expects gain_of_exact_solves implicit_renew */
/* ---- The choice between implicit and exact solves, for a MERB method ----
 *
 * Fixed steps are exact. Adaptive ones are implicit, unless the series has held them far below what
 * N allows for some time, as an oscillation does. Exact solves then go on while they are quicker.
 */

/* @tuned steps_between_looks */

/* In implicit steps. The models of the smallest steps leave out most of their time. */
static double relative_cost(double cost) {
  return larger(cost / KERNEL_COSTS[KERNEL_IMPLICIT].step, 3);
}

static double cost_of_exact_steps(void) {
  double least = HUGE_VAL;
  for (int k = 0; k < RIVAL_KERNELS; ++k)
    least = smaller(least, KERNEL_COSTS[k].step + KERNEL_COSTS[k].upkeep);
  return relative_cost(least);
}

static int exact_solves_promise_more(merk_solver *solver) {
  kernel_choice *const choice = &solver->choice;
  const double length = choice->last_length, gain = 2 * cost_of_exact_steps();
  const int is_steady = length < 2 * choice->implicit_length;
  const double round_off = (double)REAL_EPSILON * gain * length * solver->bounds.radius;
  choice->implicit_length = length;
  return is_steady && round_off < relative_tolerance(solver) && gain_of_exact_solves(solver) > gain;
}

static int exact_solves_pay(merk_solver *solver) {
  const kernel_choice *const choice = &solver->choice;
  const double implicit_steps = choice->last_length / choice->implicit_length;
  return relative_cost(step_cost(solver, choice->kernel, choice->last_length)) < implicit_steps;
}

static int restart_either(merk_solver *solver) {
  if (!solver->run.adapts)
    return restart_kernels(solver);
  solver->choice.kernel = KERNEL_IMPLICIT;
  return implicit_renew(solver);
}

static int renew_either(merk_solver *solver) {
  kernel_choice *const choice = &solver->choice;
  const int looks = solver->run.adapts && --choice->steps_to_a_look < -STEPS_BETWEEN_LOOKS;
  if (looks)
    choice->steps_to_a_look = 0;
  if (choice->kernel == KERNEL_IMPLICIT) {
    if (!looks || !exact_solves_promise_more(solver))
      return implicit_renew(solver);
    choice->kernel = solver->spectrum_known = 0;
    return restart_kernels(solver);
  }
  const int status = renew_kernels(solver);
  if (status != MERK_OK || !looks || exact_solves_pay(solver))
    return status;
  /* Each try that fails doubles the wait for the next. */
  choice->steps_to_a_look = choice->patience =
      2 * choice->patience + STEPS_BETWEEN_LOOKS * cost_of_exact_steps();
  choice->kernel = KERNEL_IMPLICIT;
  return implicit_renew(solver);
}
