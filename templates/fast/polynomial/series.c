/* ---- Polynomial: one series, and whether its sum can be trusted ---- */

/* A shorter interval, times the length of a segment, would only scale the terms badly. */
#define LEAST_ARGUMENT (sizeof(real) < sizeof(double) ? 0.02 : 1e-6)
/* A sum whose terms are this much larger than itself is as good as round-off lets any be. */
#define MILD_CANCELLATION 64.0
/* Past this argument, a high order of extrapolation would stir up the rough modes too much. */
#define LONG_SERIES 150.0
/* Relative. A state far below atol must still grow or decay as it should. */
#define LEAST_ACCURACY 1e-4
/* In one component, the cancellation that a change of sign would seldom cause. */
#define DEEP_CANCELLATION 1e4

typedef struct {
  int is_finite, is_good;
  int was_small; /* just before it ceased to be finite */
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
  if (degree > 0.85 * so_far->last)
    verdict.factor = smaller(verdict.factor, 1);
  return verdict;
}

/* The same for a component that has decayed far below the others, and is still to be resolved. */
static series_verdict judge_components(series_verdict verdict, const convergence *so_far,
                                       double rtol) {
  const double cancellation = so_far->mass * so_far->exposure;
  const double limit = larger(DEEP_CANCELLATION, rtol / (double)REAL_EPSILON);
  verdict.is_good &= cancellation <= limit;
  if (cancellation > DEEP_CANCELLATION / 10)
    verdict.factor = smaller(larger(0.25, 0.9 * log(limit) / log(cancellation)), verdict.factor);
  return verdict;
}

/* Until the first pass has measured anything, it goes by the coefficients alone. */
static convergence convergence_for(const merk_solver *solver, const recurrence *series, double part,
                                   double x) {
  const series_problem *const problem = series->problem;
  const double asked = solver->options.fast_tolerance;
  convergence made = {
      .a = coefficients_of(solver, problem->count - 1), .growth = 1, .roughness = -1};
  made.last = series->last;
  made.least = (int)larger(falling_degree(x, series->turns), problem->terms + 1);
  made.relative = LEAST_ACCURACY;
  if (solver->run.adapts) {
    /* The solves' errors tend to have one sign, so their share shrinks as the steps become many. */
    made.share = part * smaller(0.05, 0.25 * fabs(problem->H) / solver->run.elapsed);
  } else {
    /* A short series gains two more digits from one more term. */
    const double unasked = x < 1 ? 1e-13 : 1e-11;
    made.relative = smaller(part * (asked > 0 ? asked : unasked) / 2, made.relative);
  }
  /* Without a tolerance, a small rough component could hide behind a large smooth one. */
  if (!series->turns && (solver->run.adapts || asked > 0))
    made.order = x < LONG_SERIES ? HIGHEST_DIFFERENCE : 3;
  return made;
}

/* Solves a segment by one series. */
static series_verdict try_series(merk_solver *solver, const series_problem *problem, interval along,
                                 int is_rough) {
  const double part = problem->nodes[problem->count - 1] - problem->origin;
  const double time = part * fabs(problem->H);
  along.radius = larger(along.radius, LEAST_ARGUMENT / time);
  recurrence series = recurrence_for(problem, along);
  weigh_terms(solver, &series);
  const double x = time * fabs(series.half_length);
  convergence so_far = convergence_for(solver, &series, part, x);
  if (is_rough)
    so_far.order = 0;

  while (series.degree + 2 < series.last) {
    const pass_plan plan = plan_pass(&so_far, series.degree);
    const double rest = rest_after(&so_far, series.degree + plan.count, so_far.order);
    const series_sizes sizes = extend_series(solver, &series, plan);
    if (!(sizes.term + sizes.sum + sizes.start <= DBL_MAX))
      return (series_verdict){
          .was_small = larger(so_far.size, sizes.start) < cbrt((double)REAL_MAX), .factor = 0.25};
    if (plan.closes)
      note_sum(&so_far, plan, &sizes, solver->options.rtol);
    note_terms(&so_far, series.degree, plan.count, sizes.term);
    if (plan.extrapolates && !(rest * so_far.roughness <= 1))
      return (series_verdict){.is_finite = 1, .was_rough = 1};
    const int ends = so_far.size == 0 || may_end(&so_far, series.degree, so_far.size);
    if (plan.extrapolates || (plan.closes && ends)) {
      const series_verdict verdict =
          judge_series(&so_far, series.degree, sizes.sum, so_far.tolerance / part, x <= 1);
      return x <= 1 ? verdict : judge_components(verdict, &so_far, solver->options.rtol);
    }
  }
  return (series_verdict){.is_finite = 1, .factor = 0.4};
}
