/* ---- Calls into the user's code ----
 *
 * A failure of L waits in solver->failure until the next settle(), so fast problems need no error
 * paths. With several processes, one that has failed keeps in step with the rest until then. */

static inline int status_of(int returned) {
  if (returned == 0)
    return MERK_OK;
  return returned > 0 ? MERK_ERROR_STEP_REFUSED : MERK_ERROR_CALLBACK;
}

#if WITH_REDUCTION
/* Graver errors are more negative, and the gravest is kept. */
static inline void note_failure(merk_solver *solver, int status) {
  if (status < solver->failure)
    solver->failure = status;
}

#endif
static inline double largest_anywhere(merk_solver *solver, double value) {
#if WITH_REDUCTION
  if (solver->options.reduce && solver->options.reduce(&value, solver->options.user) != 0)
    note_failure(solver, MERK_ERROR_CALLBACK);
#else
  (void)solver;
#endif
  return value;
}

/* The gravest of `status` and the waiting failures, on all processes. */
static inline int settle(merk_solver *solver, int status) {
#if WITH_REDUCTION
  note_failure(solver, status);
  note_failure(solver, -(int)largest_anywhere(solver, -solver->failure));
  status = solver->failure;
  solver->failure = MERK_OK;
#else
  (void)solver;
#endif
  return status;
}

#if WITH_SLOW_AT_POINTS
static int call_slow(const merk_solver *solver, double t, const scalar *u, scalar *out);
#else
static inline int call_slow(const merk_solver *solver, double t, const scalar *u, scalar *out) {
  const merk_options *const options = &solver->options;
  clear_state(solver, out);
#if WITH_SLOW_CALLBACK
  return status_of(options->slow(t, u, out, options->user));
#else
  return status_of(merk_slow_body(t, u, out, dimension_of(solver), options));
#endif
}
#endif

#if !WITH_LINEARISATION
/* Counts a call of N, unless something has come up that stops the step. */
static inline int count_slow(merk_solver *solver) {
#if WITH_REDUCTION
  const int earlier = settle(solver, MERK_OK);
  if (earlier != MERK_OK)
    return earlier;
#endif
#if WITH_PYTHON
  if (solver->poll && --solver->calls_before_poll <= 0) {
    solver->calls_before_poll = solver->poll(NULL);
    if (solver->calls_before_poll < 0)
      return settle(solver, MERK_ERROR_CALLBACK);
  }
#endif
  ++solver->stats.slow_evals;
  return MERK_OK;
}

static inline double confined(const merk_solver *solver, double t) {
  return larger(solver->earliest, smaller(t, solver->latest));
}

/* out = N(t, u), as part of a step. */
static inline int evaluate_slow(merk_solver *solver, double t, const scalar *u, scalar *out) {
  const int status = count_slow(solver);
  return status == MERK_OK ? settle(solver, call_slow(solver, confined(solver, t), u, out))
                           : status;
}

/* out = N(t, u) where a step starts, which an adaptive run has at hand. */
static inline int first_slow(merk_solver *solver, double t, const scalar *u, scalar *out,
                             int keep) {
  if (!(keep & KEEP_ESTIMATE))
    return evaluate_slow(solver, t, u, out);
  if (out != solver->slow)
    copy_state(solver, out, solver->slow);
  return MERK_OK;
}
#endif
#if WITH_FAST_CALLBACK

static inline void call_fast(merk_solver *solver, const scalar *u, scalar *out) {
  const merk_options *const options = &solver->options;
  if (solver->failure == MERK_OK || options->reduce)
    note_failure(solver, status_of(options->fast(u, out, options->user)));
  if (solver->failure != MERK_OK)
    clear_state(solver, out);
}
#endif

static inline int check_finite(merk_solver *solver, const scalar *state) {
  return settle(solver, all_finite(solver, state) ? MERK_OK : MERK_ERROR_NOT_FINITE);
}

/* The last act of a step: its result reaches `next` only if all went well. */
static inline int deliver(merk_solver *solver, const scalar *result, scalar *next) {
  const int status = check_finite(solver, result);
  if (status == MERK_OK && next != result)
    copy_state(solver, next, result);
  return status;
}
