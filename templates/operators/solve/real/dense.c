/* @gives take_in_system */
/* ---- Real solves: a dense L has no order to keep, and always pivots ---- */

static double take_in_system(merk_solver *solver) {
  return bound_spectrum(solver).radius;
}

static inline int factor_in_order(merk_solver *solver, real tau) {
  (void)solver, (void)tau;
  return 0;
}

static inline void solve_in_order(const merk_solver *solver, scalar *x) {
  solve_pivoted(solver, x);
}
