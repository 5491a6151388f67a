/* @needs pulses */
/* @gives stretch_from */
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
  const double near = time_margin(t);
  return stops_before(solver, t + near) > stops_before(solver, t - near);
}

/* The first stop after t, or t_end if that comes first. */
static double next_stop(const merk_solver *solver, double t, double t_end) {
  const double near = time_margin(t);
  const size_t passed = stops_before(solver, t_end > t ? t + near : t - near);
  if (t_end > t)
    return passed < solver->options.stop_count ? smaller(solver->stops[passed], t_end) : t_end;
  return passed > 0 ? larger(solver->stops[passed - 1], t_end) : t_end;
}

/* The way from one stop to the next. */
typedef struct {
  double end;
  double earliest, latest; /* where N may be called */
  int begins_at_stop;
} stretch;

/* From t towards t_end, as far as the first of the caller's stops or of the formulas' jumps. N
 * stays a round-off away from where it may jump: at those, and at the end of an adaptive call. */
static stretch stretch_from(const merk_solver *solver, const formula_inputs *parameters, double t,
                            double t_end) {
  const double inwards = copysign(1, t_end - t), stop = next_stop(solver, t, t_end);
  double first = is_at_stop(solver, t) ? t + inwards * time_margin(t) : t;
  for (int k = 0; k < WIDEST_JUMP && is_at_jump(parameters, first); ++k)
    first += inwards * time_margin(first);

  const double end = (stop - first) * inwards > 0 ? next_jump(parameters, first, stop) : stop;
  const int ends_at_stop = end != stop || is_at_stop(solver, end) || is_at_jump(parameters, end);
  double last = method_of(solver).overshoots && !ends_at_stop ? inwards * HUGE_VAL : end;
  if (ends_at_stop || solver->options.step == 0)
    last -= inwards * time_margin(end);
  return (stretch){end, smaller(first, last), larger(first, last), first != t};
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
