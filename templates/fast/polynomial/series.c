/* ---- Polynomial: how far a series must go, and whether its sum can be trusted ---- */

/* A shorter interval, times the length of a segment, would only scale the terms badly. */
#define LEAST_ARGUMENT 0.02
/* A sum whose terms are this much larger than itself is as good as round-off lets any be. */
#define MILD_CANCELLATION 64.0

typedef struct {
  const double *a; /* the last node's coefficients */
  int least, last; /* degrees at which the series may end */
  double size;     /* of the largest vector so far ... */
  double growth;   /* ... and its factor from one level to the next */
  double mass;     /* the sum of the terms' sizes */
  double scale;    /* the largest of the start and the sum */
  double relative; /* what the rest of the coefficients may add up to ... */
  double allowed;  /* ... and the rest of the terms */
} convergence;

/* Whether the series could end at `degree`, if its vectors then have this size. */
static int may_end(const convergence *so_far, int degree, double size) {
  if (degree < so_far->least || degree + 2 > so_far->last)
    return 0;
  const double next = so_far->a[degree + 1] * so_far->growth;
  const double ratio = so_far->a[degree + 2] / so_far->a[degree + 1] * so_far->growth;
  const double rest = ratio < 1 ? next / (1 - ratio) : HUGE_VAL, noise = (double)REAL_EPSILON / 16;
  if (rest <= noise && rest * size <= noise * larger(so_far->mass, so_far->scale))
    return 1;
  return rest <= so_far->relative && rest * size <= so_far->allowed;
}

/* The levels from `degree` to where the series is likely to end, or more than a pass holds. */
static int levels_to_go(const convergence *so_far, int degree) {
  double size = so_far->size;
  int count = 1;
  for (; count <= LEVELS_IN_A_PASS && degree + count + 2 < so_far->last; ++count) {
    size *= so_far->growth;
    if (may_end(so_far, degree + count, size))
      break;
  }
  return count;
}

/* Takes in a pass of `count` levels that ended at `degree` with vectors of this size. */
static void note_pass(convergence *so_far, int degree, int count, double size, int terms) {
  const double before = degree > count ? so_far->size : so_far->scale;
  const double seen = size > before && before > 0 ? pow(size / before, 1.0 / count) : 1;
  so_far->size = size = larger(size, so_far->size);
  for (int j = degree; j > degree - count; --j) {
    so_far->mass += fabs(so_far->a[j]) * size;
    size /= seen;
  }
  /* At the eigenvalue 0 the vectors grow as a power of the degree. */
  so_far->growth = degree > count ? seen : 1 + 2.0 * terms / degree;
}

typedef struct {
  int is_finite, is_good;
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
  series_verdict verdict = {1, cancellation <= limit, 2};
  if (cancellation > 2)
    verdict.factor = larger(0.25, smaller(0.8 * log(limit) / log(cancellation), 2));
  if (so_far->a[degree] < 1e-24)
    verdict.factor = smaller(verdict.factor, 1);
  return verdict;
}

/* The part of the tolerance that an adaptive step's solves may use. Their errors tend to have one
 * sign, so it shrinks as the steps become many. 0 for a fixed step. */
static double series_share(const merk_solver *solver, double H) {
  return solver->past.adapts ? smaller(0.05, 0.25 * fabs(H) / solver->past.elapsed) : 0;
}

/* Solves a segment by one series. */
static series_verdict sum_series(merk_solver *solver, const series_problem *problem,
                                 interval along) {
  const double part = problem->nodes[problem->count - 1] - problem->origin;
  const double time = part * fabs(problem->H), share = part * series_share(solver, problem->H);
  const double accuracy =
      solver->options.fast_tolerance > 0 ? solver->options.fast_tolerance : 1e-11;
  along.radius = larger(along.radius, LEAST_ARGUMENT / time);
  recurrence series = recurrence_for(problem, along);
  const double x = time * fabs(series.half_length);
  weigh_terms(solver, &series);

  /* Until the first pass has measured anything, it goes by the coefficients alone. */
  convergence so_far = {.a = coefficients_of(solver, problem->count - 1), .growth = 1};
  so_far.last = series.last;
  so_far.least = (int)larger(falling_degree(x, series.turns), problem->terms + 1);
  so_far.relative = share > 0 ? 1e-4 : smaller(part * accuracy / 2, 1e-4);
  for (double start = 0;;) {
    const int wanted = levels_to_go(&so_far, series.degree);
    const int count = wanted < LEVELS_IN_A_PASS ? wanted : LEVELS_IN_A_PASS;
    const int closes = series.degree == 0 || count == wanted;
    const series_sizes sizes = extend_series(solver, &series, count, closes);
    if (!(sizes.term + sizes.sum + sizes.start <= DBL_MAX))
      return (series_verdict){0, 0, 0.25};
    start = larger(start, sizes.start);
    if (closes)
      so_far.scale = larger(start, sizes.sum);
    note_pass(&so_far, series.degree, count, sizes.term, problem->terms);
    if (!closes)
      continue;

    const double tolerance = sizes.relative > 0 ? 2 * sizes.term / sizes.relative : 0;
    const double allowed = share > 0 ? share * tolerance : so_far.relative * sizes.sum;
    so_far.allowed = smaller(allowed, so_far.relative * so_far.scale);
    if (so_far.size == 0 || may_end(&so_far, series.degree, so_far.size))
      return judge_series(&so_far, series.degree, sizes.sum, allowed / part, x <= 1);
    if (series.degree + 2 >= series.last)
      return (series_verdict){1, 0, 0.4};
  }
}
