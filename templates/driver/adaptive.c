/* ---- Adaptive H ----
 *
 * The error estimate is the difference from the embedded solution. The controller is Gustafsson's
 * PI controller (ACM TOMS 17, 1991), with the mild gains that Hairer and Wanner give it in DOPRI5.
 * It works on log2 of the step and of the error. */

#define LOG_SAFETY (-0.15)
#define LOG_MOST_GROWTH 3.0
#define LOG_MOST_SHRINKING (-2.5)
#define LOG_LEAST_ERROR (-13.0)
#define MEMORY_GAIN 0.2 /* of the last error, against 1 for a plain I controller */

enum { DEFAULT_MAX_STEPS = 1000000, MAX_REJECTIONS_IN_A_ROW = 60 };

/* A first step, from how fast u and N change along a short Euler step. */
static int choose_first_step(merk_solver *solver, double t, double span, const scalar *u) {
  const size_t n = dimension_of(solver);
  scalar *const slow = solver->spare[0], *const slope = solver->spare[1];
  scalar *const ahead = solver->spare[2];
  solver->past.step = 1e-6 * fabs(span);

  int status = evaluate_slow(solver, t, u, slow);
  if (status != MERK_OK)
    return status;
  apply_linear(solver, u, slope);
  for (size_t i = 0; i < n; ++i)
    slope[i] += slow[i];
  const double size = larger(size_in_tolerances(solver, u, u), 1);
  const double rate = larger(size_in_tolerances(solver, slope, u) / size, 1 / fabs(span));
  if (!(rate <= DBL_MAX))
    return settle(solver, MERK_ERROR_NOT_FINITE);

  const double h = copysign(0.01 / rate, span);
  for (size_t i = 0; i < n; ++i)
    ahead[i] = u[i] + (real)h * slope[i];
  status = evaluate_slow(solver, t + h, ahead, slope);
  if (status != MERK_OK)
    return status;
  /* If each further derivative of N brings a factor `rate`, the error is about
   * (H rate)^order |N'| / (order! rate^2). */
  const int order = solver->method.embedded_order + 1;
  double error = distance(solver, slope, slow, u, 0) / fabs(h) / rate / rate;
  for (int k = 2; k < order; ++k)
    error /= k;
  if (error <= DBL_MAX)
    solver->past.step = (error > 1 ? pow(error, -1.0 / order) : 1) / larger(rate, 100 / fabs(span));
  return MERK_OK;
}

/* Starts afresh, unless the caller goes on from just where the last call ended. */
static int begin_adaptive(merk_solver *solver, double t, double span, const scalar *u) {
  history *const past = &solver->past;
  const int changed = !past->valid || past->t != t || past->direction * span < 0 ||
                      memcmp(u, solver->trial, dimension_of(solver) * sizeof(scalar)) != 0;
  past->valid = 0;
  if (largest_anywhere(solver, changed) == 0)
    return MERK_OK;

  past->began = t;
  past->lag = 0;
  past->direction = copysign(1, span);
  past->log_error = 0;
  past->first_size = largest_component(solver, u);
#if !WITH_EXACT
  int learned = learn_spectrum(solver);
  /* A fault that a step would get past by trying again must not end the run here. */
  if (learned != MERK_OK && learned != MERK_ERROR_CALLBACK)
    learned = learn_spectrum(solver);
  if (learned != MERK_OK)
    return learned;
#if WITH_MAPS
  past->micro_step = solver->stable_step;
#else
  past->micro_step = solver->options.substeps ? solver->stable_step : solver->resolving_step;
#endif
#endif
  past->step = solver->options.first_step;
  const int status = past->step > 0 ? MERK_OK : choose_first_step(solver, t, span, u);
  if (solver->options.first_step == 0)
    past->step = larger(past->step, 100 * time_resolution(t, t));
  past->step = larger(past->step, solver->options.min_step);
  /* What a shorter step may cure is left to the steps. */
  return status == MERK_ERROR_CALLBACK ? status : MERK_OK;
}

/* The length of the next step, with `left` still to go. */
static double next_length(const merk_solver *solver, double left, double resolution) {
  double limit = solver->options.max_step > 0 ? solver->options.max_step : HUGE_VAL;
#if !WITH_EXACT
  limit = smaller(limit, longest_served_step(solver));
#endif
  double length = smaller(solver->past.step, limit);
  if (left <= smaller(1.05 * length, limit) + resolution)
    return left;
#if WITH_MAPS
  /* Steps come from a ladder, whose maps are kept. */
  if (length != solver->options.max_step && length != solver->options.first_step)
    length = larger(exp2(floor(RUNGS_PER_OCTAVE * log2(length)) / RUNGS_PER_OCTAVE),
                    smaller(length, solver->options.min_step));
#endif
  return length;
}

