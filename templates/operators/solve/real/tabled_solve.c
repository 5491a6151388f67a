static void solve_in_order(const merk_solver *solver, scalar *restrict x) {
  const scalar *restrict const f = solver->factors;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    scalar sum = x[LU_UNKNOWNS[i]];
    for (size_t k = LU_STARTS[i]; k < LU_PIVOTS[i]; ++k)
      sum -= multiplied(f[k], x[LU_COLUMNS[k]]);
    x[LU_UNKNOWNS[i]] = multiplied(f[LU_PIVOTS[i]], sum);
  }
  for (size_t i = dimension_of(solver); i-- > 0;) {
    scalar sum = x[LU_UNKNOWNS[i]];
    for (size_t k = LU_STARTS[i + 1] - 1U; k > LU_PIVOTS[i]; --k)
      sum -= multiplied(f[k], x[LU_COLUMNS[k]]);
    x[LU_UNKNOWNS[i]] = sum;
  }
}
