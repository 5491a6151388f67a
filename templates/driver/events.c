/* @needs operators */
/* ---- Events: signs are watched along the trajectory, and the first change is narrowed down ----
 *
 * A function that is exactly zero has no sign, so it cannot fire until it has left zero. */

static int evaluate_events(merk_solver *solver, double t, const scalar *u, double *values) {
  const merk_options *const options = &solver->options;
  int status = settle(solver, MERK_OK);
  if (status != MERK_OK)
    return status;
  memset(values, 0, options->event_count * sizeof(double));
  status = call_events(solver, t, u, values);
  for (size_t i = 0; i < options->event_count && status == MERK_OK; ++i)
    if (isnan(values[i]))
      status = MERK_ERROR_NOT_FINITE;
  return settle(solver, status);
}

/* Whether function i is still within round-off of the root at which the call began. */
static int lingers(const event_state *events, const double *values, size_t i) {
  return events->of[i].zero > 0 && fabs(values[i]) <= events->of[i].zero;
}

/* By how much function i changes over the last round-off before its root. */
static double grain_of(const event_state *events, size_t i) {
  return larger(fabs(events->left[i]), fabs(events->right[i]));
}

/* Whether function i's roots have closed in so fast that the next is beyond what t can resolve, or
 * the swing before it beyond what the function can. */
static int piles_up(const event_state *events, size_t i, double t) {
  const event_record *const record = &events->of[i];
  const double gap = fabs(t - record->time), least = 1024 * time_resolution(t, t);
  const double next_peak = record->peak * smaller(record->peak / record->last_peak, 1);
  if (record->closing >= 2 && (gap <= least || gap * (gap / record->gap) <= least))
    return 1;
  return record->closing >= 2 && gap < record->gap &&
         next_peak <= smaller(256 * grain_of(events, i), 1e-6 * record->highest);
}

static double checksum_of(const merk_solver *solver, const scalar *u) {
  double sum = 0;
  for (size_t i = 0; i < dimension_of(solver) * sizeof(scalar) / sizeof(real); ++i)
    sum += (double)((const real *)u)[i] / ((double)i + 1.5);
  return sum;
}

static int begin_events(merk_solver *solver, double t, const scalar *u) {
  event_state *const events = &solver->events;
  const int status = evaluate_events(solver, t, u, events->start);
  events->last_gap = 0;
  events->was_changed = largest_anywhere(solver, checksum_of(solver, u) != events->checksum) > 0;
  for (size_t i = 0; i < solver->options.event_count; ++i) {
    /* The last event lies a hair past its root. A caller who reverses the motion there, as in a
     * bounce, must not meet the same root again. */
    event_record *const record = &events->of[i];
    if (t != events->time)
      *record = (event_record){.direction = record->direction, .time = HUGE_VAL};
    if (!record->fired || !lingers(events, events->start, i))
      record->zero = 0;
    if (record->zero > 0 || (record->jumped && record->fired * events->start[i] > 0))
      events->start[i] = 0;
    record->came_at = record->zero > 0 ? record->fired * fabs(record->slope) : 0;
    record->fired = 0;
    record->bend = 0;
  }
  return status;
}

/* +1 or -1 if function i crosses zero from `left` to `values` in a direction asked for, else 0. */
static int crossing(const event_state *events, const double *values, size_t i) {
  const double before = events->left[i], after = values[i];
  const int direction = (before < 0 && after >= 0) - (before > 0 && after <= 0);
  return direction == -events->of[i].direction ? 0 : direction;
}

static int any_crossing(const merk_solver *solver, const double *values) {
  for (size_t i = 0; i < solver->options.event_count; ++i)
    if (crossing(&solver->events, values, i))
      return 1;
  return 0;
}

static void swap_values(double **a, double **b) {
  double *const held = *a;
  *a = *b;
  *b = held;
}

static void note_peaks(merk_solver *solver) {
  event_state *const events = &solver->events;
  for (size_t i = 0; i < solver->options.event_count; ++i)
    events->of[i].peak = larger(events->of[i].peak, fabs(events->left[i]));
}

