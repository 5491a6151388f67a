/* ---- Norms. They are maxima, so any split of u over processes gives the same bits. ---- */

/* The largest |a - b| in tolerances at u and a, less `noise` times |a|. Infinite for a NaN. */
static double distance(merk_solver *solver, const scalar *a, const scalar *b, const scalar *u,
                       real noise) {
  const size_t n = dimension_of(solver);
  const real rtol = (real)solver->options.rtol, atol = (real)solver->options.atol;
  real worst = 0;
  for (size_t i = 0; i < n; ++i) {
    const real size = magnitude(a[i]), start = magnitude(u[i]);
    const real error = magnitude(a[i] - b[i]) - noise * size;
    const real tolerance =
        REAL_MIN + (solver->atol ? solver->atol[i] : atol) + rtol * (size > start ? size : start);
    if (!(error <= worst * tolerance))
      worst = error <= REAL_MAX ? error / tolerance : (real)INFINITY;
  }
  return largest_anywhere(solver, (double)worst);
}

/* The largest |x| in tolerances at u. A component with no tolerance yet, at zero, is left out. */
static double size_in_tolerances(merk_solver *solver, const scalar *x, const scalar *u) {
  const size_t n = dimension_of(solver);
  const real rtol = (real)solver->options.rtol, atol = (real)solver->options.atol;
  real largest = 0;
  for (size_t i = 0; i < n; ++i) {
    const real tolerance = (solver->atol ? solver->atol[i] : atol) + rtol * magnitude(u[i]);
    if (tolerance > 0 && magnitude(x[i]) > largest * tolerance)
      largest = magnitude(x[i]) / tolerance;
  }
  return largest_anywhere(solver, (double)largest);
}

static double largest_component(merk_solver *solver, const scalar *u) {
  const size_t n = dimension_of(solver);
  real largest = 0;
  for (size_t i = 0; i < n; ++i)
    if (magnitude(u[i]) > largest)
      largest = magnitude(u[i]);
  return largest_anywhere(solver, (double)largest);
}
