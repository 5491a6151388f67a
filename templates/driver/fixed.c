/* @needs space kernel family */
/* @expects take_step */
/* @gives divide_span */
/* ---- Fixed steps ---- */

/* Takes one step into solver->trial, again and again until the kernel is content with it. */
static int take_judged_step(merk_solver *solver, double t, double H, const scalar *u) {
  solver->run.elapsed = fabs(t - solver->run.began) + fabs(H);
  solver->run.knows_slow = 0;
  const int begun = begin_step(solver, t, u);
  if (begun != MERK_OK)
    return begun;
  for (int tries = 0; tries < MAX_REJECTIONS_IN_A_ROW; ++tries) {
    int status = fast_prepare(solver, H);
    if (status == MERK_OK)
      status = take_step(solver, t, H, solver->start, solver->trial, KEEP_TRAJECTORY);
    if (status == MERK_OK && fast_is_judged(solver))
      status = fast_judge(solver, H);
    if (status != TAKE_AGAIN)
      return status;
    ++solver->stats.rejected_steps;
  }
  return MERK_ERROR_TOO_STIFF;
}

#if WITH_UNROLLED && !WITH_FIXED_SUBSTEPS
/* A tiny step is a fifth quicker inside its loop, where what it need not keep is known. */
#if defined(__GNUC__) && !defined(__OPTIMIZE_SIZE__) && MERK_DIMENSION <= 4
#define IN_ONE_PIECE __attribute__((flatten))
#else
#define IN_ONE_PIECE
#endif
#else
#define IN_ONE_PIECE
#endif

/* The quick way, for steps that nobody watches or judges. */
static IN_ONE_PIECE int take_steps_in_place(merk_solver *solver, double *t, double H,
                                            long long count, double t_last, scalar *u) {
  const double t_first = *t;
  for (long long k = 1; k <= count; ++k) {
    const int status = take_step(solver, *t, H, enter_space(solver, u), u, 0);
    if (status != MERK_OK)
      return status;
    *t = k < count ? t_first + (double)k * H : t_last;
    ++solver->stats.steps;
  }
  return MERK_OK;
}

/* `count` steps of H. They fall at multiples of H from the start, and the last ends at t_last. */
static int take_equal_steps(merk_solver *solver, double *t, double H, long long count,
                            double t_last, scalar *u, outputs *wanted) {
  const double t_first = *t;
  const int keeps_L = !method_of(solver).linearises;
  int status = keeps_L && count > 0 ? fast_prepare(solver, H) : MERK_OK;
  if (keeps_L && status == MERK_OK && wanted->count == 0 && !wanted->has_events &&
      !fast_is_judged(solver) && solver->run.resting == 0)
    return take_steps_in_place(solver, t, H, count, t_last, u);
  for (long long k = 1; k <= count && status == MERK_OK; ++k) {
    const double t_next = k < count ? t_first + (double)k * H : t_last;
    status = take_judged_step(solver, *t, H, u);
    if (status == MERK_OK && keep_rest(solver, t_next, u) > 1)
      solver->run.resting = 0;
    if (status == MERK_OK)
      status = hand_over(solver, trajectory_of(*t, H, t_next), wanted, t, u);
    solver->stats.steps += status >= 0;
    solver->run.is_first = 0;
  }
  return status;
}

/* `count` steps of H to t_last, and then one of `rest` unless that is 0. */
typedef struct {
  long long count;
  double H, t_last, rest;
} even_steps;

/* H is 0 if t cannot resolve the step. */
static even_steps divide_span(double t, double t_end, double step) {
  const double span = t_end - t, resolution = time_resolution(t, t_end);
  if (step <= 2 * resolution)
    return (even_steps){0};
  const long long count = (long long)((fabs(span) + resolution) / step);
  const double H = copysign(step, span), rest = span - (double)count * H;
  if (fabs(rest) > resolution && rest * H > 0)
    return (even_steps){.count = count, .H = H, .t_last = t + (double)count * H, .rest = rest};
  return (even_steps){.count = count, .H = H, .t_last = t_end};
}

/* The span to t_end is more than round-off. *allowed counts the steps down. */
static int integrate_fixed(merk_solver *solver, double *t, double t_end, scalar *u, outputs *wanted,
                           long long *allowed) {
  even_steps steps = divide_span(*t, t_end, solver->options.step);
  if (steps.H == 0)
    return MERK_ERROR_STEP_TOO_SMALL;
  const int has_rest = steps.rest != 0, limited = steps.count + has_rest > *allowed;
  if (limited) {
    steps.count = *allowed;
    steps.t_last = *t + (double)steps.count * steps.H;
  }
  const int status = take_equal_steps(solver, t, steps.H, steps.count, steps.t_last, u, wanted);
  if (status != MERK_OK)
    return status;
  if (limited)
    return MERK_ERROR_TOO_MANY_STEPS;
  *allowed -= steps.count + has_rest;
  return take_equal_steps(solver, t, steps.rest, has_rest, t_end, u, wanted);
}
