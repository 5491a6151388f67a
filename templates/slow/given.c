/* @gives call_slow */
/* out = N(t, u), as the user gives it. */
static inline int call_slow(merk_solver *solver, double t, const scalar *u, scalar *out) {
  const merk_options *const options = &solver->options;
  clear_state(solver, out);
#if WITH_SLOW_CALLBACK
  return status_of(options->slow(t, u, out, options->user));
#else
  return status_of(merk_slow_body(t, u, out, dimension_of(solver), options));
#endif
}
