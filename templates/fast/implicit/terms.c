/* @needs operators */
/* ---- Implicit solves: the series of a fast problem ----
 *
 * The change z of a fast problem is the sum of a_k L_k(s / gamma), with Laguerre's polynomials. If
 * the forcing has the terms p_k in that series, and tau = gamma H, then
 *
 *   (M - tau L) a_k = tau p_k - M (a_0 + ... + a_(k-1)). */

/* `term` holds p_0, but for a `slope` that may be NULL, and becomes a_0. */
static inline void solve_first_term(merk_solver *solver, const scalar *slope, scalar *restrict rest,
                                    scalar *restrict term) {
  const real tau = (real)solver->implicit.tau;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    term[i] = tau * (slope ? term[i] + slope[i] : term[i]);
  solve_system(solver, term);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    rest[i] = 0;
  subtract_mass(solver, term, rest);
}

/* `term` holds p_k, if the forcing has one, and becomes a_k. */
static inline void solve_next_term(merk_solver *solver, int is_forced, scalar *restrict rest,
                                   scalar *restrict term) {
  const real tau = (real)solver->implicit.tau;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    term[i] = is_forced ? rest[i] + tau * term[i] : rest[i];
  solve_system(solver, term);
  subtract_mass(solver, term, rest);
}

/* One term is enough to show what L's decay leaves of a start and a constant forcing. */
static inline void solve_roughly(merk_solver *solver, const scalar *start, const scalar *forcing,
                                 scalar *out) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    out[i] = start[i] + (real)solver->implicit.tau * forcing[i];
  solve_system(solver, out);
}

/* A MERB method's embedding may lie two orders below it, and so far overstates its error. Only a
 * share of that difference counts, unless the last term shows more: the series' own error. */
static inline void sharpen_embedded(merk_solver *solver, const scalar *restrict result) {
  const real share = method_of(solver).linearises ? (real)EMBEDDED_SHARE : 1;
  const scalar *restrict const last = solver->implicit.terms[LAST_TERMS - 1];
  scalar *restrict const embedded = solver->embedded;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const scalar outer = share * (result[i] - embedded[i]), inner = (real)LAST_TERM_SHARE * last[i];
    embedded[i] = result[i] - (magnitude(inner) > magnitude(outer) ? inner : outer);
  }
}

/* The terms miss the start by their sum. That belongs to modes which decay at about this rate in s.
 */
static double rate_of_rest(merk_solver *solver) {
  const implicit_state *const state = &solver->implicit;
  clear_state(solver, state->inside);
  for (int j = 0; j < LAST_TERMS; ++j)
    for (size_t i = 0; i < dimension_of(solver); ++i)
      state->inside[i] += state->terms[j][i];
  const double last = size_in_tolerances(solver, state->terms[LAST_TERMS - 1], solver->trial);
  return smaller(size_in_tolerances(solver, state->inside, solver->trial) / (GAMMA * last), 1e300);
}

static const scalar *implicit_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  implicit_state *const state = &solver->implicit;
  (void)k;
  if (!path->visited)
    state->rest_rate = rate_of_rest(solver);
  const double fading = (1 - along) * exp(-along * state->rest_rate);
  scalar *restrict const y = state->inside;
  clear_state(solver, y);
  double weight = 1, before = 0;
  for (int j = 0; j < LAST_TERMS; ++j) {
    for (size_t i = 0; i < dimension_of(solver); ++i)
      y[i] += (real)(weight - fading) * state->terms[j][i];
    const double next = ((2 * j + 1 - along / GAMMA) * weight - j * before) / (j + 1);
    before = weight;
    weight = next;
  }
  for (size_t i = 0; i < dimension_of(solver); ++i)
    y[i] += solver->pieces->start[i];
  return y;
}
