#if WITH_BATCH_FORMULAS
/* @functions */

/* out = N(t, u) in every lane: the terms of the equations that are not in L. */
static inline void slow_in_lanes(const merk_solver *solver, lane_group *group, lane_real time,
                                 const lane_real *restrict u, lane_real *restrict out) {
  const lane_real t = LARGER(group->earliest, SMALLER(time, group->latest));
  (void)solver, (void)t, (void)u;
  /* @formulas */
}
#else
/* out = N(t, u), lane by lane; the compiler vectorises the loop if it can. */
static inline void slow_in_lanes(const merk_solver *solver, lane_group *group, lane_real time,
                                 const lane_real *restrict u, lane_real *restrict out) {
  const lane_real t = LARGER(group->earliest, SMALLER(time, group->latest));
  lane_real returned = {0};
  for (int lane = 0; lane < BATCH_WIDTH; ++lane) {
    scalar x[MERK_DIMENSION], slope[MERK_DIMENSION] = {0};
    for (int i = 0; i < REALS; ++i)
      ((real *)x)[i] = (real)IN_LANE(u[i], lane);
#if WITH_SLOW_CALLBACK
    if (IN_LANE(group->calling, lane) != 0 && IN_LANE(group->fault, lane) == 0)
      IN_LANE(returned, lane) =
          solver->options.slow(IN_LANE(t, lane), x, slope, solver->options.user);
#else
    merk_options given;
    given.user = solver->options.user;
    /* @parameters */
    IN_LANE(returned, lane) = merk_slow_body(IN_LANE(t, lane), x, slope, MERK_DIMENSION, &given);
#endif
    for (int i = 0; i < REALS; ++i)
      IN_LANE(out[i], lane) = (double)((real *)slope)[i];
  }
  const lane_real status = CHOOSE(returned < 0, MERK_ERROR_CALLBACK, MERK_ERROR_STEP_REFUSED);
  group->fault =
      CHOOSE((returned != 0) & (group->calling != 0) & (group->fault == 0), status, group->fault);
}
#endif

/* The size of a component whose first real is x[0]. */
static inline lane_real magnitude_in_lanes(const lane_real *x) {
#if WITH_COMPLEX
  return fabs_in_lanes(x[0]) + fabs_in_lanes(x[1]);
#else
  return fabs_in_lanes(x[0]);
#endif
}

static inline lane_mask finite_in_lanes(const lane_real *x) {
  lane_mask finite = magnitude_in_lanes(x) <= (double)REAL_MAX;
  for (int i = PARTS; i < REALS; i += PARTS)
    finite &= magnitude_in_lanes(x + i) <= (double)REAL_MAX;
  return finite;
}
