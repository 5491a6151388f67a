/* @gives next_stop window_for */
/* ---- Stops: times at which a step must end, and N may jump ---- */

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

/* Sorts the caller's stops by Shell's method: qsort may allocate. */
static void copy_stops(merk_solver *solver) {
  double *const stops = solver->stops;
  const size_t count = solver->options.stop_count;
  for (size_t i = 0; i < count; ++i)
    stops[i] = solver->options.stops[i];
  for (size_t gap = count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11)
    for (size_t i = gap; i < count; ++i)
      for (size_t j = i; j >= gap && stops[j - gap] > stops[j]; j -= gap) {
        const double held = stops[j];
        stops[j] = stops[j - gap];
        stops[j - gap] = held;
      }
}
