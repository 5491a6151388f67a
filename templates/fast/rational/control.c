/* @needs operators */
/* ---- Rational: the choice of poles and intervals for a step ---- */

/* A spectrum that needs more intervals than this, each with tau |L| below it, is another kernel's.
 */
#define FEW_INTERVALS 64.0

/* The error that a solve may make, as a share of the state. */
static double allowed_error(const merk_solver *solver) {
  const merk_options *const options = &solver->options;
  const double fixed = options->fast_tolerance > 0 ? options->fast_tolerance : 1e-11;
  const double allowed = solver->run.adapts ? 0.05 * relative_tolerance(solver) : fixed;
  return larger(allowed, larger(1e-12, (double)REAL_EPSILON));
}

/* The size below which a component's error is judged as absolute. */
static double small_size(const merk_solver *solver, size_t component) {
  const double atol = solver->atol ? (double)solver->atol[component] : solver->options.atol;
  return solver->run.adapts ? 0.05 * atol / allowed_error(solver) + (double)REAL_MIN : 1;
}

/* The quickest set whose region holds tau L; NULL if there is none. */
static const pole_set *set_for(merk_solver *solver, double tau) {
  const pole_set *const coarse = &POLE_SETS[COARSE_SET], *const fine = &POLE_SETS[FINE_SET];
  const double factor = error_factor(solver, NARROW_REGION, tau);
  if (isinf(factor))
    return isinf(error_factor(solver, WIDE_REGION, tau)) ? NULL : &POLE_SETS[WIDE_SET];
  /* Errors spread from the largest components to the smallest. */
  const double reach = small_size(solver, 0) / larger(solver->run.first_size, 1);
  const double allowed = allowed_error(solver) * (solver->run.adapts ? smaller(reach, 1) : 1);
  const int is_quicker = group_count(coarse->count) < group_count(fine->count);
  return is_quicker && !solver->atol && coarse->error * factor <= allowed ? coarse : fine;
}

/* How often a solution must be refined; negative if that would not converge. */
static int refinements_for(const merk_solver *solver, double tau) {
  const double round_off = solve_round_off(solver, tau);
  if (!(round_off < 0.01 && tau * solver->rational.norm < 1e100))
    return -1;
  const double allowed = allowed_error(solver);
  return round_off <= allowed ? 0 : (int)(log(allowed) / log(round_off));
}

static int rational_prepare(merk_solver *solver, double H) {
  rational_state *const kernel = &solver->rational;
  if (!kernel->has_read_L) {
    kernel->norm = read_system(solver);
    kernel->has_read_L = 1;
    kernel->range_count = 0;
    kernel->H = kernel->allowed = 0;
  }
  if (kernel->norm > DBL_MAX)
    return MERK_ERROR_NOT_FINITE;
  const double allowed = allowed_error(solver);
  if (H == kernel->H && allowed == kernel->allowed && kernel->least_intervals == kernel->cut_for)
    return MERK_OK;
  kernel->allowed = 0;
  kernel->intervals = kernel->cut_for = kernel->least_intervals;
  while (refinements_for(solver, fabs(H) / kernel->intervals) < 0 &&
         kernel->intervals < MAX_SUBSTEPS)
    kernel->intervals *= 2;
  if (kernel->intervals >= MAX_SUBSTEPS)
    return MERK_ERROR_TOO_STIFF;
  const double fewest = kernel->intervals;
  while (!(kernel->set = set_for(solver, H / kernel->intervals)) &&
         kernel->intervals < MAX_SUBSTEPS)
    kernel->intervals = ceil(1.4 * kernel->intervals);
  const double tau = fabs(H) / kernel->intervals;
  const int is_slow =
      kernel->intervals > larger(FEW_INTERVALS, fewest) && tau * kernel->norm < FEW_INTERVALS;
  if (!kernel->set || (is_slow && REFUSES_SLOW_SPECTRA))
    return MERK_ERROR_SPECTRUM;
  kernel->refinements = refinements_for(solver, tau);
  for (int k = 0; k < kernel->factor_count; ++k)
    kernel->factors[k].tau = 0;
  kernel->H = H;
  kernel->allowed = allowed;
  return MERK_OK;
}

/* Where factors cost more than a step's solves, H changes less often. */
static double rational_rung(const merk_solver *solver, double length) {
  const double last = fabs(solver->rational.H);
  if (last == 0 || factors_are_cheap(solver))
    return length;
  if (length < last)
    return 0.9 * length;
  return length < 1.3 * last ? last : length;
}

/* The most by which the step has shrunk a run of rows; a single one might only be crossing zero.
 * A row that no other feeds ends its run. */
static double deepest_decay(const merk_solver *solver) {
  enum { LONGEST_RUN = 64 };
  const band_matrix *const band = &solver->system;
  const size_t n = dimension_of(solver);
  double deepest = 1, before = 0, after = 0;
  for (size_t i = 0; i < n; ++i) {
    const size_t own = component_of(band, i);
    before = larger(before, (double)magnitude(solver->pieces[0].start[own]));
    after = larger(after, (double)magnitude(solver->trial[own]));
    if ((n - 1 - i) % LONGEST_RUN == 0 || moduli_off_diagonal(band_row(band, i)) == 0) {
      deepest = larger(deepest, before / (after + small_size(solver, own)));
      before = after = 0;
    }
  }
  return smaller(deepest, DBL_MAX);
}

/* An error is a share of where an interval starts, so a deep decay is taken in several. */
static int rational_judge(merk_solver *solver, double H) {
  rational_state *const kernel = &solver->rational;
  const double decay_in_one = larger(kernel->allowed / kernel->set->error, 25);
  const int is_small = !solver->atol && kernel->start_size <= decay_in_one * small_size(solver, 0);
  const double needed =
      is_small ? 1 : larger(ceil(log(deepest_decay(solver)) / log(decay_in_one)), 1);
  (void)H;
  kernel->least_intervals = needed;
  kernel->start_size = 0;
  return needed > kernel->intervals ? TAKE_AGAIN : MERK_OK;
}

static int rational_is_judged(const merk_solver *solver) {
  (void)solver;
  return 1;
}

static int rational_restart(merk_solver *solver) {
  solver->rational.least_intervals = 1;
  return MERK_OK;
}

static void rational_reset(merk_solver *solver) {
  solver->rational.has_read_L = 0;
}

static int rational_renew(merk_solver *solver) {
  rational_reset(solver);
  return MERK_OK;
}

/* The solves beyond one that each leg of a step of H takes; endless if it cannot serve L. */
static double further_solves(merk_solver *solver, double H) {
  if (rational_prepare(solver, H) != MERK_OK)
    return HUGE_VAL;
  return solver->rational.intervals * (1 + solver->rational.refinements) - 1;
}
