/* @needs family */
/* @gives note_start */
/* ---- The events of the problem file: the state jumps at given times, or as a condition turns true
 *
 * A state that is handed out has had the events of its time. So a call fires those at its start
 * only if the solver has never started earlier. */

/* Events that set each other off more often than this at one time have piled up. */
enum { MOST_FIRINGS = 100 };

static inline size_t condition_count(void) {
  return CONDITION_COUNT;
}

/* The place of the file's first condition among the event functions. */
static inline size_t first_condition(const merk_solver *solver) {
  return solver->options.event_count - CONDITION_COUNT;
}

static inline int call_events(merk_solver *solver, double t, const scalar *u, double *values) {
  const merk_options *const options = &solver->options;
  merk_margins_body(t, u, options, values + first_condition(solver));
  return options->events ? status_of(options->events(t, u, values, options->user)) : MERK_OK;
}

static inline double note_start(merk_solver *solver, double t) {
  if (!solver->agenda.has_started || t < solver->agenda.first_start)
    solver->agenda.first_start = t;
  solver->agenda.has_started = 1;
  return solver->agenda.first_start;
}

/* Times within round-off of t count as t itself: 3 * 0.1 is not quite 0.3. */
static double just_after(double t) {
  return t + time_resolution(t, t);
}

static double just_before(double t) {
  return t - time_resolution(t, t) - DBL_MIN;
}

/* Works out the schedules from the parameters. */
static int begin_agenda(merk_solver *solver, double t, double t_end) {
  if (t_end < t)
    return MERK_ERROR_ARGUMENT;
  merk_schedule_body(&solver->options, solver->agenda.at, solver->agenda.every,
                     solver->agenda.count);
  for (size_t k = 0; k < EVENT_COUNT; ++k) {
    const double at = solver->agenda.at[k], every = solver->agenda.every[k];
    if (!isfinite(at) || !(every > 0 && every <= DBL_MAX) || !(solver->agenda.count[k] >= 0))
      return MERK_ERROR_OPTION;
    if (solver->agenda.count[k] > 1 && at <= t_end && every <= 4 * time_resolution(at, t_end))
      return MERK_ERROR_EVENTS_PILE_UP;
  }
  for (size_t i = first_condition(solver); i < solver->options.event_count; ++i)
    solver->events.of[i].direction = 1;
  return MERK_OK;
}

/* The first time of event k that is later than `after`; infinite if there is none. */
static double next_firing(const merk_solver *solver, size_t k, double after) {
  const double at = solver->agenda.at[k], every = solver->agenda.every[k];
  double passed = larger(floor((after - at) / every), 0);
  for (int tries = 0; tries < 2 && at + passed * every <= after; ++tries)
    passed += 1;
  /* A count that a formula has rounded to just under a whole number is that number. */
  return passed + 1 <= just_after(solver->agenda.count[k]) ? at + passed * every : HUGE_VAL;
}

/* Applies event k to u, and marks the events whose conditions that makes true. */
static void fire(merk_solver *solver, size_t k, double t, scalar *u) {
  double *const before = solver->agenda.before, *const after = solver->agenda.after;
  merk_margins_body(t, u, &solver->options, before);
  merk_jump_body(k, t, u, &solver->options);
  if (solver->agenda.listener)
    solver->agenda.listener(k, t, solver->options.user);
  merk_margins_body(t, u, &solver->options, after);
  for (size_t other = 0; other < EVENT_COUNT; ++other) {
    const int i = CONDITION_OF[other];
    solver->agenda.is_due[other] |= i >= 0 && before[i] < 0 && after[i] > 0;
  }
}

/* Fires, in the file's order, the events with times from `after` to t, and those at whose root t
 * is. Returns MERK_EVENT if one stops the run. After an error u is as it was. */
