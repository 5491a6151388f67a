/* ---- Adaptive H ----
 *
 * The controller is Gustafsson's PI controller (ACM TOMS 17, 1991), with the mild gains that Hairer
 * and Wanner give it in DOPRI5. It works on log2 of the step and of the error. */

#define LOG_SAFETY (-0.15)
#define LOG_MOST_GROWTH 2.97
#define LOG_MOST_SHRINKING (-2.5)
#define LOG_LEAST_ERROR (-13.0)
#define MEMORY_GAIN 0.2 /* of the last error, against 1 for a plain I controller */

/* e / 3. Steps in a simple ratio to the caller's times could sample a periodic N at one phase. */
#define OFF_BEAT 0.9060939428196817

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

  const double h = copysign(0.01 * OFF_BEAT / rate, span);
  for (size_t i = 0; i < n; ++i)
    ahead[i] = u[i] + (real)h * slope[i];
  status = evaluate_slow(solver, t + h, ahead, slope);
  if (status != MERK_OK)
    return status;
  /* If each further derivative of N brings a factor `rate`, the error is about
   * (H rate)^order |N'| / (order! rate^2). */
  const int order = method_of(solver).embedded_order + 1;
  double error = distance(solver, slope, slow, u, 0) / fabs(h) / rate / rate;
  for (int k = 2; k < order; ++k)
    error /= k;
  if (error <= DBL_MAX)
    solver->past.step =
        OFF_BEAT * pow(larger(error, 1), -1.0 / order) / larger(rate, 100 / fabs(span));
  return MERK_OK;
}

/* Sets the first step of a run, or holds back the first of a call that could cover it all unseen.
 */
static int begin_adaptive(merk_solver *solver, double t, double span, const scalar *u) {
  history *const past = &solver->past;
  if (past->step > 0) {
    past->is_first = is_at_stop(solver, t);
    if (past->is_first || past->saw_nothing)
      past->step = smaller(past->step, larger(OFF_BEAT * fabs(span), shortest_step(solver, t)));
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
  if (left <= smaller(1.05 * length, limit) + resolution)
    return left;
  if (length == options->max_step || length == options->first_step)
    return length;
  return larger(fast_rung(solver, length), smaller(length, options->min_step));
}

/* Tries a step into solver->trial. Returns a status, or TAKE_AGAIN. */
static int try_step(merk_solver *solver, const trajectory *path, const scalar *u,
                    step_error *error) {
  solver->past.elapsed = fabs(path->t - solver->past.began) + fabs(path->H);
  int status = learn_slow(solver, path->t, u);
  if (status == MERK_OK)
    status = fast_prepare(solver, path->H);
  if (status == MERK_OK)
    status = take_step(solver, path->t, path->H, u, solver->trial, KEEP_TRAJECTORY | KEEP_ESTIMATE);
  if (status == MERK_OK)
    status = estimate_error(solver, path, u, error);
  if (status == MERK_OK)
    return fast_judge(solver, path->H);
  solver->past.knows_slow = 0; /* it may be the cause */
  return status;
}

/* Sets the next step after one of `length`. It does not grow straight after a rejection. */
static void adapt_step(merk_solver *solver, double length, double log_error, int rejections) {
  history *const past = &solver->past;
  const double order = method_of(solver).embedded_order + 1;
  double change = -log_error;
  if (rejections == 0) {
    change += MEMORY_GAIN * (0.75 * log_error + past->log_error);
    past->log_error = larger(log_error, LOG_LEAST_ERROR);
  }
  change = larger(LOG_SAFETY + change / order, LOG_MOST_SHRINKING);
  past->step = length * exp2(smaller(change, rejections ? 0 : LOG_MOST_GROWTH));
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

/* Counts a step that has been handed over, and keeps what the next can use. */
static void accept_step(merk_solver *solver, const trajectory *path, int lands, step_error error) {
  history *const past = &solver->past;
  ++solver->stats.steps;
  past->lag = lands ? 0 : (path->H + past->lag) - (path->t_next - path->t);
  past->is_first = 0;
  past->saw_nothing = error.mismatch == 0;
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
    const double log_error =
        log2(larger(larger(error.embedded, error.mismatch), larger(error.blind, 1e-30)));
    if (status == MERK_OK && log_error <= 0) {
      status = hand_over(solver, path, wanted, t, u);
      if (status >= 0) {
        accept_step(solver, &path, lands, error);
        /* A step cut short to land says little about the next. */
        if (!lands || length > 0.5 * past->step)
          adapt_step(solver, length, log_error, rejections);
        return status;
      }
    }
    if (is_final(status))
      return status;
    ++solver->stats.rejected_steps;
    if (status < 0 || log_error > 0)
      adapt_step(solver, length, status < 0 ? HUGE_VAL : log_error, rejections + 1);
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
