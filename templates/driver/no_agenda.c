/* @gives note_start */
/* ---- The problem file has no events; if it had, driver/agenda.c would stand here ---- */

/* How many event functions the file adds after the caller's. */
static inline size_t condition_count(void) {
  return 0;
}

/* Sets the values of all event functions. */
static inline int call_events(merk_solver *solver, double t, const scalar *u, double *values) {
  return status_of(solver->options.events(t, u, values, solver->options.user));
}

/* Learns that a call starts at t. Returns the earliest start so far, as far as that matters. */
static inline double note_start(merk_solver *solver, double t) {
  (void)solver;
  return t;
}

/* Takes *t and u to within round-off of t_end, with the rows on the way. */
static int pass_events(merk_solver *solver, double *t, double t_end, scalar *u, outputs *wanted) {
  long long allowed = most_steps(solver);
  const int status = emit_rows_at(solver, wanted, *t, u);
  return status == MERK_OK ? pass_stops(solver, t, t_end, u, wanted, &allowed) : status;
}
