/* ---- Real solves: the sparse LU, in an order that was found at generation ----
 *
 * The factors go row by row. Each pivot is inverted, and the rest of its row is divided by it. */

static int factor_in_order(merk_solver *solver, real tau) {
  const scalar *restrict const L = solver->entries;
#if WITH_MASS
  const scalar *restrict const M = mass_entries(solver);
#endif
  scalar *restrict const f = solver->factors;
  int are_sound = 1;
  (void)L, (void)tau;
  /* @elimination */
  return are_sound;
}