/* Where between left (0) and right (1) the first secant meets zero; `bias` weighs the left end. */
static double first_secant(const merk_solver *solver, double bias) {
  const event_state *const events = &solver->events;
  double first = 1;
  for (size_t i = 0; i < solver->options.event_count; ++i)
    if (crossing(events, events->right, i))
      first = smaller(1 / (1 - events->right[i] / (bias * events->left[i])), first);
  return first;
}

/* Moves *right back to just past the first root, by the Illinois method. Every fourth try
 * bisects, which bounds the work for any function. */
static int narrow_root(merk_solver *solver, trajectory *path, double left, double *right) {
  event_state *const events = &solver->events;
  double bias = 1;
  int last_moved_right = -1;
  /* As finely as t can tell, which near t = 0 is finer than s = 1 can. */
  const double width = 4 * DBL_EPSILON * smaller(larger(*right, fabs(path->t / path->H) / 8), 1);
  for (int tries = 1; *right - left > width; ++tries) {
    const double guess = left + (*right - left) * (tries % 4 ? first_secant(solver, bias) : 0.5);
    const double s = larger(left + width / 2, smaller(guess, *right - width / 2));
    const scalar *const state = state_at(solver, path, s);
    const int status = evaluate_events(solver, time_at(path, s), state, events->middle);
    if (status != MERK_OK)
      return status;
    const int moves_right = any_crossing(solver, events->middle);
    *(moves_right ? right : &left) = s;
    swap_values(moves_right ? &events->right : &events->left, &events->middle);
    bias = moves_right == last_moved_right ? bias * (moves_right ? 0.5 : 2) : 1;
    last_moved_right = moves_right;
    note_peaks(solver);
  }
  return MERK_EVENT;
}

/* Narrows down the first root, and refuses it if it is one of a pile. */
static int locate_root(merk_solver *solver, trajectory *path, double left, double *right) {
  const event_state *const events = &solver->events;
  const int status = narrow_root(solver, path, left, right);
  const double t = time_at(path, *right);
  for (size_t i = 0; i < solver->options.event_count && status == MERK_EVENT; ++i)
    if (crossing(events, events->right, i) && piles_up(events, i, t))
      return MERK_ERROR_EVENTS_PILE_UP;
  return status;
}

/* The first check after the start, if a function has no sign there. One that has just fired is
 * followed out of its root from as near as t can tell, or a short hop would be missed. */
static double first_check(const merk_solver *solver, const trajectory *path, double spacing) {
  const double nearest = 2 * time_resolution(path->t, path->t) / fabs(path->H) + DBL_EPSILON;
  double first = spacing;
  for (size_t i = 0; i < solver->options.event_count; ++i)
    if (solver->events.start[i] == 0)
      first = smaller(first, nearest + (solver->events.of[i].zero > 0 ? 0 : 1e-3 * spacing));
  return first;
}

/* Takes a function's sign from `right` only once it has left the root. Returns if any has not. */
static int leave_roots(merk_solver *solver) {
  event_state *const events = &solver->events;
  int any = 0;
  for (size_t i = 0; i < solver->options.event_count; ++i)
    if (events->left[i] == 0 && lingers(events, events->right, i)) {
      events->right[i] = 0;
      any = 1;
    }
  return any;
}

/* Whether a function that the caller has all but stopped at its root, as a ball that does not
 * bounce, now sinks through it at t. Its next roots lay within round-off, and were too many to
 * find. */
static int sinks(const merk_solver *solver, double t) {
  const double least = 1e4, most = 1e12; /* times as slow; beyond that it was held, and let go */
  const event_state *const events = &solver->events;
  for (size_t i = 0; i < solver->options.event_count && events->was_changed; ++i) {
    const event_record *const record = &events->of[i];
    const int leaves =
        record->zero > 0 && events->left[i] == 0 && !lingers(events, events->right, i);
    const double at_old_speed = larger(record->zero / fabs(record->came_at), time_margin(t));
    const double slower = fabs(t - record->time) / at_old_speed;
    if (leaves && events->right[i] * record->came_at > 0 && slower > least && slower < most)
      return 1;
  }
  return 0;
}

