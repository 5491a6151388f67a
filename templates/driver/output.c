/* ---- Handing a step over: first its events, then its output times, then t and u ---- */

/* The output times still to come. Their rows go to `rows`, or else to the observer. */
typedef struct {
  const double *times;
  size_t count;
  scalar *rows;
  merk_observer *observer;
  int has_events;
} outputs;

/* Gives out `state` as the next row. */
static int emit_row(merk_solver *solver, outputs *wanted, const scalar *state) {
  const int status = check_finite(solver, state);
  if (status != MERK_OK)
    return status;
  const double t = *wanted->times++;
  --wanted->count;
  if (wanted->observer) {
    const int stop = wanted->observer(t, state, solver->options.user) != 0;
    return largest_anywhere(solver, stop) > 0 ? MERK_STOPPED : MERK_OK;
  }
  copy_state(solver, wanted->rows, state);
  wanted->rows += dimension_of(solver);
  return MERK_OK;
}

/* Moves *t and u along the step in solver->trial: to its end, its first event or the output time
 * at which the observer stops. After an error they have not moved. */
static int hand_over(merk_solver *solver, trajectory path, outputs *wanted, double *t, scalar *u) {
  double end = 1;
  int status = wanted->has_events ? find_event(solver, &path, &end) : MERK_OK;
  if (status < 0)
    return status;
  double t_reached = time_at(&path, end);

  while (wanted->count > 0 && (t_reached - *wanted->times) * path.H >= 0) {
    const double time = *wanted->times;
    if (status == MERK_EVENT && time == t_reached && condition_count() > 0)
      break; /* that row is to show what the file's event does */
    const double s = time == t_reached ? end : larger(0, smaller((time - path.t) / path.H, end));
    const int emitted = emit_row(solver, wanted, state_at(solver, &path, s));
    if (emitted < 0)
      return emitted;
    if (emitted == MERK_STOPPED) {
      status = MERK_STOPPED;
      end = s;
      t_reached = time;
      break;
    }
  }

  const scalar *const state = state_at(solver, &path, end);
  /* take_step() has checked its own result. */
  const int checked =
      state == solver->trial ? settle(solver, MERK_OK) : check_finite(solver, state);
  if (checked != MERK_OK)
    return checked;
  copy_state(solver, u, state);
  *t = t_reached;
  if (wanted->has_events)
    accept_events(solver, status, t_reached, u);
  return status;
}
