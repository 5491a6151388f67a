/* @needs slow family */
/* ---- Integrating ---- */

int merk_step(merk_solver *solver, double t, double H, merk_scalar *u) {
  if (!solver || !u || !isfinite(t) || !isfinite(H))
    return MERK_ERROR_ARGUMENT;
  outputs none = {0};
  solver->earliest = -HUGE_VAL;
  solver->latest = HUGE_VAL;
  int status = meet_constraints(solver, t, u);
  if (status == MERK_OK)
    status = begin_run(solver, t, t + H, u, 0);
  if (status == MERK_OK)
    status = take_equal_steps(solver, &t, H, 1, t + H, u, &none);
  end_run(solver, status, t);
  return status;
}

/* Gives out u for each of the next output times that is t itself. */
static int emit_rows_at(merk_solver *solver, outputs *wanted, double t, const scalar *u) {
  int status = MERK_OK;
  while (status == MERK_OK && wanted->count > 0 && *wanted->times == t)
    status = emit_row(solver, wanted, u);
  return status;
}

static int take_steps(merk_solver *solver, double *t, stretch way, scalar *u, outputs *wanted,
                      long long *allowed) {
  const double end = way.end;
  solver->earliest = way.earliest;
  solver->latest = way.latest;
  int status = meet_constraints(solver, *t, u); /* which may have jumped at a stop */
  if (status == MERK_OK)
    status = begin_run(solver, *t, end, u, solver->options.step == 0);
  if (status != MERK_OK)
    return status;
  solver->run.is_at_stop = way.begins_at_stop;
  if (solver->run.began == *t)
    find_rest(solver, *t, u);
#if WITH_EMBEDDING
  if (solver->options.step == 0)
    return integrate_adaptive(solver, t, end, u, wanted, allowed);
#endif
  return integrate_fixed(solver, t, end, u, wanted, allowed);
}

/* In one call. */
static long long most_steps(const merk_solver *solver) {
  if (solver->options.max_steps > 0)
    return solver->options.max_steps;
  return solver->options.step == 0 ? DEFAULT_MAX_STEPS : INT64_MAX;
}

static int pass_stops(merk_solver *solver, double *t, double t_end, scalar *u, outputs *wanted,
                      long long *allowed) {
  if (fabs(t_end - *t) <= time_resolution(*t, t_end))
    return MERK_OK;
  wanted->has_events = solver->options.event_count > 0;
  int status = wanted->has_events ? begin_events(solver, *t, u) : MERK_OK;
  while (status == MERK_OK && fabs(t_end - *t) > time_resolution(*t, t_end)) {
    const stretch way = stretch_from(solver, INPUTS_OF(&solver->options), *t, t_end);
    status = take_steps(solver, t, way, u, wanted, allowed);
    if (status == MERK_OK)
      *t = way.end;
    end_run(solver, status, *t);
  }
  return status;
}

/* @model */

static int drive(merk_solver *solver, double *t, double t_end, scalar *u, outputs *wanted) {
  if (!solver || !t || !u || !isfinite(t_end - *t))
    return MERK_ERROR_ARGUMENT;
  if (solver->options.step == 0 && method_of(solver).embedded_order == 0)
    return MERK_ERROR_NEEDS_STEP;
  solver->earliest = -HUGE_VAL;
  solver->latest = HUGE_VAL;
  int status = check_finite(solver, u);
  if (status == MERK_OK)
    status = meet_constraints(solver, *t, u);
  if (status == MERK_OK)
    status = pass_events(solver, t, t_end, u, wanted);
  /* What is left is of round-off size, and is no step. */
  while (status == MERK_OK && wanted->count > 0) {
    *t = *wanted->times;
    status = emit_row(solver, wanted, u);
  }
  if (status == MERK_OK)
    *t = t_end;
  return status;
}

int merk_integrate(merk_solver *solver, double *t, double t_end, merk_scalar *u) {
  outputs none = {0};
  return drive(solver, t, t_end, u, &none);
}

static int drive_through(merk_solver *solver, double *t, scalar *u, outputs wanted) {
  if (!t || (wanted.count > 0 && (!wanted.times || (!wanted.rows && !wanted.observer))))
    return MERK_ERROR_ARGUMENT;
  const double t_end = wanted.count > 0 ? wanted.times[wanted.count - 1] : *t;
  for (size_t k = 0; k < wanted.count; ++k) {
    const double before = k > 0 ? wanted.times[k - 1] : *t;
    if (!(t_end >= *t ? wanted.times[k] >= before : wanted.times[k] <= before))
      return MERK_ERROR_ARGUMENT;
  }
  return drive(solver, t, t_end, u, &wanted);
}

