/* @gives factor_system solve_system */
/* ---- Real solves with M - tau L ----
 *
 * A way to solve defines these. Its order of elimination is fixed, and where that meets a small
 * pivot the dense LU takes over.
 *
 *   double take_in_system(solver)       after L has changed; returns about its norm
 *   int factor_in_order(solver, tau)    whether all pivots were sound
 *   void solve_in_order(solver, x)      in place */

/* If L is too large for the dense LU, a shorter step brings the pivots closer to M's. */
static inline int factor_system(merk_solver *solver, double tau) {
  solver->pivoted.are_in_use = !factor_in_order(solver, (real)tau);
  if (!solver->pivoted.are_in_use)
    return MERK_OK;
  return PIVOTED_ROWS > 0 && factor_pivoted(solver, (real)tau) ? MERK_OK : MERK_ERROR_TOO_STIFF;
}

static inline void solve_system(const merk_solver *solver, scalar *restrict x) {
  if (PIVOTED_ROWS > 0 && solver->pivoted.are_in_use)
    solve_pivoted(solver, x);
  else
    solve_in_order(solver, x);
}
