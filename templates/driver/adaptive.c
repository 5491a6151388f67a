/* @needs control space kernel family */
/* @expects take_step */
/* ---- Adaptive steps ---- */

/* @scratch euler: slow slope ahead */

/* Guesses a first step, from how fast u and N change along a short Euler step. */
static int probe_start(merk_solver *solver, double t, double span, const scalar *u, double *guess) {
  scalar *const slow = solver->euler.slow, *const slope = solver->euler.slope;
  scalar *const ahead = solver->euler.ahead;
  *guess = cautious_length(fabs(span));
  int status = begin_step(solver, t, u);
  if (status == MERK_OK)
    status = learn_slow(solver, t);
  if (status != MERK_OK)
    return status;

  const scalar *const y = solved_part(solver, u);
  copy_state(solver, slow, rate_from_space(solver, solver->slow));
  apply_linear(solver, y, slope);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    slope[i] += slow[i];
  const double size = larger(size_in_tolerances(solver, u, u), 1);
  const double rate = larger(size_in_tolerances(solver, slope, u) / size, 1 / fabs(span));
  if (!(rate <= DBL_MAX))
    return settle(solver, MERK_ERROR_NOT_FINITE);

  const double h = copysign(PROBE_CHANGE / rate, span);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    ahead[i] = y[i] + (real)h * slope[i];
  into_space(solver, ahead, solver->embedded);
  status = evaluate_slow(solver, t + h, solver->embedded, slope);
  if (status != MERK_OK)
    return status;
  const double change = distance(solver, rate_from_space(solver, slope), slow, u, 0);
  *guess = first_length(method_of(solver), change, rate, fabs(span));
  return MERK_OK;
}

/* What a shorter step may cure is left to the steps. */
static int begin_adaptive(merk_solver *solver, double t, double span, const scalar *u) {
  controller *const control = &solver->control;
  const int needs_guess = control->step == 0 && solver->options.first_step == 0;
  double guess = 0;
  const int status = needs_guess ? probe_start(solver, t, span, u, &guess) : MERK_OK;
  begin_control(control, &solver->options, 1, guess, solver->run.is_at_stop);
  solver->run.is_first = control->is_first;
  solver->run.knows_slow &= status == MERK_OK;
  return status == MERK_ERROR_CALLBACK ? status : MERK_OK;
}

/* The controller's choice, on the kernel's ladder of steps. */
static step_choice next_step(const merk_solver *solver, double t, double t_end) {
  const merk_options *const options = &solver->options;
  step_choice step = choose_step(&solver->control, options, t, t_end, fast_longest_step(solver));
  if (!step.is_asked)
    step.length = larger(fast_rung(solver, step.length), smaller(step.length, options->min_step));
  return step;
}

/* Tries a step into solver->trial. Returns a status, or TAKE_AGAIN. */
static int try_step(merk_solver *solver, const trajectory *path, const scalar *u,
                    step_error *error) {
  solver->run.elapsed = fabs(path->t - solver->run.began) + fabs(path->H);
  int status = learn_slow(solver, path->t);
  if (status == MERK_OK)
    status = fast_prepare(solver, path->H);
  if (status == MERK_OK)
    status = take_step(solver, path->t, path->H, solver->start, solver->trial,
                       KEEP_TRAJECTORY | KEEP_ESTIMATE);
  if (status == MERK_OK)
    status = estimate_error(solver, path, u, error);
  if (status == MERK_OK)
    return fast_judge(solver, path->H);
  solver->run.knows_slow = 0; /* it may be the cause */
  return status;
}

/* Why no step can be taken from u, given what became of the last attempt. */
static int dead_end(merk_solver *solver, int last_status, const scalar *u, int at_resolution) {
  if (last_status == MERK_ERROR_STEP_REFUSED)
    return last_status;
  const double size = largest_component(solver, u);
  if (at_resolution && size > 1e3 * larger(solver->run.first_size, 1))
    return MERK_ERROR_BLOW_UP;
  return last_status < 0 ? last_status : MERK_ERROR_STEP_TOO_SMALL;
}

/* Counts a step that has been handed over, and keeps what the next can use. */
static void count_step(merk_solver *solver) {
  const method_traits method = method_of(solver);
  ++solver->stats.steps;
  solver->run.is_first = 0;
  solver->run.knows_slow = method.witness_is_next && !method.linearises;
  if (solver->run.knows_slow)
    swap_vectors(&solver->slow, &solver->embedded);
}

/* Whether a status is an error that no shorter step would cure. */
static int is_final(int status) {
  return status < 0 && status != MERK_ERROR_NOT_FINITE && status != MERK_ERROR_STEP_REFUSED &&
         status != MERK_ERROR_TOO_STIFF;
}

/* Takes one accepted step towards t_end. */
static int take_adaptive_step(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted) {
  controller *const control = &solver->control;
  int status = begin_step(solver, *t, u);
  if (status != MERK_OK)
    return status;
  for (;;) {
    const step_choice step = next_step(solver, *t, t_end);
    const int is_spent = is_exhausted(control, step);
    if (is_spent || is_below_min_step(&solver->options, step))
      return dead_end(solver, status, u, is_spent);

    const double H = solver->run.direction * step.length;
    const trajectory path = trajectory_of(*t, H, time_after(control, *t, H, t_end, step));
    step_error error = {0, 0, 0};
    status = try_step(solver, &path, u, &error);
    const int passes = status == MERK_OK && largest_error(error) <= 1;
    if (passes)
      status = hand_over(solver, path, wanted, t, u);
    if (is_final(status))
      return status;
    /* At the end of the range, only steps too short to change u would pass. */
    if (status == MERK_ERROR_NOT_FINITE && largest_component(solver, u) > 0.99 * (double)REAL_MAX)
      return MERK_ERROR_BLOW_UP;

    const int is_taken = passes && status >= 0;
    learn_from_step(control, &solver->options, method_of(solver), is_taken, path.t, H, step,
                    status < 0 ? (step_error){.embedded = HUGE_VAL} : error,
                    solver->bounds.frequency);
    if (is_taken) {
      count_step(solver);
      return status;
    }
    ++solver->stats.rejected_steps;
  }
}

/* Whether a call that has used up its steps over `time` has spent them on an N that turns with L,
 * without following the turns. With less than a radian in a step, more calls will get there. */
static int is_unresolved(const merk_solver *solver, double time) {
  return solver->options.max_steps == 0 && time * solver->bounds.frequency > DEFAULT_MAX_STEPS &&
         solver->control.blind_steps > DEFAULT_MAX_STEPS / 100.0;
}

/* *allowed counts the steps down. */
static int integrate_adaptive(merk_solver *solver, double *t, double t_end, scalar *u,
                              outputs *wanted, long long *allowed) {
  const double t_first = *t;
  int status = begin_adaptive(solver, *t, t_end - *t, u);
  while (status == MERK_OK && fabs(t_end - *t) > time_resolution(*t, t_end)) {
    if (--*allowed >= 0)
      status = take_adaptive_step(solver, t, t_end, u, wanted);
    else if (is_unresolved(solver, fabs(*t - t_first)))
      status = MERK_ERROR_UNRESOLVED;
    else
      status = MERK_ERROR_TOO_MANY_STEPS;
  }
  return status;
}
