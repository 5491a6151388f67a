/* ---- Polynomial: one series, and whether its sum can be trusted ---- */

/* A shorter interval, times the length of a segment, would only scale the terms badly. */
#define LEAST_ARGUMENT 0.02
/* A sum whose terms are this much larger than itself is as good as round-off lets any be. */
#define MILD_CANCELLATION 64.0
/* Past this argument, a high order of extrapolation would stir up the rough modes too much. */
#define LONG_SERIES 150.0

typedef struct {
  int is_finite, is_good;
  int was_rough; /* it was extrapolated, and should not have been */
  double factor; /* by which the segment should be longer */
} series_verdict;

/* Round-off is in proportion to the mass, whose logarithm is in proportion to the segment. */
static series_verdict judge_series(const convergence *so_far, int degree, double sum,
                                   double allowed, int is_short) {
  const double least = (double)REAL_MIN / (double)REAL_EPSILON;
  /* No shorter segment would help a sum that is small because it passes through zero. */
  const double size = larger(is_short ? so_far->scale : sum, least);
  const double cancellation = so_far->mass / size;
  const double limit = larger(MILD_CANCELLATION, allowed / (4 * (double)REAL_EPSILON * size));
  series_verdict verdict = {.is_finite = 1, .is_good = cancellation <= limit, .factor = 2};
  if (cancellation > 2)
    verdict.factor = larger(0.25, smaller(0.8 * log(limit) / log(cancellation), 2));
  if (so_far->a[degree + 1] < 1e-24)
    verdict.factor = smaller(verdict.factor, 1);
  return verdict;
}

/* The part of the tolerance that an adaptive step's solves may use. Their errors tend to have one
 * sign, so it shrinks as the steps become many. 0 for a fixed step. */
static double series_share(const merk_solver *solver, double H) {
  return solver->past.adapts ? smaller(0.05, 0.25 * fabs(H) / solver->past.elapsed) : 0;
}

/* Solves a segment by one series. */
static series_verdict sum_series(merk_solver *solver, const series_problem *problem, interval along,
                                 int may_extrapolate_rest) {
  const double part = problem->nodes[problem->count - 1] - problem->origin;
  const double time = part * fabs(problem->H), share = part * series_share(solver, problem->H);
  const double asked = solver->options.fast_tolerance, accuracy = asked > 0 ? asked : 1e-11;
  along.radius = larger(along.radius, LEAST_ARGUMENT / time);
  recurrence series = recurrence_for(problem, along);
  const double x = time * fabs(series.half_length);
  weigh_terms(solver, &series);

  /* Until the first pass has measured anything, it goes by the coefficients alone. */
  convergence so_far = {.a = coefficients_of(solver, problem->count - 1), .growth = 1};
  so_far.last = series.last;
  so_far.least = (int)larger(falling_degree(x, series.turns), problem->terms + 1);
  so_far.relative = share > 0 ? 1e-4 : smaller(part * accuracy / 2, 1e-4);
  so_far.roughness = -1;
  /* Without a tolerance, a small rough component could hide behind a large smooth one. */
  if (may_extrapolate_rest && !series.turns && (share > 0 || asked > 0))
    so_far.order = x < LONG_SERIES ? HIGHEST_DIFFERENCE : 3;
  for (double start = 0;;) {
    const pass_plan plan = plan_pass(&so_far, series.degree);
    const series_sizes sizes = extend_series(solver, &series, plan);
    if (!(sizes.term + sizes.sum + sizes.start <= DBL_MAX))
      return (series_verdict){.factor = 0.25};
    start = larger(start, sizes.start);
    if (plan.closes)
      so_far.scale = larger(start, sizes.sum);
    note_pass(&so_far, series.degree, plan.count, sizes.term);
    if (!plan.closes)
      continue;

    const double tolerance = sizes.relative > 0 ? sizes.term / sizes.relative : 0;
    const double allowed = share > 0 ? share * tolerance : so_far.relative * sizes.sum;
    so_far.allowed = smaller(allowed, so_far.relative * so_far.scale);
    if (plan.differences) {
      const double limit = so_far.relative * (share > 0 ? so_far.scale : sizes.sum) + DBL_MIN;
      so_far.roughness = larger(so_far.roughness, sizes.rough / limit);
      so_far.roughness = larger(so_far.roughness, share > 0 ? sizes.rough_relative / share : 0);
    }
    if (plan.extrapolates && !may_extrapolate(&so_far, series.degree, so_far.roughness))
      return (series_verdict){.is_finite = 1, .was_rough = 1, .factor = 1};
    if (plan.extrapolates || so_far.size == 0 || may_end(&so_far, series.degree, so_far.size))
      return judge_series(&so_far, series.degree, sizes.sum, allowed / part, x <= 1);
    if (series.degree + 2 >= series.last)
      return (series_verdict){.is_finite = 1, .factor = 0.4};
  }
}
