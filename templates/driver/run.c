/* @needs kernel family */
/* ---- Runs ---- */

/* Starts a run afresh, unless the caller goes on from just where the last call ended. */
static int begin_run(merk_solver *solver, double t, double t_end, const scalar *u, int adapts) {
  run_state *const run = &solver->run;
  const int changed = !run->valid || run->adapts != adapts || run->direction * (t_end - t) < 0 ||
                      !(fabs(run->t - t) <= (adapts ? 0 : time_resolution(t, t_end))) ||
                      memcmp(u, solver->trial, dimension_of(solver) * sizeof(scalar)) != 0;
  const int afresh = largest_anywhere(solver, changed) > 0;
  if (afresh) {
    *run = (run_state){.adapts = adapts, .is_first = 1, .began = t};
    solver->control = (controller){0};
    solver->ahead = (outlook){0};
    run->direction = copysign(1, t_end - t);
    if (adapts || solver->options.rtol == 0)
      run->first_size = largest_component(solver, u);
  }
  /* The caller may have changed N since the last call. */
  run->valid = run->knows_slow = 0;
  run->span = run->elapsed = fabs(t_end - run->began);
  return afresh ? begin_family(solver) : MERK_OK;
}

static void end_run(merk_solver *solver, int status, double t) {
  /* Steps that were taken in place have left nothing in solver->trial. */
  solver->run.valid = (status == MERK_OK || status == MERK_ERROR_TOO_MANY_STEPS) &&
                      (solver->run.adapts || fast_is_judged(solver));
  solver->run.t = t;
}
