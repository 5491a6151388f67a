/* @needs slow space kernel */
/* @gives begin_family begin_step learn_slow evaluate_slow solved_part whole_state */
/* @gives meet_constraints apply_given_linear */
/* ---- The family of a method: MERB, which linearises u' = F(t, u) where each step starts ----
 *
 * L = dF/du, V = dF/dt and N = F are taken there, at `base`. The fast problems then solve for the
 * increment z = y - base, from zero, so no product of L with the state is ever formed. */

static inline int begin_family(merk_solver *solver) {
  (void)solver; /* the kernel starts with the first L */
  return MERK_OK;
}

static int take_tangent(merk_solver *solver, double t, const scalar *u) {
  const int status = count_slow(solver);
  if (status != MERK_OK)
    return status;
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

static int begin_step(merk_solver *solver, double t, const scalar *u) {
  solver->start = solver->zero;
  if (solver->run.knows_slow)
    return MERK_OK;
  int status = take_tangent(solver, t, u);
  if (status != MERK_OK)
    return status;
  if (solver->run.is_first) {
    fast_reset(solver);
    status = fast_restart(solver);
  } else {
    status = fast_renew(solver);
  }
  solver->run.knows_slow = status == MERK_OK;
  return status;
}

static inline int learn_slow(merk_solver *solver, double t) {
  (void)solver, (void)t; /* it came with the tangent */
  return MERK_OK;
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

/* out = F(t, base + z) - L z, which is to a MERB step what N is to any other. */
static inline int evaluate_slow(merk_solver *solver, double t, const scalar *z, scalar *out) {
  evaluate_remainder(solver, t, z, out);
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
  change_over(solver, H, solver->drift, solver->step_drift);
  return solver->step_drift;
}
#endif

static inline const scalar *solved_part(merk_solver *solver, const scalar *u) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    solver->inside[i] = u[i] - solver->base[i];
  return solver->inside;
}

static inline const scalar *whole_state(merk_solver *solver, const scalar *z) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    solver->inside[i] = solver->base[i] + z[i];
  return solver->inside;
}

/* Outside a step, N is all of F. */
static inline void apply_given_linear(merk_solver *solver, const scalar *u, scalar *out) {
  (void)u;
  clear_state(solver, out);
}

/* The last act of a step: its increment becomes a state. */
static inline int deliver_increment(merk_solver *solver, const scalar *z, scalar *next) {
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    solver->result[i] = z[i];
    next[i] = solver->base[i] + z[i];
  }
  return all_finite(solver, next) ? MERK_OK : MERK_ERROR_NOT_FINITE;
}

#if WITH_CONSTRAINTS
#include "family/constraints.c"
#else
static inline int meet_constraints(merk_solver *solver, double t, const scalar *u) {
  (void)solver, (void)t, (void)u;
  return MERK_OK;
}
#endif

#include "family/stiffness.c"
