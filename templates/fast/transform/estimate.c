static void show_unscaled(merk_solver *solver, const mode *modes, scalar *values) {
  scale_modes(solver, modes, 1, solver->inner_modes);
  to_points(solver, solver->inner_modes, values);
}

/* N at the new u is kept for the next step, and any other only until its mismatch is found. */
static int call_witness_in_modes(merk_solver *solver, trajectory *path, double s, double t) {
  if (s < 1) {
    const scalar *const values = state_from_modes(solver, path, 0, s);
    return evaluate_modes(solver, t, solver->inner_modes, values, solver->spare_modes);
  }
  const int status =
      evaluate_modes(solver, t, solver->end_modes, solver->trial, solver->witness_modes);
  solver->witness_time = status == MERK_OK ? t : HUGE_VAL;
  return status;
}

static void mismatch_from_modes(merk_solver *solver, int is_called, real s, scalar *out,
                                scalar *blind) {
  const mode *const witness = is_called && s < 1 ? solver->spare_modes : solver->witness_modes;
  /* @find */
  if (blind)
    show_unscaled(solver, solver->inner_modes, blind);
  show_unscaled(solver, solver->mismatch_modes, out);
}

static void damp_in_modes(merk_solver *solver, double kick, double forcing, scalar *out) {
  /* The solution is linear in both, so the forcing's weight can come last. */
  scale_modes(solver, solver->mismatch_modes, kick / forcing, solver->spare_modes);
  solve_problem1(solver, solver->slots[0].tables[0], solver->spare_modes, solver->mismatch_modes,
                 solver->inner_modes);
  to_points(solver, solver->inner_modes, out);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    out[i] *= (real)forcing;
}
