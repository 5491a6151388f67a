/* ---- A MERB step linearises u' = F(t, u) where it starts ----
 *
 * L = dF/du, V = dF/dt and N = F are taken there, at `base`. The fast problems then solve for the
 * increment z = y - base, from zero, so no product of L with the state is ever formed. */

static inline double confined(const merk_solver *solver, double t) {
  return larger(solver->earliest, smaller(t, solver->latest));
}

static int take_tangent(merk_solver *solver, double t, const scalar *u) {
#if WITH_PYTHON
  if (solver->poll && --solver->calls_before_poll <= 0) {
    solver->calls_before_poll = solver->poll(NULL);
    if (solver->calls_before_poll < 0)
      return MERK_ERROR_CALLBACK;
  }
#endif
  ++solver->stats.slow_evals;
  solver->base_time = t = confined(solver, t);
  copy_state(solver, solver->base, u);
  int finite = 1;
  /* @tangent */
  /* @renew */
  solver->spectrum_known = 0;
#if WITH_DRIFT
  finite &= all_finite(solver, solver->drift);
#endif
  if (!all_finite(solver, solver->slow))
    return MERK_ERROR_NOT_FINITE;
  return finite ? MERK_OK : MERK_ERROR_JACOBIAN;
}

/* In a step so long that the rounding of L's entries can hide a slow mode, D must make up for that
 * rounding. So it is found by subtraction, whose noise the error estimate can see. */
static void subtract_tangent(merk_solver *solver, double t, const scalar *z, scalar *D) {
  scalar *const work = solver->stage;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    work[i] = solver->base[i] + z[i];
  (void)call_slow(solver, t, work, D);
  apply_linear(solver, z, work);
  for (size_t i = 0; i < dimension_of(solver); ++i) {
#if WITH_DRIFT
    work[i] += (real)(t - solver->base_time) * solver->drift[i];
#endif
    D[i] -= solver->slow[i] + work[i];
  }
}

/* D = F(t, base + z) - N - L z - (t - base_time) V, in a form that does not cancel. */
static inline void evaluate_remainder(merk_solver *solver, double t, const scalar *z, scalar *D) {
  ++solver->stats.slow_evals;
  t = confined(solver, t);
  if ((double)REAL_EPSILON * fabs(t - solver->base_time) * solver->bounds.radius > 1) {
    subtract_tangent(solver, t, z, D);
    return;
  }
  /* @remainder */
}

/* out = F(t, u) - L (u - base), which is to a MERB step what N is to any other. */
static inline int evaluate_slow(merk_solver *solver, double t, const scalar *u, scalar *out) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    solver->inside[i] = u[i] - solver->base[i];
  evaluate_remainder(solver, t, solver->inside, out);
  for (size_t i = 0; i < dimension_of(solver); ++i) {
#if WITH_DRIFT
    out[i] += (real)(confined(solver, t) - solver->base_time) * solver->drift[i];
#endif
    out[i] += solver->slow[i];
  }
  return MERK_OK;
}
#if WITH_DRIFT

/* H V. */
static inline const scalar *drift_over(merk_solver *solver, double H) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    solver->step_drift[i] = (real)H * solver->drift[i];
  return solver->step_drift;
}
#endif

/* base + z, good until the next call of this or of evaluate_slow(). */
static inline const scalar *state_of(merk_solver *solver, const scalar *z) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    solver->inside[i] = solver->base[i] + z[i];
  return solver->inside;
}

/* The last act of a step: its increments become states. */
static inline int deliver_increment(merk_solver *solver, const scalar *z, scalar *next, int keep) {
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    solver->increment[i] = z[i];
    next[i] = solver->base[i] + z[i];
  }
  for (size_t i = 0; i < dimension_of(solver) && (keep & KEEP_ESTIMATE); ++i)
    solver->embedded[i] += solver->base[i];
  return all_finite(solver, next) ? MERK_OK : MERK_ERROR_NOT_FINITE;
}