/* Tries a step into solver->trial. *log_error is positive if it must be taken again. */
static int judge_step(merk_solver *solver, double t, double H, const scalar *u, double *log_error,
                      int *overrun) {
#if WITH_EXACT
  schedule(solver, 1);
#else
  const double elapsed = fabs(t - solver->past.began) + fabs(H);
  schedule_adaptive(solver, H, elapsed);
#endif
  int status = try_step(solver, t, H, u, solver->trial, KEEP_TRAJECTORY | KEEP_EMBEDDED);
  if (status != MERK_OK)
    return status;
  /* Round-off counts as error, or a tolerance below it would be met by chance in tiny steps. */
  const double error = distance(solver, solver->trial, solver->embedded, u, -REAL_EPSILON / 4);
  *log_error = log2(larger(error, 1e-30));
  *overrun = 0;
#if WITH_MAPS && !WITH_EXACT
  if (solver->options.substeps != 0)
    status = control_fast_error(solver, H, elapsed, overrun);
#elif !WITH_EXACT
  status = control_fast_error(solver, H, elapsed, overrun);
#endif
  return status;
}

/* Sets the next step after one of `length`. It does not grow straight after a rejection. */
static void adapt_step(merk_solver *solver, double length, double log_error, int rejections) {
  history *const past = &solver->past;
  const double order = solver->method.embedded_order + 1;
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
  return last_status != MERK_OK ? last_status : MERK_ERROR_STEP_TOO_SMALL;
}

/* Counts a step that has been handed over, and learns from it. */
static void accept_step(merk_solver *solver, const trajectory *path, int lands, double log_error,
                        int rejections) {
  history *const past = &solver->past;
  ++solver->stats.steps;
  past->lag = lands ? 0 : (path->H + past->lag) - (path->t_next - path->t);
  /* A step cut short to land says little about the next. */
  if (!lands || fabs(path->H) > 0.5 * past->step)
    adapt_step(solver, fabs(path->H), log_error, rejections);
}

/* Takes one accepted step towards t_end. */
static int take_adaptive_step(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted) {
  const history *const past = &solver->past;
  const double left = fabs(t_end - *t - past->lag), resolution = time_resolution(*t, *t);
  int status = MERK_OK;
  for (int rejections = 0; rejections < MAX_REJECTIONS_IN_A_ROW; ++rejections) {
    const double length = next_length(solver, left, time_resolution(*t, t_end));
    const int lands = length == left;
    if (length <= resolution || (!lands && length < solver->options.min_step))
      return dead_end(solver, status, u, length <= resolution);

    const double H = past->direction * length;
    const trajectory path = trajectory_of(*t, H, lands ? t_end : *t + (H + past->lag));
    double log_error = 0;
    int overrun = 0;
    status = judge_step(solver, *t, H, u, &log_error, &overrun);
    if (status == MERK_OK && log_error <= 0 && !overrun) {
      status = hand_over(solver, path, wanted, t, u);
      if (status >= 0) {
        accept_step(solver, &path, lands, log_error, rejections);
        return status;
      }
    }
    if (status == MERK_ERROR_CALLBACK)
      return status;
    ++solver->stats.rejected_steps;
    if (status != MERK_OK)
      log_error = HUGE_VAL;
    if (log_error > 0)
      adapt_step(solver, length, log_error, rejections + 1);
  }
  return dead_end(solver, status, u, 1);
}

static int integrate_adaptive(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted) {
  const long long asked = solver->options.max_steps;
  long long allowed = asked > 0 ? asked : DEFAULT_MAX_STEPS;
  int status = begin_adaptive(solver, *t, t_end - *t, u);
  while (status == MERK_OK && fabs(t_end - *t) > time_resolution(*t, t_end))
    status =
        allowed-- > 0 ? take_adaptive_step(solver, t, t_end, u, wanted) : MERK_ERROR_TOO_MANY_STEPS;
  solver->past.valid = status == MERK_OK || status == MERK_ERROR_TOO_MANY_STEPS;
  solver->past.t = status == MERK_OK ? t_end : *t;
  return status;
}
