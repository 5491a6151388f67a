/* ---- Polynomial: where a series may end ----
 *
 * The coefficients fall ever faster, so the rest of a series is less than a geometric one. On a
 * diffusion there is a shorter way. A smooth state's terms vary slowly with the degree, so the rest
 * can be extrapolated from the last few, and what that misses is in proportion to their highest
 * difference, the roughness. */

typedef struct {
  const double *a;     /* the last node's coefficients */
  int least, last;     /* degrees at which the series may end */
  double size;         /* of the largest term so far, without its coefficient ... */
  double growth;       /* ... and its factor from one level to the next */
  double mass;         /* the sum of the terms' sizes */
  double start, scale; /* the largest component of the start, and of that and the sum */
  double share;        /* of rtol and atol; 0 for a fixed step */
  double tolerance;    /* of the sum, as one absolute figure */
  double exposure;     /* the most that a term of size 1 is of any one component of the sum */
  double relative;     /* what the rest of the coefficients may add up to ... */
  double allowed;      /* ... and the rest of the terms */
  int order;           /* of the difference that extrapolation would neglect; 0 for none */
  double roughness;    /* over what is allowed; negative until it is measured */
} convergence;

/* What the terms after `degree` add up to, if the last one's difference of this order is 1 and
 * the lower ones are 0. */
static double rest_after(const convergence *so_far, int degree, int order) {
  if (degree < so_far->least || degree + 2 > so_far->last)
    return HUGE_VAL;
  const double ratio = so_far->a[degree + 2] / so_far->a[degree + 1] * so_far->growth;
  /* A faster fall is not counted on, as the growth may be about to change. */
  double rest = larger(so_far->a[degree + 1] * so_far->growth, so_far->a[degree] / 8);
  for (int k = 0; k <= order; ++k)
    rest /= 1 - ratio;
  return ratio < 1 ? rest : HUGE_VAL;
}

static int may_end(const convergence *so_far, int degree, double size) {
  const double rest = rest_after(so_far, degree, 0), noise = (double)REAL_EPSILON / 16;
  if (rest <= noise && rest * size <= noise * larger(so_far->mass, so_far->scale))
    return 1;
  return rest <= so_far->relative && rest * size <= so_far->allowed;
}

/* However smooth the state is, its roughest modes must still decay. */
static int may_extrapolate(const convergence *so_far, int degree, double roughness) {
  return rest_after(so_far, degree, so_far->order) * larger(roughness, 2 << so_far->order) <= 1;
}

/* The pass that follows `degree`: up to where the series is likely to end, if it can hold that. */
static pass_plan plan_pass(const convergence *so_far, int degree) {
  const int order = so_far->order, shortest = order + 1, is_measured = so_far->roughness >= 0;
  double factor = 1;
  int count = 1;
  for (; count < LEVELS_IN_A_PASS + shortest; ++count) {
    factor *= so_far->growth;
    const int fits = count <= LEVELS_IN_A_PASS;
    if (fits && (may_end(so_far, degree + count, factor * so_far->size) ||
                 degree + count + 2 >= so_far->last))
      return (pass_plan){.count = count, .closes = 1};
    if (order == 0 || count < shortest * (is_measured && fits ? 1 : 2) ||
        !may_extrapolate(so_far, degree + count, 2 * factor * so_far->roughness))
      continue;
    if (is_measured && fits)
      return (pass_plan){.count = count, .closes = 1, .differences = order, .extrapolates = 1};
    return (pass_plan){.count = count - shortest, .closes = 1, .differences = order};
  }
  const int is_near = order > 0 && may_extrapolate(so_far, degree + count, 0);
  return (pass_plan){.count = LEVELS_IN_A_PASS,
                     .closes = degree == 0 || is_near,
                     .differences = is_near ? order : 0};
}

/* Takes in what a pass that closes has measured. */
static void note_sum(convergence *so_far, pass_plan plan, const series_sizes *sizes, double rtol) {
  const int adapts = so_far->share > 0;
  so_far->start = larger(so_far->start, sizes->start);
  so_far->scale = larger(so_far->start, sizes->sum);
  const double by_size = so_far->relative * (adapts ? so_far->scale : sizes->sum);
  so_far->tolerance = by_size;
  if (adapts)
    so_far->tolerance = sizes->relative > 0 ? so_far->share * sizes->term / sizes->relative : 0;
  if (adapts && sizes->term > 0 && rtol > 0)
    so_far->exposure = rtol * sizes->relative / sizes->term;
  so_far->allowed = smaller(so_far->tolerance, by_size);
  if (plan.differences) {
    const double by_tolerance = adapts ? sizes->rough_relative / so_far->share : 0;
    so_far->roughness =
        larger(so_far->roughness, larger(sizes->rough / (by_size + DBL_MIN), by_tolerance));
  }
}

/* Takes in a pass of `count` levels that ended at `degree` with terms of this size. */
static void note_terms(convergence *so_far, int degree, int count, double size) {
  const double before = degree > count ? so_far->size : so_far->scale;
  const double seen = size > before && before > 0 ? pow(size / before, 1.0 / count) : 1;
  so_far->size = size = larger(size, so_far->size);
  for (int j = degree; j > degree - count; --j) {
    so_far->mass += fabs(so_far->a[j]) * size;
    size /= seen;
  }
  /* At the eigenvalue 0 the terms grow as the square of the degree. */
  so_far->growth = degree > count ? seen : 1 + 2.0 / degree;
}
