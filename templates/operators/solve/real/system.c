/* @gives factor_system solve_system */
/* ---- Real solves with M - tau L ----
 *
 * A way to solve defines these. Its order of elimination is fixed, and where that meets a small
 * pivot the dense LU takes over.
 *
 *   double take_in_system(solver)       after L has changed; returns about its norm
 *   int factor_in_order(solver, tau)    whether all pivots were sound
 *   void solve_in_order(solver, x)      in place */

static inline void solve_by_factors(merk_solver *solver, scalar *restrict x) {
  if (PIVOTED_ROWS > 0 && solver->pivoted.are_in_use)
    solve_pivoted(solver, x);
  else
    solve_in_order(solver, x);
}

/* If L is too large for the dense LU, a shorter step brings the pivots closer to M's. */
static inline int factor_system(merk_solver *solver, double tau) {
  solver->pivoted.are_in_use = !factor_in_order(solver, (real)tau);
  if (solver->pivoted.are_in_use && !(PIVOTED_ROWS > 0 && factor_pivoted(solver, (real)tau)))
    return MERK_ERROR_TOO_STIFF;
#if WITH_INVERSE
  for (size_t j = 0; j < MERK_DIMENSION; ++j)
    for (size_t i = 0; i < MERK_DIMENSION; ++i)
      solver->inverse[j][i] = i == j;
  for (size_t j = 0; j < MERK_DIMENSION; ++j)
    solve_by_factors(solver, solver->inverse[j]);
#endif
  return MERK_OK;
}

static inline void solve_system(merk_solver *solver, scalar *restrict x) {
#if WITH_INVERSE
  /* In a tiny LU each operation waits for the last. In this product few do. */
  scalar halves[2][MERK_DIMENSION];
  for (size_t j = 0; j < MERK_DIMENSION; ++j)
    for (size_t i = 0; i < MERK_DIMENSION; ++i)
      halves[j % 2][i] =
          j < 2 ? solver->inverse[j][i] * x[j] : halves[j % 2][i] + solver->inverse[j][i] * x[j];
  for (size_t i = 0; i < MERK_DIMENSION; ++i)
    x[i] = halves[0][i] + halves[1][i];
#else
  solve_by_factors(solver, x);
#endif
}
