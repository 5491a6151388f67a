/* ---- Runs and stops ---- */

/* Starts a run afresh, unless the caller goes on from just where the last call ended. */
static int begin_run(merk_solver *solver, double t, double t_end, const scalar *u, int adapts) {
  history *const past = &solver->past;
  const int changed = !past->valid || past->adapts != adapts || past->direction * (t_end - t) < 0 ||
                      !(fabs(past->t - t) <= (adapts ? 0 : time_resolution(t, t_end))) ||
                      memcmp(u, solver->trial, dimension_of(solver) * sizeof(scalar)) != 0;
  const int afresh = largest_anywhere(solver, changed) > 0;
  if (afresh) {
    *past = (history){.adapts = adapts, .is_first = 1, .began = t, .blind_steps = 1};
    past->direction = copysign(1, t_end - t);
    if (adapts || solver->options.rtol == 0)
      past->first_size = largest_component(solver, u);
  }
  /* The caller may have changed N since the last call. */
  past->valid = past->knows_slow = 0;
  past->span = past->elapsed = fabs(t_end - past->began);
#if WITH_LINEARISATION
  return MERK_OK;
#else
  return afresh ? fast_restart(solver) : MERK_OK;
#endif
}
#if WITH_LINEARISATION

/* Serves every try of the step from (t, u). */
static int linearise(merk_solver *solver, double t, const scalar *u) {
  const int status = take_tangent(solver, t, u);
  if (status != MERK_OK)
    return status;
  if (!solver->past.is_first)
    return fast_renew(solver);
  fast_reset(solver);
  return fast_restart(solver);
}
#endif

static void end_run(merk_solver *solver, int status, double t) {
  /* Steps that were taken in place have left nothing in solver->trial. */
  solver->past.valid = (status == MERK_OK || status == MERK_ERROR_TOO_MANY_STEPS) &&
                       (solver->past.adapts || fast_is_judged(solver));
  solver->past.t = t;
}

/* How many stops lie before `t`. */
static size_t stops_before(const merk_solver *solver, double t) {
  size_t low = 0, high = solver->options.stop_count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (solver->stops[middle] < t)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static int is_at_stop(const merk_solver *solver, double t) {
  const double near = time_resolution(t, t) + DBL_MIN;
  return stops_before(solver, t + near) > stops_before(solver, t - near);
}

/* The first stop after t, or t_end if that comes first. */
static double next_stop(const merk_solver *solver, double t, double t_end) {
  const double near = time_resolution(t, t) + DBL_MIN;
  const size_t passed = stops_before(solver, t_end > t ? t + near : t - near);
  if (t_end > t)
    return passed < solver->options.stop_count ? smaller(solver->stops[passed], t_end) : t_end;
  return passed > 0 ? larger(solver->stops[passed - 1], t_end) : t_end;
}

typedef struct {
  double earliest, latest;
} time_window;

/* Where N may be called between t and `end`. It stays a round-off away from where N may jump: at a
 * stop, and at the end of an adaptive call. */
static time_window window_for(const merk_solver *solver, double t, double end) {
  const double inwards = copysign(1, end - t);
  double first = t, last = method_of(solver).overshoots ? inwards * HUGE_VAL : end;
  if (is_at_stop(solver, t))
    first += inwards * (time_resolution(t, t) + DBL_MIN);
  if (is_at_stop(solver, end) || solver->options.step == 0)
    last -= inwards * (time_resolution(end, end) + DBL_MIN);
  return (time_window){smaller(first, last), larger(first, last)};
}

static void confine_slow(merk_solver *solver, double t, double end) {
  const time_window allowed = window_for(solver, t, end);
  solver->earliest = allowed.earliest;
  solver->latest = allowed.latest;
}
