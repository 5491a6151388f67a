/* ---- Adaptive H ---- */

static double shortest_step(const merk_solver *solver, double t) {
  return larger(solver->options.min_step, 100 * time_resolution(t, t));
}

static int learn_slow(merk_solver *solver, double t, const scalar *u) {
#if WITH_LINEARISATION
  const int status = solver->past.knows_slow ? MERK_OK : linearise(solver, t, u);
#else
  const int status = solver->past.knows_slow ? MERK_OK : evaluate_slow(solver, t, u, solver->slow);
#endif
  solver->past.knows_slow = status == MERK_OK;
  return status;
}

/* A first step, from how fast u and N change along a short Euler step. */
static int choose_first_step(merk_solver *solver, double t, double span, const scalar *u) {
  const size_t n = dimension_of(solver);
  scalar *const slow = solver->slow, *const slope = solver->spare[1];
  scalar *const ahead = solver->spare[2];
  solver->past.step = 1e-6 * OFF_BEAT * fabs(span);

  int status = learn_slow(solver, t, u);
  if (status != MERK_OK)
    return status;
#if WITH_LINEARISATION
  clear_state(solver, slope);
#else
  apply_linear(solver, u, slope);
#endif
  for (size_t i = 0; i < n; ++i)
    slope[i] += slow[i];
  const double size = larger(size_in_tolerances(solver, u, u), 1);
  const double rate = larger(size_in_tolerances(solver, slope, u) / size, 1 / fabs(span));
  if (!(rate <= DBL_MAX))
    return settle(solver, MERK_ERROR_NOT_FINITE);

  const double h = copysign(probe_length(rate), span);
  for (size_t i = 0; i < n; ++i)
    ahead[i] = u[i] + (real)h * slope[i];
  status = evaluate_slow(solver, t + h, ahead, slope);
  if (status != MERK_OK)
    return status;
  const double change = distance(solver, slope, slow, u, 0);
  if (change <= DBL_MAX)
    solver->past.step =
        first_length(change, rate, fabs(span), method_of(solver).embedded_order + 1);
  return MERK_OK;
}

/* Sets the first step of a run. One that goes on has a step, but may not trust it. */
static int begin_adaptive(merk_solver *solver, double t, double span, const scalar *u) {
  history *const past = &solver->past;
  if (past->step > 0) {
    past->is_first = past->saw_nothing || is_at_stop(solver, t);
    return MERK_OK;
  }
  past->step = solver->options.first_step;
  const int status = past->step > 0 ? MERK_OK : choose_first_step(solver, t, span, u);
  if (solver->options.first_step == 0)
    past->step = larger(past->step, shortest_step(solver, t));
  past->step = larger(past->step, solver->options.min_step);
  past->knows_slow &= status == MERK_OK;
  /* What a shorter step may cure is left to the steps. */
  return status == MERK_ERROR_CALLBACK ? status : MERK_OK;
}

/* The length of the next step, with `left` still to go. */
static double next_length(const merk_solver *solver, double left, double resolution) {
  const merk_options *const options = &solver->options;
  const double limit =
      smaller(options->max_step > 0 ? options->max_step : HUGE_VAL, fast_longest_step(solver));
  const double length = smaller(solver->past.step, limit);
  if (left <= smaller(STRETCH * length, limit) + resolution)
    return left;
  if (length == options->max_step || length == options->first_step)
    return length;
  return larger(fast_rung(solver, length), smaller(length, options->min_step));
}

/* Tries a step into solver->trial. Returns a status, or TAKE_AGAIN. */
static int try_step(merk_solver *solver, const trajectory *path, const scalar *u,
                    step_error *error) {
  solver->past.elapsed = fabs(path->t - solver->past.began) + fabs(path->H);
#if WITH_OWN_SLOW
  int status = fast_prepare(solver, path->H);
#else
  int status = learn_slow(solver, path->t, u);
  if (status == MERK_OK)
    status = fast_prepare(solver, path->H);
#endif
  if (status == MERK_OK)
    status = take_step(solver, path->t, path->H, u, solver->trial, KEEP_TRAJECTORY | KEEP_ESTIMATE);
  if (status == MERK_OK)
    status = estimate_error(solver, path, u, error);
  if (status == MERK_OK)
    return fast_judge(solver, path->H);
  solver->past.knows_slow = 0; /* it may be the cause */
  return status;
}

/* Sets the next step after one of `length`. */
static void adapt_step(merk_solver *solver, double length, double error, int passed) {
  history *const past = &solver->past;
  const double log_error = log_of_error(error);
  past->step = length * step_factor(log_error, past->log_error, passed,
                                    method_of(solver).embedded_order + 1);
#if WITH_LINEARISATION
  /* Before a sharp turn the steps must shrink steadily, and every other one would fail. So the
   * trend of the last two is carried on (Gustafsson, ACM TOMS 20, 1994). */
  if (error <= 1) {
    const double order = method_of(solver).embedded_order + 1;
    const double log_ideal = log2(length) - larger(log_error, LOG_LEAST_ERROR / 2) / order;
    if (!past->is_first && log_ideal < past->log_ideal)
      past->step = smaller(past->step,
                           exp2(LOG_SAFETY + log_ideal + larger(log_ideal - past->log_ideal, -1)));
    past->log_ideal = log_ideal;
  }
#endif
  if (passed)
    past->log_error = larger(log_error, LOG_LEAST_ERROR);
  if (length > solver->options.min_step)
    past->step = larger(past->step, solver->options.min_step);
}

/* Why no step can be taken from u, given what became of the last attempt. */
static int dead_end(merk_solver *solver, int last_status, const scalar *u, int at_resolution) {
  if (last_status == MERK_ERROR_STEP_REFUSED)
    return last_status;
  const double size = largest_component(solver, u);
  if (at_resolution && size > 1e3 * larger(solver->past.first_size, 1))
    return MERK_ERROR_BLOW_UP;
  return last_status < 0 ? last_status : MERK_ERROR_STEP_TOO_SMALL;
}

