/* ---- Norms. They are maxima, so any split of u over processes gives the same bits. ---- */

static inline real tolerance_of(const merk_solver *solver, size_t i, real size) {
  const real atol = solver->atol ? solver->atol[i] : (real)solver->options.atol;
  return REAL_MIN + atol + (real)solver->options.rtol * size;
}

/* The larger of `worst` and error / tolerance, which is infinite for a NaN. */
static inline real worse(real worst, real error, real tolerance) {
  const real ratio = error / tolerance, seen = ratio < (real)INFINITY ? ratio : (real)INFINITY;
  return seen > worst ? seen : worst;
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
static inline real size_in_step(scalar from, scalar to) {
  const real start = magnitude(from), end = magnitude(to);
  const real counted = start < DEEP_DECAY * end ? start : DEEP_DECAY * end;
  return counted > end ? counted : end;
}

static inline real tolerance_in_step(const merk_solver *solver, size_t i, const scalar *u) {
  return tolerance_of(solver, i, size_in_step(u[i], solver->trial[i]));
}

/* A maximum for each of so many neighbours needs no branch, and so vectorises. */
enum { NORM_LANES = 32 };

/* The largest |x| in tolerances, with `noise` times the new value added. */
static inline double noisy_norm_in_step(merk_solver *solver, const scalar *x, const scalar *u,
                                        real noise) {
  const size_t n = dimension_of(solver), whole = solver->atol ? 0 : n / NORM_LANES * NORM_LANES;
  const real least = REAL_MIN + (real)solver->options.atol, rtol = (real)solver->options.rtol;
  const scalar *const end = solver->trial;
  real worst = 0;
  if (whole > 0) {
    real lanes[NORM_LANES] = {0};
    for (size_t first = 0; first < whole; first += NORM_LANES)
      for (size_t lane = 0; lane < NORM_LANES; ++lane) {
        const size_t i = first + lane;
        const real error = magnitude(x[i]) + noise * magnitude(end[i]);
        lanes[lane] = worse(lanes[lane], error, least + rtol * size_in_step(u[i], end[i]));
      }
    for (size_t lane = 0; lane < NORM_LANES; ++lane)
      worst = lanes[lane] > worst ? lanes[lane] : worst;
  }
  for (size_t i = whole; i < n; ++i)
    worst =
        worse(worst, magnitude(x[i]) + noise * magnitude(end[i]), tolerance_in_step(solver, i, u));
  return largest_anywhere(solver, (double)worst);
}

static double norm_in_step(merk_solver *solver, const scalar *x, const scalar *u) {
  return noisy_norm_in_step(solver, x, u, 0);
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
