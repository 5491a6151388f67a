/* @needs operators */
/* @gives call_slow */
/* out = N(t, u), at the points. */
static int call_slow(merk_solver *solver, double t, const scalar *u, scalar *out) {
  to_modes(solver, u, solver->given_modes);
  scale_modes(solver, solver->given_modes, 1, solver->given_modes);
  slow_in_modes(solver, t, solver->given_modes, u, solver->found_modes);
  scale_modes(solver, solver->found_modes, 1, solver->found_modes);
  to_points(solver, solver->found_modes, out);
  return MERK_OK;
}
