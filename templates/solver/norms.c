/* ---- Norms. They are maxima, so any split of u over processes gives the same bits. ---- */

static inline real tolerance_of(const merk_solver *solver, size_t i, real size) {
  const real atol = solver->atol ? solver->atol[i] : (real)solver->options.atol;
  return REAL_MIN + atol + (real)solver->options.rtol * size;
}

/* The larger of `worst` and error / tolerance, which is infinite for a NaN. */
static inline real worse(real worst, real error, real tolerance) {
  if (error <= worst * tolerance)
    return worst;
  return error <= REAL_MAX ? error / tolerance : (real)INFINITY;
}

/* The largest |a - b| in tolerances at u and a, less `noise` times |a|. */
static double distance(merk_solver *solver, const scalar *a, const scalar *b, const scalar *u,
                       real noise) {
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real size = magnitude(a[i]), other = magnitude(u[i]);
    worst = worse(worst, magnitude(a[i] - b[i]) - noise * size,
                  tolerance_of(solver, i, size > other ? size : other));
  }
  return largest_anywhere(solver, (double)worst);
}

/* The largest |x| in tolerances at u. A component with no tolerance yet, at zero, is left out. */
static double size_in_tolerances(merk_solver *solver, const scalar *x, const scalar *u) {
  real largest = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real tolerance = tolerance_of(solver, i, magnitude(u[i]));
    if (tolerance > REAL_MIN)
      largest = worse(largest, magnitude(x[i]), tolerance);
  }
  return largest_anywhere(solver, (double)largest);
}

enum { DEEP_DECAY = 8 };

/* rtol applies to the size at the end of the step from u. The start counts where a component passes
 * through zero, but a deep decay must not hide behind it. */
static inline real tolerance_in_step(const merk_solver *solver, size_t i, const scalar *u) {
  const double start = (double)magnitude(u[i]), end = (double)magnitude(solver->trial[i]);
  return tolerance_of(solver, i, (real)larger(smaller(start, DEEP_DECAY * end), end));
}

static double norm_in_step(merk_solver *solver, const scalar *x, const scalar *u) {
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    worst = worse(worst, magnitude(x[i]), tolerance_in_step(solver, i, u));
  return largest_anywhere(solver, (double)worst);
}

static double largest_component(merk_solver *solver, const scalar *u) {
  real largest = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    if (magnitude(u[i]) > largest)
      largest = magnitude(u[i]);
  return largest_anywhere(solver, (double)largest);
}

/* The tolerance as one relative figure, for a kernel that picks its accuracy beforehand. */
static double relative_tolerance(const merk_solver *solver) {
  const merk_options *const options = &solver->options;
  const double by_atol = smaller(options->atol / larger(solver->run.first_size, DBL_MIN), 1e-6);
  return larger(options->rtol > 0 ? options->rtol : by_atol, DBL_EPSILON);
}
