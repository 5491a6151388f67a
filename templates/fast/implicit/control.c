/* @needs operators */
/* ---- Implicit solves: keeping the factors ---- */

static void reserve_implicit(merk_solver *solver, arena *memory) {
  implicit_state *const state = &solver->implicit;
  for (int k = 0; k < MOST_TERMS; ++k)
    state->terms[k] = reserve_state(solver, memory);
  state->rest = reserve_state(solver, memory);
  state->slope = reserve_state(solver, memory);
  state->inside = reserve_state(solver, memory);
}

static void implicit_reset(merk_solver *solver) {
  solver->implicit.knows_L = 0;
}

/* The steps follow any oscillation that they keep, so the controller need not watch for one. */
static int implicit_renew(merk_solver *solver) {
  const double radius = relative_to_mass(solver, take_in_system(solver));
  solver->bounds = (spectrum){.radius = radius};
  solver->spectrum_known = solver->implicit.knows_L = 1;
  solver->implicit.tau = NAN;
  return radius <= DBL_MAX ? MERK_OK : MERK_ERROR_NOT_FINITE;
}

static int implicit_restart(merk_solver *solver) {
  if (solver->implicit.knows_L)
    return MERK_OK;
  const int status = implicit_renew(solver);
#if WITH_MASS
  if (status == MERK_OK && !mass_is_regular(solver)) {
    solver->implicit.knows_L = 0;
    return MERK_ERROR_SINGULAR;
  }
#endif
  return status;
}

/* A constant L is factored only when H changes, so H keeps to a ladder. */
static double implicit_rung(const merk_solver *solver, double length) {
  /* @tuned implicit_rungs */
  (void)solver;
  return smaller(exp2(floor(IMPLICIT_RUNGS * log2(length)) / IMPLICIT_RUNGS), length);
}

static int implicit_prepare(merk_solver *solver, double H) {
  implicit_state *const state = &solver->implicit;
  if (state->tau == GAMMA * H)
    return MERK_OK;
  const int status = factor_system(solver, GAMMA * H);
  state->tau = status == MERK_OK ? GAMMA * H : (double)NAN;
  return status;
}

/* How many times as long the last step could have been with exact solves, for which only the
 * forcing's highest term counts, and not the series'. */
static double gain_of_exact_solves(merk_solver *solver) {
  const implicit_state *const state = &solver->implicit;
  const int degree = method_of(solver).piece_terms - 1;
  double forced = fabs(state->tau);
  for (int k = 1; k <= degree; ++k)
    forced *= k * GAMMA;
  forced *= size_in_tolerances(solver, solver->pieces->forcing[degree], solver->trial);
  const double last = size_in_tolerances(solver, state->terms[LAST_TERMS - 1], solver->trial);
  return pow(last / (forced + DBL_MIN), 1.0 / (LAST_TERMS - 1));
}
