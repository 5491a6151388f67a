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

static inline double largest_anywhere(merk_solver *solver, double value) {
  if (solver->options.reduce && solver->options.reduce(&value, solver->options.user) != 0)
    note_failure(solver, MERK_ERROR_CALLBACK);
  return value;
}

/* The gravest of `status` and the waiting failures, on all processes. */
static inline int settle(merk_solver *solver, int status) {
  note_failure(solver, status);
  note_failure(solver, -(int)largest_anywhere(solver, -solver->failure));
  status = solver->failure;
  solver->failure = MERK_OK;
  return status;
}
#else
static inline double largest_anywhere(merk_solver *solver, double value) {
  (void)solver;
  return value;
}

static inline int settle(merk_solver *solver, int status) {
  (void)solver;
  return status;
}
#endif

/* Counts a call of N, unless something has come up that stops the step. */
static inline int count_slow(merk_solver *solver) {
  const int earlier = settle(solver, MERK_OK);
  if (earlier != MERK_OK)
    return earlier;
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

/* The time at which N is called in place of t. */
static inline double confined(const merk_solver *solver, double t) {
  return larger(solver->earliest, smaller(t, solver->latest));
}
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

/* Copies a state to `next`, if all went well. */
static inline int deliver(merk_solver *solver, const scalar *result, scalar *next) {
  const int status = check_finite(solver, result);
  if (status == MERK_OK && next != result)
    copy_state(solver, next, result);
  return status;
}