static inline double largest_error(step_error error) {
  return larger(larger(error.embedded, error.mismatch), error.blind);
}

static void reject_step(merk_solver *solver, double length, int status, step_error error) {
  ++solver->stats.rejected_steps;
  if (status < 0 || largest_error(error) > 1)
    adapt_step(solver, length, status < 0 ? HUGE_VAL : largest_error(error), 0);
}

/* An N that is quiet, or has just changed sharply, may act on only part of each orbit of L, as a
 * contact does. So the steps do not outgrow an orbit until they have been round it once. */
static void watch_orbit(merk_solver *solver, double length, double step_before, int passed) {
  history *const past = &solver->past;
  const double frequency = solver->bounds.frequency + DBL_MIN, turn = length * frequency;
  if (turn < WATCHING_STEP / 4 && (past->saw_nothing || !passed))
    past->watched_turn = 0;
  else
    past->watched_turn += past->is_first && !past->saw_nothing ? WATCHED_TURN : turn;
  if (past->watched_turn < WATCHED_TURN)
    past->step = smaller(past->step, larger(WATCHING_STEP / frequency, step_before));
}

#if !WITH_LINEARISATION || WITH_DRIFT
/* An N that has acted and fallen quiet may act again, as a diode does at each crest. Steps that
 * grew at the usual rate would pass over that. */
static void watch_lull(history *past, double length, double step_before, int acts) {
  const int holds = past->has_acted && (!acts || past->lull > 0);
  past->has_acted |= acts;
  past->lull = acts ? 0 : past->lull + length;
  past->lull_step = step_for_a_lull(past->lull_step, past->lull, length, acts);
  if (holds)
    past->step = smaller(past->step, larger(past->lull_step, step_before));
}

#endif
/* Counts a step that has been handed over, and keeps what the next can use. */
static void accept_step(merk_solver *solver, const trajectory *path, int lands, step_error error,
                        int passed) {
  history *const past = &solver->past;
  const double step_before = larger(past->step, shortest_step(solver, path->t_next));
  ++solver->stats.steps;
  past->lag = lands ? 0 : (path->H + past->lag) - (path->t_next - path->t);
  /* A step cut short to land says little about the next. */
  if (!lands || fabs(path->H) > 0.5 * past->step)
    adapt_step(solver, fabs(path->H), largest_error(error), passed);
  past->saw_nothing = error.mismatch == 0;
  watch_orbit(solver, fabs(path->H), step_before, passed);
#if !WITH_LINEARISATION || WITH_DRIFT
  watch_lull(past, fabs(path->H), step_before, !passed || largest_error(error) > QUIET_ERROR);
#endif
  past->is_first = 0;
  past->blind_steps += error.blind;
#if WITH_LINEARISATION
  past->knows_slow = 0;
#else
  past->knows_slow = method_of(solver).witness_is_next;
  if (past->knows_slow) {
    scalar *const next_slow = solver->embedded;
    solver->embedded = solver->slow;
    solver->slow = next_slow;
  }
#endif
}

/* Whether a status is an error that no shorter step would cure. */
static int is_final(int status) {
  return status < 0 && status != MERK_ERROR_NOT_FINITE && status != MERK_ERROR_STEP_REFUSED &&
         status != MERK_ERROR_TOO_STIFF;
}

/* Takes one accepted step towards t_end. */
static int take_adaptive_step(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted) {
  const history *const past = &solver->past;
  const double left = fabs(t_end - *t - past->lag), resolution = time_resolution(*t, *t);
  int status = MERK_OK;
  for (int rejections = 0; rejections < MAX_REJECTIONS_IN_A_ROW; ++rejections) {
#if WITH_LINEARISATION
    const int linearised = learn_slow(solver, *t, u); /* L may limit the length */
    if (linearised != MERK_OK)
      return linearised;
#endif
    const double length = next_length(solver, left, time_resolution(*t, t_end));
    const int lands = length == left;
    if (length <= resolution || (!lands && length < solver->options.min_step))
      return dead_end(solver, status, u, length <= resolution);

    const double H = past->direction * length;
    const trajectory path = trajectory_of(*t, H, lands ? t_end : *t + (H + past->lag));
    step_error error = {0, 0, 0};
    status = try_step(solver, &path, u, &error);
    if (status == MERK_OK && largest_error(error) <= 1) {
      status = hand_over(solver, path, wanted, t, u);
      if (status >= 0) {
        accept_step(solver, &path, lands, error, rejections == 0);
        return status;
      }
    }
    if (is_final(status))
      return status;
    /* At the end of the range, only steps too short to change u would pass. */
    if (status == MERK_ERROR_NOT_FINITE && largest_component(solver, u) > 0.99 * (double)REAL_MAX)
      return MERK_ERROR_BLOW_UP;
    reject_step(solver, length, status, error);
  }
  return dead_end(solver, status, u, 1);
}

/* *allowed counts the steps down. */
static int integrate_adaptive(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted, long long *allowed) {
  int status = begin_adaptive(solver, *t, t_end - *t, u);
  while (status == MERK_OK && fabs(t_end - *t) > time_resolution(*t, t_end)) {
    if (--*allowed >= 0)
      status = take_adaptive_step(solver, t, t_end, u, wanted);
    else if (solver->options.max_steps == 0 && solver->past.blind_steps > DEFAULT_MAX_STEPS / 100.0)
      status = MERK_ERROR_UNRESOLVED;
    else
      status = MERK_ERROR_TOO_MANY_STEPS;
  }
  return status;
}
