/* ---- Polynomial: the recurrence ---- */

typedef struct {
  const series_problem *problem;
  int turns;                     /* the interval is imaginary, and the terms are i^j T_j(X) Y */
  wide centre;                   /* X = (M - centre) / half_length */
  double half_length;            /* it has the sign of H */
  int degree;                    /* of the last term so far */
  int last;                      /* degree for which there are coefficients */
  wide powers[2][FORCING_TERMS]; /* the rows of the last two terms that stand for s^k */
  wide phase[SERIES_NODES];      /* each node's factor on its coefficients */
  int summed[SERIES_NODES];      /* the last term that is in its sum */
} recurrence;

static double half_length_of(interval along) {
  return along.kind == ALONG_TURNING ? along.radius : along.radius / 2;
}

static recurrence recurrence_for(const series_problem *problem, interval along) {
  const interval_kind kind = along.kind;
  recurrence made = {.problem = problem, .turns = kind != ALONG_DECAY};
  made.half_length = copysign(half_length_of(along), problem->H);
  made.centre = kind == ALONG_DECAY ? -made.half_length : 0;
#if WITH_COMPLEX
  if (kind == ALONG_CLOCKWISE || kind == ALONG_ANTICLOCKWISE)
    made.centre = (kind == ALONG_CLOCKWISE ? -made.half_length : made.half_length) * (wide)I;
#endif
  for (int k = 0; k < problem->terms; ++k)
    made.powers[0][k] = k ? made.powers[0][k - 1] * problem->origin : 1;
  return made;
}

/* Coefficients for each node. They hold a series long enough to cross a 1-D grid many times, but
 * not so long that its round-off would matter. */
static int series_capacity(const merk_solver *solver) {
  const int most = sizeof(real) < sizeof(double) ? 512 : 8192;
#if WITH_REDUCTION
  (void)solver;
  return most;
#else
  return (int)smaller(256 + 32 * (double)dimension_of(solver), most);
#endif
}

static double *coefficients_of(const merk_solver *solver, int node) {
  return solver->coefficients + (size_t)node * (size_t)series_capacity(solver);
}

/* Works out each node's coefficients. */
static void weigh_terms(merk_solver *solver, recurrence *series) {
  const series_problem *const problem = series->problem;
  for (int node = problem->count - 1; node >= 0; --node) {
    const double time = (problem->nodes[node] - problem->origin) * problem->H;
    const double x = time * series->half_length;
    if (series->last == 0)
      series->last = (int)smaller(last_degree(x, series->turns), series_capacity(solver) - 1);
    bessel_coefficients(x, series->turns, series->last, coefficients_of(solver, node));
#if WITH_COMPLEX
    series->phase[node] = series->turns ? cexp(time * series->centre) : 1;
#else
    series->phase[node] = 1;
#endif
  }
}

/* The factors with which a node's sum takes those of the last `count` terms that it lacks. */
static scalar *catch_up(const merk_solver *solver, recurrence *series, int node, int count,
                        scalar *take) {
  const double *const a = coefficients_of(solver, node);
  for (int k = 0, j = series->degree - count + 1; k < count; ++k, ++j)
    take[k] = j > series->summed[node] ? (scalar)(series->phase[node] * a[j]) : 0;
  series->summed[node] = series->degree;
  return series->problem->values[node];
}

static void plan_level(const merk_solver *solver, recurrence *series, int closes,
                       series_level *at) {
  const series_problem *const problem = series->problem;
  const int j = ++series->degree;
  const double scale = (j == 1 ? 1 : 2) / series->half_length, sign = series->turns ? 1 : -1;
  const wide *const before = series->powers[(j + 1) % 2];
  wide *const powers = series->powers[j % 2];
  at->scale = (real)scale;
  at->sign = (real)sign;
  at->shift = (scalar)(-scale * series->centre);
  for (int k = 0; k < problem->terms; ++k) {
    const wide derivative = k ? before[k - 1] * (k / problem->H) : 0;
    at->weight[k] = (scalar)(scale * before[k]);
    /* The quotient is exact, which keeps T_j(1) = 1. */
    powers[k] = scale * derivative + sign * powers[k] -
                series->centre / series->half_length * (j == 1 ? 1 : 2) * before[k];
  }

  at->sum = j > 1 && j % 3 < problem->count ? catch_up(solver, series, j % 3, 3, at->take) : NULL;
  at->extra_count = 0;
  for (int node = 0; node < problem->count; ++node) {
    const int may_lack = closes ? 0 : node == (j + 1) % 3 ? 2 : 1;
    if (j - series->summed[node] > may_lack) {
      at->extras[at->extra_count].sum =
          catch_up(solver, series, node, 2, at->extras[at->extra_count].take);
      ++at->extra_count;
    }
  }
}

/* Moves the coefficients after `degree` on to the last `count` up to it, by Newton's formula for
 * the polynomial through those terms. */
static void extrapolate_rest(double *a, int degree, int last, int count) {
  double weights[HIGHEST_DIFFERENCE] = {0}; /* of each backward difference */
  for (int j = last; j > degree; --j)
    for (int order = 0; order < count; ++order)
      weights[order] += order ? weights[order - 1] : a[j];
  for (int order = 0; order < count; ++order)
    for (int back = 0; back <= order; ++back)
      a[degree - back] += weights[order] * difference_weight(order, back);
}

static series_sizes extend_series(merk_solver *solver, recurrence *series, pass_plan plan) {
  const series_problem *const problem = series->problem;
  series_pass pass;
  pass.problem = problem;
  pass.first = series->degree + 1;
  pass.plan = plan;
  for (int node = 0; plan.extrapolates && node < problem->count; ++node)
    extrapolate_rest(coefficients_of(solver, node), series->degree + plan.count, series->last,
                     plan.differences);
  for (int k = 0; k < problem->terms; ++k)
    pass.forcing[k] = k ? problem->forcing[k] : solver->slope;
  for (int k = 0; k < plan.count; ++k) {
    series_level *const at = &pass.levels[k];
    plan_level(solver, series, plan.closes && k == plan.count - 1, at);
    pick_loops(problem->terms, at);
    at->forcing = pass.forcing;
    if (series->degree == 1) {
      at->loop = find_slope;
      at->forcing = problem->forcing;
    }
  }
  return run_pass(solver, &pass);
}
