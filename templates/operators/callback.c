/* ---- L: the spectrum of a callback, by power iteration ---- */

/* @scratch powers: x product */

enum { POWER_ITERATIONS = 40 };

/* The largest |a + weight b|; infinite if any is not finite. */
static double largest_sum(merk_solver *solver, const scalar *a, real weight, const scalar *b) {
  real largest = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real size = magnitude(a[i] + weight * b[i]);
    if (!(size <= largest))
      largest = size <= REAL_MAX ? size : (real)INFINITY;
  }
  return largest_anywhere(solver, (double)largest);
}

static spectrum estimate_spectrum(merk_solver *solver) {
  const size_t n = dimension_of(solver);
  scalar *const x = solver->powers.x, *const product = solver->powers.product;
  for (size_t i = 0; i < n; ++i)
    x[i] = noise_at(solver->options.first_index + i);

  /* The mean growth over the later iterations also serves where a pair of eigenvalues leads. */
  double log_growth = 0, growth = 0, residual = 0;
  for (int k = 0; k < POWER_ITERATIONS; ++k) {
    call_fast(solver, x, product);
    growth = largest_sum(solver, product, 0, x);
    if (growth == 0) /* L is nilpotent; only for L = 0 is the bound 0 too */
      return (spectrum){.radius = larger(solver->options.spectral_radius, k * DBL_MIN)};
    if (!(growth <= DBL_MAX))
      return (spectrum){.radius = growth};
    if (2 * k >= POWER_ITERATIONS)
      log_growth += 2 * log(growth) / POWER_ITERATIONS;
    if (k == POWER_ITERATIONS - 1)
      residual = largest_sum(solver, product, (real)growth, x) / growth;
    for (size_t i = 0; i < n; ++i)
      x[i] = product[i] / (real)growth;
  }

  /* The margin covers what the iteration has not reached, and complex eigenvalues behind a real
   * one. If L x is nearly -|L x| x, the leading eigenvalues decay and do not oscillate;
   * but slower ones still may. */
  const double given = solver->options.spectral_radius;
  const double radius = given > 0 ? given : 1.3 * exp(log_growth);
  const double imaginary = residual < 0.1 ? 0 : radius;
  return (spectrum){.radius = radius, .imaginary = imaginary, .frequency = radius};
}
