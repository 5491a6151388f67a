/* ---- Fixed steps ---- */

/* Takes one step with the m that is scheduled, and counts its work. `next` may be u. */
static inline int try_step(merk_solver *solver, double t, double H, const scalar *u, scalar *next,
                           int keep) {
  const int status = take_step(solver, t, H, u, next, keep);
  solver->stats.fast_evals += solver->fast_cost[0];
  if (keep & KEEP_EMBEDDED)
    solver->stats.fast_evals += solver->fast_cost[1];
  return status;
}

/* `count` steps of H. They fall at multiples of H from the start, and the last ends at t_last. */
static int take_equal_steps(merk_solver *solver, double *t, double H, long long count,
                            double t_last, scalar *u, outputs *wanted) {
  const int watched = is_watched(solver, wanted);
  const double t_first = *t;
  int status = count > 0 ? schedule_for(solver, H) : MERK_OK;
  for (long long k = 1; k <= count && status == MERK_OK; ++k) {
    const double t_next = k < count ? t_first + (double)k * H : t_last;
    if (watched) {
      status = try_step(solver, *t, H, u, solver->trial, KEEP_TRAJECTORY);
      if (status == MERK_OK)
        status = hand_over(solver, trajectory_of(*t, H, t_next), wanted, t, u);
    } else {
      status = try_step(solver, *t, H, u, u, 0);
      if (status == MERK_OK)
        *t = t_next;
    }
    solver->stats.steps += status >= 0;
  }
  return status;
}

/* The span to t_end is more than round-off. */
static int integrate_fixed(merk_solver *solver, double *t, double t_end, scalar *u,
                           outputs *wanted) {
  const double span = t_end - *t, resolution = time_resolution(*t, t_end);
  const double H = copysign(solver->options.step, span);
  if (fabs(H) <= 2 * resolution)
    return MERK_ERROR_STEP_TOO_SMALL;

  const long long whole = (long long)((fabs(span) + resolution) / fabs(H));
  const double rest = span - (double)whole * H;
  const int shortened = fabs(rest) > resolution && rest * H > 0;
  const long long allowed = solver->options.max_steps;
  const int limited = allowed > 0 && whole + shortened > allowed;

  const long long count = limited ? allowed : whole;
  const double t_last = limited || shortened ? *t + (double)count * H : t_end;
  const int status = take_equal_steps(solver, t, H, count, t_last, u, wanted);
  if (status != MERK_OK)
    return status;
  if (limited)
    return MERK_ERROR_TOO_MANY_STEPS;
  return take_equal_steps(solver, t, rest, shortened, t_end, u, wanted);
}
