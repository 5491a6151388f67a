/* ---- Micro steps: how many, from the spectrum of L ---- */

/* The longest micro step that is stable in both tableaux. */
static double longest_stable_step(const scheme *method, spectrum bounds) {
  double longest = HUGE_VAL;
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    if (bounds.radius > 0)
      longest = smaller(longest, method->inner[k].real_limit / bounds.radius);
    if (bounds.imaginary > 0)
      longest = smaller(longest, method->inner[k].imaginary_limit / bounds.imaginary);
  }
  return longest;
}

/* The h |lambda| at which a tableau errs by `error` for each radian or e-folding. */
static double reach_for(const inner_method *inner, double error) {
  return pow(error / inner->error_constant, 1.0 / inner->order);
}

static int learn_spectrum(merk_solver *solver) {
  if (solver->spectrum_known)
    return MERK_OK;
  spectrum bounds = bound_spectrum(solver);
  const int status = settle(solver, bounds.radius <= DBL_MAX ? MERK_OK : MERK_ERROR_NOT_FINITE);
  if (status != MERK_OK)
    return status;
  bounds.radius = largest_anywhere(solver, bounds.radius);
  bounds.imaginary = largest_anywhere(solver, bounds.imaginary);
  bounds.frequency = largest_anywhere(solver, bounds.frequency);
  solver->bounds = bounds;
  solver->stable_step = solver->resolving_step = longest_stable_step(&solver->method, bounds);
  if (bounds.frequency > 0) {
    /* Stability alone would let the tableau damp an oscillation away. */
    const double reach = larger(0.02, reach_for(&solver->method.inner[FOR_FINAL], 1e-6));
    solver->resolving_step = smaller(solver->stable_step, reach / bounds.frequency);
  }
  solver->spectrum_known = 1;
  return MERK_OK;
}

static void schedule(merk_solver *solver, int m) {
  const scheme *const method = &solver->method;
  if (m == solver->substeps)
    return;
  solver->substeps = m;
  solver->fast_cost[0] = solver->fast_cost[1] = 0;
  for (int k = 0; k < method->leg_count; ++k) {
    const leg *const way = &method->legs[k];
    const run steps = solver->runs[k] = run_along(way, m);
    solver->fast_cost[way->embedded] +=
        (steps.count + (steps.rest > 0)) * method->inner[way->inner].stages;
  }
}

/* The fewest micro steps of at most `longest` that fill H. */
static int substeps_to_fill(double H, double longest) {
  return (int)smaller(larger(ceil(fabs(H) / longest), 1), MAX_SUBSTEPS);
}

/* Sets m for a step that no error estimate will judge. */
static int schedule_for(merk_solver *solver, double H) {
  int m = solver->options.substeps;
  if (m == 0) {
    const int status = learn_spectrum(solver);
    if (status != MERK_OK)
      return status;
    if (fabs(H) > MAX_SUBSTEPS * solver->stable_step)
      return MERK_ERROR_TOO_STIFF;
    m = substeps_to_fill(H, solver->resolving_step);
  }
  schedule(solver, m);
  return MERK_OK;
}
