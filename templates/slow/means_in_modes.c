/* @needs operators */
static int take_means(merk_solver *solver, double t, const scalar *u) {
  to_modes(solver, u, solver->given_modes);
  scale_modes(solver, solver->given_modes, 1, solver->given_modes);
  means_from_modes(solver, t, solver->given_modes, u);
  return MERK_OK;
}
