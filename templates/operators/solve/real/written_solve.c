static inline void solve_in_order(const merk_solver *solver, scalar *restrict x) {
  const scalar *restrict const f = solver->factors;
  /* @substitution */
}
