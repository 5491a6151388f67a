/* ---- Adaptive m ----
 *
 * The error of the last fast problem stays in u, and an undamped oscillation adds it up. So a step
 * may spend only its share, H / (time so far), of a small part of the tolerance: over K steps
 * that comes to about log K such parts. The stages' error only blurs the estimate of the slow
 * error, and may take its part anew in each step. */

#define FINAL_BUDGET 0.02
#define STAGE_BUDGET 0.05
#define BUDGET_OVERRUN 10 /* a step that spends this many budgets is taken again */

#if WITH_MAPS
/* Maps make micro steps free, so m comes from the spectrum and needs no trial. It is the grain
 * times a power of two, so that it seldom changes and all legs share their maps' powers. */
static int ample_substeps(merk_solver *solver, double H, double elapsed) {
  const spectrum bounds = solver->bounds;
  const merk_options *const options = &solver->options;
  const double by_atol = smaller(options->atol / larger(1, solver->past.first_size), 1);
  const double tolerance = larger(options->rtol > 0 ? options->rtol : by_atol, DBL_EPSILON);
  const double allowed[2] = {STAGE_BUDGET * tolerance / larger(1, bounds.imaginary * fabs(H)),
                             FINAL_BUDGET * tolerance / larger(1, bounds.imaginary * elapsed)};
  double m = solver->method.grain;
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    const inner_method *const inner = &solver->method.inner[k];
    const double halving = 1.0 / (1 << inner->order), reach = fabs(H) * bounds.radius / m;
    double error = inner->error_constant;
    for (int power = 0; power < inner->order; ++power)
      error *= reach;
    while ((error > allowed[k] || fabs(H) > m * solver->stable_step) && m < MAX_SUBSTEPS) {
      error *= halving;
      m *= 2;
    }
  }
  return (int)smaller(m, MAX_SUBSTEPS);
}

#endif
/* Sets m for an adaptive step. */
static void schedule_adaptive(merk_solver *solver, double H, double elapsed) {
  int m = solver->options.substeps;
#if WITH_MAPS
  if (m == 0)
    m = ample_substeps(solver, H, elapsed);
#else
  (void)elapsed;
  if (m == 0)
    m = substeps_to_fill(H, solver->past.micro_step);
#endif
  schedule(solver, m);
}

/* The longest H for which there are enough micro steps. */
static double longest_served_step(const merk_solver *solver) {
  const int m = solver->options.substeps;
  return solver->past.micro_step * (m ? m : MAX_SUBSTEPS);
}

/* Below this length, a micro step's error is less than its round-off. */
static double shortest_useful_step(const merk_solver *solver, int which) {
  const inner_method *const inner = &solver->method.inner[which];
  const double reach = pow((double)REAL_EPSILON / inner->error_constant, 1.0 / (inner->order + 1));
  return solver->bounds.radius > 0 ? reach / solver->bounds.radius : 0;
}

/* Measures the fast error of the step in solver->trial, and adapts the micro step to it. From the
 * step's end, one micro step of each tableau is compared with two half steps of the final one.
 * Sets *overrun if the step should be taken again. */
static int control_fast_error(merk_solver *solver, double H, double elapsed, int *overrun) {
  const int m = solver->substeps;
  const double h = 1.0 / m, taken = fabs(H) * h;
  const run whole = {1, h, 1, 0}, halves = {1, h / 2, 2, 0};
  const double budget[2] = {STAGE_BUDGET, FINAL_BUDGET * fabs(H) / elapsed};
  const scalar *const *const forcing = solver->pieces[0].forcing;
  const inner_method *const inner = solver->method.inner;
  scalar *const fine = solver->spare[0], *const coarse = solver->spare[1];

  follow(solver, FOR_FINAL, forcing, H, halves, solver->trial, fine);
  /* It may double; or more, to keep m from swelling while H recovers from tiny steps. */
  const double growth = m > 32 ? 8 : 2;
  double next = smaller(solver->stable_step, growth * larger(taken, solver->past.micro_step));
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    follow(solver, k, forcing, H, whole, solver->trial, coarse);
    const double spent = m * distance(solver, coarse, fine, fine, 8 * REAL_EPSILON) / budget[k];
    if (spent > 0) {
      const double fitting = taken * larger(0.2, 0.9 * pow(spent, -1.0 / inner[k].order));
      const double useful = spent > 1 ? shortest_useful_step(solver, k) : 0;
      next = smaller(next, larger(fitting, useful));
      *overrun |= spent > BUDGET_OVERRUN && taken > 2 * useful;
    }
  }
  solver->stats.fast_evals += 3 * inner[FOR_FINAL].stages + inner[FOR_STAGES].stages;
  const int status = settle(solver, MERK_OK);
  if (status == MERK_OK)
    solver->past.micro_step = next;
  return status;
}
