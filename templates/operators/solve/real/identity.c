/* @gives subtract_mass relative_to_mass */
/* ---- Real solves: M, where it is the identity ---- */

/* y -= M x. */
static inline void subtract_mass(const merk_solver *solver, const scalar *restrict x,
                                 scalar *restrict y) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    y[i] -= x[i];
}

/* Takes in M after L, and turns L's norm into about that of M^-1 L. */
static inline double relative_to_mass(merk_solver *solver, double norm) {
  (void)solver;
  return norm;
}

/* The size below which a row's pivot has cancelled. */
static inline real expected_pivot(const merk_solver *solver, size_t row, real tau) {
  (void)solver, (void)row, (void)tau;
  return 1;
}
