/* @scratch visit: y */

static const scalar *state_from_modes(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  scalar *const y = solver->visit.y;
  /* It is no less accurate than the step's own tables. */
  (void)fill_table(solver, along > 0 ? path->H : 0, along, solver->inside);
  /* @solve */
  return y;
}
