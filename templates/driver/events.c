/* ---- Events: signs are watched along the trajectory, and the first change is narrowed down ----
 *
 * A function that is exactly zero has no sign, so it cannot fire until it has left zero. */

static int evaluate_events(merk_solver *solver, double t, const scalar *u, double *values) {
  const merk_options *const options = &solver->options;
  int status = settle(solver, MERK_OK);
  if (status != MERK_OK)
    return status;
  memset(values, 0, options->event_count * sizeof(double));
  status = status_of(options->events(t, u, values, options->user));
  for (size_t i = 0; i < options->event_count && status == MERK_OK; ++i)
    if (isnan(values[i]))
      status = MERK_ERROR_NOT_FINITE;
  return settle(solver, status);
}

static int begin_events(merk_solver *solver, double t, const scalar *u) {
  event_state *const events = &solver->events;
  const int status = evaluate_events(solver, t, u, events->start);
  for (size_t i = 0; i < solver->options.event_count; ++i) {
    /* The last event lies a hair past its root. A caller who reverses the motion there, as in a
     * bounce, must not meet the same root again. */
    if (events->fired[i] && t == events->time && fabs(events->start[i]) <= fabs(events->right[i]))
      events->start[i] = 0;
    events->fired[i] = 0;
  }
  return status;
}

/* +1 or -1 if function i crosses zero from `left` to `values` in a direction asked for, else 0. */
static int crossing(const event_state *events, const double *values, size_t i) {
  const double before = events->left[i], after = values[i];
  const int direction = (before < 0 && after >= 0) - (before > 0 && after <= 0);
  return direction == -events->directions[i] ? 0 : direction;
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
  for (int tries = 1; *right - left > 4 * DBL_EPSILON; ++tries) {
    const double guess = left + (*right - left) * (tries % 4 ? first_secant(solver, bias) : 0.5);
    const double s = larger(left + 2 * DBL_EPSILON, smaller(guess, *right - 2 * DBL_EPSILON));
    const scalar *const state = state_at(solver, path, s);
    const int status = evaluate_events(solver, time_at(path, s), state, events->middle);
    if (status != MERK_OK)
      return status;
    const int moves_right = any_crossing(solver, events->middle);
    *(moves_right ? right : &left) = s;
    swap_values(moves_right ? &events->right : &events->left, &events->middle);
    bias = moves_right == last_moved_right ? bias * (moves_right ? 0.5 : 2) : 1;
    last_moved_right = moves_right;
  }
  return MERK_EVENT;
}

/* How often to look within a step: at each micro step, and 16 times in a radian of L. */
static long long scan_points(const merk_solver *solver, double H) {
  const double for_oscillation = 16 * fabs(H) * solver->bounds.frequency;
#if WITH_MAPS
  /* Here m may be vast at no cost, and says nothing of how fast the solution moves. */
  const double for_decay = smaller(4 * fabs(H) * solver->bounds.radius, 256);
  return substeps_to_fill(larger(16, larger(for_oscillation, for_decay)), 1);
#else
  const int m = solver->substeps;
  return (long long)m * substeps_to_fill(larger(16, for_oscillation), m);
#endif
}

/* MERK_EVENT with the first root in *root, MERK_OK if the step holds none, or an error. */
static int find_event(merk_solver *solver, trajectory *path, double *root) {
  event_state *const events = &solver->events;
  const size_t count = solver->options.event_count;
  int status = learn_spectrum(solver);
  if (status != MERK_OK)
    return status;
  const long long points = scan_points(solver, path->H);

  /* Point 0 lies just after the start, to learn the sign of a function that starts at zero. */
  long long point = 1;
  for (size_t i = 0; i < count; ++i) {
    events->left[i] = events->start[i];
    if (events->start[i] == 0)
      point = 0;
  }
  const double nudge =
      smaller(0.5, 1e-3 + 8 * DBL_EPSILON * fabs(path->t / path->H) * (double)points);

  for (double left = 0; point <= points; ++point) {
    double right = (point ? (double)point : nudge) / (double)points;
    const scalar *const state = state_at(solver, path, right);
    status = evaluate_events(solver, time_at(path, right), state, events->right);
    if (status != MERK_OK)
      return status;
    if (any_crossing(solver, events->right)) {
      status = narrow_root(solver, path, left, &right);
      *root = right;
      return status;
    }
    swap_values(&events->left, &events->right);
    left = right;
  }
  return MERK_OK;
}

/* Takes over what find_event() found, once the step up to time t is certain. */
static void accept_events(merk_solver *solver, int status, double t) {
  event_state *const events = &solver->events;
  if (status == MERK_EVENT) {
    events->time = t;
    for (size_t i = 0; i < solver->options.event_count; ++i)
      events->fired[i] = crossing(events, events->right, i);
  } else {
    swap_values(&events->start, &events->left);
  }
}