static int fire_all(merk_solver *solver, double after, double t, int is_at_root, scalar *u) {
  int *const is_due = solver->agenda.is_due, stops = 0, is_busy = 1;
  for (size_t k = 0; k < EVENT_COUNT; ++k)
    is_due[k] =
        CONDITION_OF[k] < 0
            ? next_firing(solver, k, after) <= just_after(t)
            : is_at_root &&
                  solver->events.of[first_condition(solver) + (size_t)CONDITION_OF[k]].fired;
  copy_state(solver, solver->jumped, u);
  for (int round = 0; is_busy; ++round) {
    if (round > MOST_FIRINGS)
      return MERK_ERROR_EVENTS_PILE_UP;
    is_busy = 0;
    for (size_t k = 0; k < EVENT_COUNT; ++k)
      if (is_due[k]) {
        is_due[k] = 0;
        is_busy = 1;
        stops |= EVENT_STOPS[k];
        fire(solver, k, t, solver->jumped);
      }
  }
  for (size_t i = 0; is_at_root && i < first_condition(solver); ++i)
    stops |= solver->events.of[i].fired != 0; /* the caller's own */
  int status = meet_constraints(solver, t, solver->jumped);
  if (status == MERK_OK)
    status = deliver(solver, solver->jumped, u);
  return status == MERK_OK && stops ? MERK_EVENT : status;
}

/* The rows at t show the state after its events, whose status this passes on. */
static int emit_rows_after(merk_solver *solver, outputs *wanted, double t, const scalar *u,
                           int fired) {
  int status = MERK_OK;
  while (fired >= 0 && status == MERK_OK && wanted->count > 0 && *wanted->times <= just_after(t))
    status = emit_row(solver, wanted, u);
  return status == MERK_OK ? fired : status;
}

/* The events where a call starts, and the rows there. */
static int fire_at_start(merk_solver *solver, double t, double t_end, scalar *u, outputs *wanted) {
  run_state *const run = &solver->run;
  const int goes_on = run->valid && run->t == t &&
                      memcmp(u, solver->trial, dimension_of(solver) * sizeof(scalar)) == 0;
  if (goes_on || t > note_start(solver, t))
    return emit_rows_after(solver, wanted, t, u, MERK_OK);
  run->valid = 0;
  copy_state(solver, solver->trial, u);
  const int fired = fire_all(solver, just_before(t), t, 0, solver->trial);
  if (t_end == t) /* the next call starts here too, so u stays as it is */
    return emit_rows_after(solver, wanted, t, solver->trial, fired < 0 ? fired : MERK_OK);
  copy_state(solver, u, solver->trial);
  *run = (run_state){.valid = fired >= 0, .t = t, .adapts = -1}; /* steps start afresh */
  return emit_rows_after(solver, wanted, t, u, fired);
}

/* How many of the rows to come are at `time` or later. */
static size_t rows_from(const outputs *wanted, double time) {
  size_t low = 0, high = wanted->count;
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (wanted->times[middle] < time)
      low = middle + 1;
    else
      high = middle;
  }
  return wanted->count - low;
}

static int pass_events(merk_solver *solver, double *t, double t_end, scalar *u, outputs *wanted) {
  long long allowed = most_steps(solver);
  int status = begin_agenda(solver, *t, t_end);
  if (status == MERK_OK)
    status = fire_at_start(solver, *t, t_end, u, wanted);
  while (status == MERK_OK && *t < t_end) {
    const double after = just_after(*t);
    double end = t_end;
    for (size_t k = 0; k < EVENT_COUNT; ++k)
      end = smaller(end, next_firing(solver, k, after));
    const size_t held_back = rows_from(wanted, just_before(end));
    wanted->count -= held_back;
    status = pass_stops(solver, t, end, u, wanted, &allowed);
    wanted->count += held_back;
    if (status != MERK_OK && status != MERK_EVENT)
      return status;
    *t = status == MERK_OK ? end : *t;
    status = emit_rows_after(solver, wanted, *t, u,
                             fire_all(solver, after, *t, status == MERK_EVENT, u));
  }
  return status;
}
