/* ---- The error of a step ----
 *
 * It is the largest of three estimates, in tolerances.
 *  1. The difference from the embedded solution.
 *  2. H / 6 times the mismatch of the last forcing with the witness. This sees what comes after the
 *     last node, and N's dependence on t where the last two forcings share their nodes. L's decay
 *     lessens it, but not L's oscillation, with which N might turn.
 *  3. Where L turns, the part of 2 that is as large as N's whole variation. The step is blind to
 *     such an N, and its errors may all have one sign; so the k-th blind step is allowed 1 / k. */

typedef struct {
  double embedded, mismatch, blind;
} step_error;

static inline real tolerance_in_step(const merk_solver *solver, size_t i, const scalar *u) {
  const double size = size_in_step((double)magnitude(u[i]), (double)magnitude(solver->trial[i]));
  return tolerance_of(solver, i, (real)size);
}

/* Round-off counts as error, or a tolerance below it would be met by chance in tiny steps. */
static double embedded_error(merk_solver *solver, const scalar *u) {
  const scalar *const high = solver->trial, *const low = solver->embedded;
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    worst = worse(worst, magnitude(high[i] - low[i]) + REAL_EPSILON / 4 * magnitude(high[i]),
                  tolerance_in_step(solver, i, u));
  return largest_anywhere(solver, (double)worst);
}

static double norm_in_step(merk_solver *solver, const scalar *x, const scalar *u) {
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    worst = worse(worst, magnitude(x[i]), tolerance_in_step(solver, i, u));
  return largest_anywhere(solver, (double)worst);
}

/* p(s) - p(0) in one component of the last forcing. */
static inline scalar forcing_change(const merk_solver *solver, size_t i, real s) {
  scalar change = 0;
  for (int d = method_of(solver).piece_terms - 1; d > 0; --d)
    change = s * (change + solver->pieces->forcing[d][i]);
  return change;
}

#if WITH_OWN_SLOW
/* Estimates 2 and 3 with no regard to L. */
static step_error measure_mismatch(merk_solver *solver, double H, const scalar *u,
                                   const scalar *witness, real node) {
  const double weight = MISMATCH_WEIGHT * fabs(H);
  const int turns =
      learn_spectrum(solver) == MERK_OK && fabs(H) * solver->bounds.frequency > LEAST_TURN;
  scalar *const blind = turns ? solver->spare[0] : NULL;
  fast_mismatch(solver, witness == solver->embedded, node, solver->spare[1], blind);
  return (step_error){.mismatch = weight * norm_in_step(solver, solver->spare[1], u),
                      .blind = turns ? weight * norm_in_step(solver, blind, u) : 0};
}
#else
/* Estimates 2 and 3 with no regard to L. The mismatch itself goes to spare[1]. */
static step_error measure_mismatch(merk_solver *solver, double H, const scalar *u,
                                   const scalar *witness, real node) {
  real worst = 0, blind = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const scalar change = witness[i] - solver->slow[i];
    const scalar mismatch = solver->spare[1][i] = change - forcing_change(solver, i, node);
    const real size = magnitude(mismatch) - MISMATCH_NOISE * magnitude(witness[i]);
    const real variation = magnitude(change) + magnitude(forcing_change(solver, i, node / 2));
    const real tolerance = tolerance_in_step(solver, i, u);
    worst = worse(worst, size, tolerance);
    if (size > blind * tolerance)
      blind = worse(blind, (real)blind_part((double)size, (double)variation), tolerance);
  }
  const double weight = MISMATCH_WEIGHT * fabs(H);
  return (step_error){.mismatch = weight * largest_anywhere(solver, (double)worst),
                      .blind = weight * largest_anywhere(solver, (double)blind)};
}
#endif

/* What L's decay leaves of the mismatch, in tolerances: as a kick where the first fast problem
 * starts, which an oscillation keeps, and as its forcing, which a stiff component follows. */
static double damped_mismatch(merk_solver *solver, double H, const scalar *u) {
#if WITH_OWN_SLOW
  fast_damp_mismatch(solver, MISMATCH_WEIGHT * H, 0.5, solver->spare[2]);
#else
  scalar *const kick = solver->spare[0], *const forcing = solver->spare[1];
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    kick[i] = (real)(MISMATCH_WEIGHT * H) * forcing[i];
    forcing[i] /= 2;
  }
  if (solve_first_leg(solver, H, kick, forcing, solver->spare[2]) != MERK_OK)
    return HUGE_VAL;
#endif
  return norm_in_step(solver, solver->spare[2], u);
}

#if WITH_LINEARISATION
/* A correction of the new u is small if L is stiff. But L is from the step's start, and a valve or
 * a contact may have opened since: the step then stays pinned where the solution is free. So F is
 * probed one tolerance along the correction, which is in spare[2] and of `size` tolerances. Returns
 * that size, scaled up in each component by the stiffness that F has lost. */