/* Learns how each function bends, from the checks at `left` and `right`, which are `gap` apart. */
static void learn_bends(merk_solver *solver, double gap) {
  event_state *const events = &solver->events;
  for (size_t i = 0; i < solver->options.event_count; ++i) {
    event_record *const record = &events->of[i];
    const double slope = (events->right[i] - events->left[i]) / gap;
    record->bend =
        events->last_gap > 0 ? 2 * (slope - record->slope) / (gap + events->last_gap) : 0;
    record->slope = slope;
  }
  events->last_gap = gap;
}

/* Shortens the time to the next check so that no function can dip through zero and back. */
static double before_any_dip(const merk_solver *solver, double gap) {
  const event_state *const events = &solver->events;
  double safe = gap;
  for (size_t i = 0; i < solver->options.event_count; ++i) {
    const double value = events->left[i], bend = events->of[i].bend;
    if (value * bend > 0 && fabs(value) < fabs(bend) * safe * safe)
      safe = larger(sqrt(value / bend), gap / 1024);
  }
  return safe;
}

/* MERK_EVENT with the first root in *root, MERK_OK if the step holds none, or an error. */
static int find_event(merk_solver *solver, trajectory *path, double *root) {
  event_state *const events = &solver->events;
  int status = learn_spectrum(solver), leaving = 0;
  if (status != MERK_OK)
    return status;
  memcpy(events->left, events->start, solver->options.event_count * sizeof(double));
  double left = 0, pace = HUGE_VAL;
  for (long long check = 0; left < 1; check += !leaving) {
    double spacing = larger(event_spacing(solver, path, left, check, &pace), DBL_EPSILON * left);
    if (left == 0 || leaving)
      spacing = leaving ? smaller(left, spacing) : first_check(solver, path, spacing);
    if (!leaving && solver->options.max_event_checks == 0)
      spacing = before_any_dip(solver, spacing * fabs(path->H)) / fabs(path->H);
    note_peaks(solver);
    double right = left + spacing < 1 - 1e-9 ? left + spacing : 1;
    const scalar *const state = state_at(solver, path, right);
    status = evaluate_events(solver, time_at(path, right), state, events->right);
    if (status != MERK_OK)
      return status;
    if (any_crossing(solver, events->right)) {
      status = locate_root(solver, path, left, &right);
      *root = right;
      return status;
    }
    if (sinks(solver, time_at(path, left)))
      return MERK_ERROR_EVENTS_PILE_UP;
    learn_bends(solver, (right - left) * fabs(path->H));
    leaving = leave_roots(solver);
    swap_values(&events->left, &events->right);
    left = right;
  }
  return MERK_OK;
}

static void note_root(event_record *record, double t, double grain) {
  const double gap = fabs(t - record->time);
  const int closes = gap < record->longest_gap / 4 || gap <= 1024 * time_resolution(t, t);
  record->closing = closes ? record->closing + 1 : 0;
  if (gap < HUGE_VAL)
    record->longest_gap = larger(record->longest_gap, gap);
  record->gap = gap;
  record->time = t;
  record->highest = larger(record->highest, record->peak);
  record->last_peak = larger(record->peak, DBL_MIN);
  record->peak = 0;
  /* A sign, or an angle that wraps round, is as far from zero beside its root as anywhere. */
  record->jumped = grain > record->highest / 1024;
  record->zero = record->jumped ? 0 : 4 * grain;
}

/* Takes over what find_event() found, once the step up to time t is certain. */
static void accept_events(merk_solver *solver, int status, double t, const scalar *u) {
  event_state *const events = &solver->events;
  events->time = t;
  for (size_t i = 0; i < solver->options.event_count; ++i) {
    event_record *const record = &events->of[i];
    record->fired = status == MERK_EVENT ? crossing(events, events->right, i) : 0;
    const int stays = status != MERK_EVENT && events->was_changed && events->left[i] == 0;
    record->zero = stays ? record->zero : 0;
    if (record->fired)
      note_root(record, t, grain_of(events, i));
  }
  if (status == MERK_EVENT)
    events->checksum = checksum_of(solver, u);
  else
    swap_values(&events->start, &events->left);
}
