/* @needs control operators space family pulses */
/* @expects solve_first_leg */
/* ---- Measuring the error of a step ---- */

/* @scratch estimate: kick mismatch damped */

/* Estimate 1. The difference takes the embedded solution's place. Round-off counts as error, or a
 * tolerance below it would be met by chance in tiny steps. */
static double embedded_error(merk_solver *solver, const scalar *u) {
  for (size_t i = 0; i < extent_of(solver); ++i)
    solver->embedded[i] = solver->result[i] - solver->embedded[i];
  return noisy_norm_in_step(solver, state_from_space(solver, solver->embedded), u,
                            REAL_EPSILON / 4);
}

/* p(s) - p(0) in one component of the last forcing. */
static inline scalar forcing_change(const merk_solver *solver, size_t i, real s) {
  scalar change = 0;
  for (int d = method_of(solver).piece_terms - 1; d > 0; --d)
    change = s * (change + solver->pieces->forcing[d][i]);
  return change;
}

/* Finds the witness less the last forcing at its node, and returns the size of that. */
static double find_mismatch(merk_solver *solver, const scalar *u, const scalar *witness,
                            real node) {
  scalar *restrict const mismatch = solver->estimate.mismatch;
  for (size_t i = 0; i < extent_of(solver); ++i) {
    const scalar all = witness[i] - solver->slow[i] - forcing_change(solver, i, node);
    mismatch[i] = magnitude(all) < MISMATCH_NOISE * magnitude(witness[i]) ? 0 : all;
  }
  return norm_in_step(solver, rate_from_space(solver, mismatch), u);
}

/* The size of the part of it that the step is blind to. */
static double blind_mismatch(merk_solver *solver, const scalar *u, const scalar *witness,
                             real node) {
  scalar *restrict const blind = solver->estimate.kick;
  for (size_t i = 0; i < extent_of(solver); ++i) {
    const real size = magnitude(solver->estimate.mismatch[i]);
    const real variation =
        magnitude(witness[i] - solver->slow[i]) + magnitude(forcing_change(solver, i, node / 2));
    blind[i] = (real)blind_share((double)size, (double)variation) * solver->estimate.mismatch[i];
  }
  return norm_in_step(solver, rate_from_space(solver, blind), u);
}

/* What L's decay leaves of the mismatch, in tolerances: as a kick where the first fast problem
 * starts, which an oscillation keeps, and as its forcing, which a stiff component follows. */
static double damped_mismatch(merk_solver *solver, double H, const scalar *u) {
  scalar *const forcing = solver->estimate.mismatch, *const damped = solver->estimate.damped;
  change_over(solver, MISMATCH_WEIGHT * H, forcing, solver->estimate.kick);
  for (size_t i = 0; i < extent_of(solver); ++i)
    forcing[i] /= 2;
  if (solve_first_leg(solver, H, solver->estimate.kick, forcing, damped) != MERK_OK)
    return HUGE_VAL;
  return norm_in_step(solver, state_from_space(solver, damped), u);
}

/* Raises estimates 2 and 3 to what one witness shows. */
static int hear_witness(merk_solver *solver, double H, const scalar *u, const scalar *witness,
                        double node, step_error *error) {
  const int status = learn_spectrum(solver);
  if (status != MERK_OK)
    return status;
  const double mismatch = find_mismatch(solver, u, witness, (real)node);
  if (!(mismatch <= DBL_MAX))
    return MERK_ERROR_NOT_FINITE;
  const int turns = fabs(H) * solver->bounds.frequency > LEAST_TURN;
  const double blind = turns ? blind_mismatch(solver, u, witness, (real)node) : 0;
  const step_error seen = weigh_witness(&solver->control, fabs(H), mismatch, blind);

  double left = 1;
  if (may_be_damped(*error, seen, fabs(H) * solver->bounds.radius))
    left = smaller(damped_mismatch(solver, H, u) / seen.mismatch, 1);
  if (left < 1 && node == 1)
    error->mismatch = larger(
        pinned_error(solver, H, u, solver->estimate.damped, left * seen.mismatch), error->mismatch);
  count_witness(error, seen, left);
  return settle(solver, MERK_OK);
}

/* Calls N at s on the step's trajectory, into the embedded solution's place, as a witness. */
static int call_witness(merk_solver *solver, trajectory path, const scalar *u, double s,
                        step_error *error) {
  const scalar *const y = vector_at(solver, &path, s);
  const int status = evaluate_slow(solver, time_at(&path, s), y, solver->embedded);
  return status == MERK_OK ? hear_witness(solver, path.H, u, solver->embedded, s, error) : status;
}

static int hear_off_beat(merk_solver *solver, trajectory path, const scalar *u, step_error *error) {
  int status = MERK_OK;
  for (int k = 0; k < FIRST_WITNESSES && status == MERK_OK; ++k)
    status = call_witness(solver, path, u, OFF_BEAT_NODES[k], error);
  return status;
}

/* The method's own witness. It comes last, as the next step may start from it. */
static int hear_own_witness(merk_solver *solver, trajectory path, const scalar *u,
                            step_error *error) {
  const method_traits method = method_of(solver);
  return method.witness_is_next
             ? call_witness(solver, path, u, 1, error)
             : hear_witness(solver, path.H, u, solver->witness, method.witness_node, error);
}

/* Calls N wherever its formulas may hold a pulse that the step's nodes have missed. */
static int hear_pulses(merk_solver *solver, trajectory path, const scalar *u, step_error *error) {
  const step_in_view step = {INPUTS_OF(&solver->options),
                             path.t,
                             path.H,
                             solver->earliest,
                             solver->latest,
                             u,
                             solver->trial,
                             solver,
                             &path};
  int status = MERK_OK;
  for (int part = first_unknown_part(&solver->ahead, &step);
       part < PART_COUNT && status == MERK_OK && largest_error(*error) <= 1; ++part) {
    path.visited = 0;
    const double s = find_pulse(&step, part);
    path.visited = 0;
    if (s == STEP_TOO_LONG)
      error->mismatch = HUGE_VAL;
    else if (s != NO_PULSE)
      status = call_witness(solver, path, u, s, error);
  }
  return status;
}

/* Of the step in solver->trial. */
static int estimate_error(merk_solver *solver, const trajectory *path, const scalar *u,
                          step_error *error) {
  const method_traits method = method_of(solver);
  error->embedded = embedded_error(solver, u);
  if (error->embedded <= 1)
    error->embedded = larger(keep_rest(solver, path->t_next, u), error->embedded);
  if (error->embedded > 1)
    return MERK_OK;
  error->mismatch = unseen_error(solver, path->H, u);
  if (!method.witness_is_next && fabs(path->H) * solver->bounds.radius > LEAST_DECAY)
    error->mismatch = larger(pinned_error(solver, path->H, u, solver->embedded, error->embedded),
                             error->mismatch);
  const controller *const control = &solver->control;
  int status = control->is_first ? hear_off_beat(solver, *path, u, error) : MERK_OK;
  if (status == MERK_OK)
    status = hear_pulses(solver, *path, u, error);
  if (status == MERK_OK)
    status = hear_own_witness(solver, *path, u, error);
  if (status != MERK_OK || !may_be_lucky(control, *error, fabs(path->H), solver->bounds.frequency))
    return status;
  status = hear_off_beat(solver, *path, u, error);
  return status == MERK_OK ? hear_own_witness(solver, *path, u, error) : status;
}