static double unpinned_error(merk_solver *solver, double H, const scalar *u, double size) {
  const scalar *const correction = solver->spare[2];
  scalar *const image = solver->spare[1], *const D = solver->spare[0], *const z = solver->inside;
  const real weight = (real)(MISMATCH_WEIGHT * fabs(H)), reach = (real)(1 / size);
  apply_linear(solver, correction, image);
  if (!(size <= 1 && (double)weight * norm_in_step(solver, image, u) > 1))
    return 0;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    z[i] = solver->increment[i] + reach * correction[i];
  evaluate_remainder(solver, solver->base_time + H, z, D);
  evaluate_remainder(solver, solver->base_time + H, solver->increment, z);
  real worst = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const real then = magnitude(image[i]), now = magnitude(image[i] + (D[i] - z[i]) / reach);
    const real moved = magnitude(correction[i]);
    if (then > LOST_STIFFNESS * now)
      worst = worse(worst, then * (moved < weight * now ? moved / now : weight),
                    tolerance_in_step(solver, i, u));
  }
  return largest_anywhere(solver, (double)worst);
}

/* The rounding of L and of its exponential acts as a forcing of about epsilon |L| |z|. Beside a
 * fast exchange that can outweigh a slow rate, and no other estimate sees it. Such errors add up,
 * so a step is allowed a share in proportion to how far it moves u. */
static double rounding_error(merk_solver *solver, double H, const scalar *u) {
  const double rtol = relative_tolerance(solver);
  if ((double)REAL_EPSILON * fabs(H) * solver->bounds.radius <= ROUNDING_ALLOWANCE * rtol)
    return 0;
  scalar *const kick = solver->spare[0], *const z = solver->spare[1];
  for (size_t i = 0; i < dimension_of(solver); ++i)
    z[i] = noise_at(i) * solver->increment[i]; /* so that the terms of L z do not cancel */
  apply_linear(solver, z, kick);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    kick[i] = (real)H * REAL_EPSILON * magnitude(kick[i]);
  if (solve_first_leg(solver, H, kick, solver->zero, solver->spare[2]) != MERK_OK)
    return HUGE_VAL;
  const double moved = rtol * norm_in_step(solver, solver->increment, u);
  const double error =
      norm_in_step(solver, solver->spare[2], u) / (ROUNDING_ALLOWANCE * smaller(moved, 1) + 1e-4);
  return error * error; /* as the controller expects a higher power of H */
}

#endif
/* Raises estimates 2 and 3 to what one witness shows. */
static int hear_witness(merk_solver *solver, double H, const scalar *u, const scalar *witness,
                        double node, step_error *error) {
  step_error seen = measure_mismatch(solver, H, u, witness, (real)node);
  if (!(seen.mismatch <= DBL_MAX))
    return MERK_ERROR_NOT_FINITE;
  const int status = learn_spectrum(solver);
  seen.blind *= fabs(H) * solver->bounds.frequency > LEAST_TURN ? solver->past.blind_steps : 0;
  double left = 1;
  if (status == MERK_OK && larger(seen.mismatch, seen.blind) > larger(error->embedded, 1e-3) &&
      fabs(H) * solver->bounds.radius > LEAST_DECAY)
    left = smaller(damped_mismatch(solver, H, u) / seen.mismatch, 1);
#if WITH_LINEARISATION
  if (left < 1 && node == 1)
    error->mismatch = larger(unpinned_error(solver, H, u, left * seen.mismatch), error->mismatch);
#endif
  error->mismatch = larger(left * seen.mismatch, error->mismatch);
  error->blind = larger(left * seen.blind, error->blind);
  return settle(solver, status);
}

/* Calls N at s on the step's trajectory, into the embedded solution's place, as a witness. */
static int call_witness(merk_solver *solver, trajectory path, const scalar *u, double s,
                        step_error *error) {
#if WITH_OWN_SLOW
  const int status = fast_call_witness(solver, &path, s, time_at(&path, s));
#else
  const scalar *const state = state_at(solver, &path, s);
  const int status = evaluate_slow(solver, time_at(&path, s), state, solver->embedded);
#endif
  return status == MERK_OK ? hear_witness(solver, path.H, u, solver->embedded, s, error) : status;
}

/* Of the step in solver->trial. No earlier step vouches for a first one, whose nodes may all meet a
 * periodic N at one phase; so it has two more witnesses, at s that are no simple fractions. */
static int estimate_error(merk_solver *solver, const trajectory *path, const scalar *u,
                          step_error *error) {
  const method_traits method = method_of(solver);
  error->embedded = embedded_error(solver, u);
  if (error->embedded > 1)
    return MERK_OK;
#if WITH_LINEARISATION
  const double rounding = rounding_error(solver, path->H, u);
  if (!method.witness_is_next && fabs(path->H) * solver->bounds.radius > LEAST_DECAY) {
    for (size_t i = 0; i < dimension_of(solver); ++i)
      solver->spare[2][i] = solver->trial[i] - solver->embedded[i];
    error->mismatch = unpinned_error(solver, path->H, u, error->embedded);
  }
  error->mismatch = larger(error->mismatch, rounding);
#endif
  int status = MERK_OK;
  for (int k = 0; k < 2 && solver->past.is_first && status == MERK_OK; ++k)
    status = call_witness(solver, *path, u, OFF_BEAT_NODES[k], error);
  if (status != MERK_OK)
    return status;
  return method.witness_is_next
             ? call_witness(solver, *path, u, 1, error)
             : hear_witness(solver, path->H, u, solver->witness, method.witness_node, error);
}