int merk_sample(merk_solver *solver, double *t, merk_scalar *u, const double *times, size_t count,
                merk_scalar *out) {
  return drive_through(solver, t, u, (outputs){.times = times, .count = count, .rows = out});
}

int merk_observe(merk_solver *solver, double *t, merk_scalar *u, const double *times, size_t count,
                 merk_observer *observer) {
  return drive_through(solver, t, u,
                       (outputs){.times = times, .count = count, .observer = observer});
}

int merk_event_direction(const merk_solver *solver, size_t index) {
  return solver && index < solver->options.event_count ? solver->events.of[index].fired : 0;
}

int merk_apply_slow(merk_solver *solver, double t, const merk_scalar *u, merk_scalar *out) {
  if (!solver || !u || !out || u == out)
    return MERK_ERROR_ARGUMENT;
  return settle(solver, call_slow(solver, t, u, out));
}

int merk_apply_fast(merk_solver *solver, const merk_scalar *u, merk_scalar *out) {
  if (!solver || !u || !out || u == out)
    return MERK_ERROR_ARGUMENT;
  apply_given_linear(solver, u, out);
  return settle(solver, MERK_OK);
}

merk_stats merk_get_stats(const merk_solver *solver) {
  const merk_stats none = {0, 0, 0, 0};
  return solver ? solver->stats : none;
}

const char *merk_strerror(int status) {
  switch (status) {
  case MERK_OK:
    return "success";
  case MERK_EVENT:
    return "stopped at an event";
  case MERK_STOPPED:
    return "stopped by the observer";
  case MERK_ERROR_NOT_FINITE:
    return "the state is not finite; a shorter step or more substeps may keep it so";
  case MERK_ERROR_STEP_REFUSED:
    return "a callback asked for a shorter step, and none is allowed";
  case MERK_ERROR_CALLBACK:
    return "a callback failed";
  case MERK_ERROR_OPTION:
    return "a bad option (merk_check_options names it), or parameters for which L is not finite";
  case MERK_ERROR_ARGUMENT:
    return "a bad argument: a null pointer, or times that are not finite or not in order";
  case MERK_ERROR_MEMORY:
    return "not enough memory";
  case MERK_ERROR_NEEDS_STEP:
    return "the method has no embedding to estimate its error, so it needs a fixed step";
  case MERK_ERROR_STEP_TOO_SMALL:
    return "the step is below min_step or what the clock can resolve: a singularity, or too tight "
           "a tolerance";
  case MERK_ERROR_TOO_MANY_STEPS:
    return "too many steps: max_steps was reached before the end time";
  case MERK_ERROR_BLOW_UP:
    return "the solution blows up";
  case MERK_ERROR_TOO_STIFF:
    return "L is too stiff for this step: it needs over 10^9 substeps; try inner = \"exact\"";
  case MERK_ERROR_SPECTRUM:
    return "L oscillates or grows too fast for this kernel, as a diffusion does backwards in time, "
           "or is far from symmetric; "
           "use the polynomial kernel";
  case MERK_ERROR_UNRESOLVED:
    return "N changes as fast as L oscillates, and following it takes more than max_steps steps";
  case MERK_ERROR_BATCH_EVENTS:
    return "a batch cannot serve events: leave the options events and event_count unset";
  case MERK_ERROR_SINGULAR:
    return "the mass matrix is singular, or the constraints have no regular solution near this "
           "state";
  case MERK_ERROR_UNDETERMINED:
    return "the equation of a determined field has no single solution: its source has a mean that "
           "its walls forbid, or it leaves more than a constant open";
  case MERK_ERROR_EVENTS_PILE_UP:
    return "events pile up: the time between them has shrunk to what the clock can resolve";
  case MERK_ERROR_JACOBIAN:
    return "the Jacobian dF/du, or dF/dt, is not finite at this state, and a MERB method needs it";
  case MERK_ERROR_ROUND_OFF:
    return "round-off would swamp the result: L turns too often, or its slow modes are lost in the "
           "rounding of its fast ones";
  default:
    return "unknown status";
  }
}
