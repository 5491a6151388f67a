/* @gives subtract_mass relative_to_mass is_constraint mass_is_regular */
/* ---- Real solves: M, where it is a sparse matrix. A row with no entry is a constraint. ---- */

static inline const scalar *mass_entries(const merk_solver *solver) {
  (void)solver;
  /* @entries */
}

static inline int is_constraint(size_t row) {
  return MASS_STARTS[row] == MASS_STARTS[row + 1];
}

static void subtract_mass(const merk_solver *solver, const scalar *restrict x, scalar *restrict y) {
  const scalar *const M = mass_entries(solver);
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    scalar sum = y[i];
    for (size_t k = MASS_STARTS[i]; k < MASS_STARTS[i + 1]; ++k)
      sum -= multiplied(M[k], x[MASS_COLUMNS[k]]);
    y[i] = sum;
  }
}

/* The scale of a row is the sum of its moduli in M. That of a constraint is how much it depends on
 * the unknowns that the constraints determine. */
static double relative_to_mass(merk_solver *solver, double norm) {
  scalar *const scales = solver->row_scales, *const probe = solver->mass_probe;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    probe[i] = is_constraint(i) ? 2 + noise_at(i) : 0;
  apply_linear(solver, probe, scales);
  double least = HUGE_VAL;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    real sum = 0;
    for (size_t k = MASS_STARTS[i]; k < MASS_STARTS[i + 1]; ++k)
      sum += magnitude(mass_entries(solver)[k]);
    scales[i] = is_constraint(i) ? magnitude(scales[i]) : sum;
    solver->inverse_masses[i] = sum > 0 ? 1 / sum : 0;
    least = sum > 0 ? smaller(least, (double)sum) : least;
  }
  return norm / least;
}

static inline real expected_pivot(const merk_solver *solver, size_t row, real tau) {
  return magnitude(is_constraint(row) ? tau * solver->row_scales[row] : solver->row_scales[row]);
}

/* At this tau, the system is M beside the constraints' own Jacobian. */
#define VANISHING_TAU (REAL_EPSILON * REAL_EPSILON)

/* Factors that system. If it is singular, it blows a right side of its own scale up. */
static int mass_is_regular(merk_solver *solver) {
  scalar *const x = solver->mass_probe;
  if (factor_system(solver, (double)VANISHING_TAU) != MERK_OK)
    return 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real scale = expected_pivot(solver, i, VANISHING_TAU);
    x[i] = (2 + noise_at(i)) * (scale > 0 ? scale : 1);
  }
  solve_system(solver, x);
  return all_finite(solver, x) && largest_component(solver, x) < 0.01 / (double)REAL_EPSILON;
}
