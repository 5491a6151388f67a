#include "fast/doubling/columns.c"

/* ---- Doubling: the chain of levels ---- */

/* Taylor's series starts from a level with h |Z| below 1, and stops at terms of this size. */
#define TAYLOR_ERROR (REAL_EPSILON < 1e-10 ? 1e-14 : 1e-9)

/* The fourth root of the norm of |L|^4. Unlike the norm of L, it hardly depends on the units of
 * the components (Al-Mohy and Higham, SIAM J. Matrix Anal. Appl. 31, 2009). */
static double reach_of(const square *L) {
  double sums[DIMENSION], largest = 0;
  for (int i = 0; i < DIMENSION; ++i)
    sums[i] = 1;
  for (int power = 0; power < 4; ++power) {
    double next[DIMENSION] = {0};
    for (int j = 0; j < DIMENSION; ++j)
      for (int i = 0; i < DIMENSION; ++i)
        next[i] += size_of(L->of[j].at[i]) * sums[j];
    memcpy(sums, next, sizeof sums);
  }
  for (int i = 0; i < DIMENSION; ++i)
    largest = sums[i] <= DBL_MAX ? larger(sums[i], largest) : HUGE_VAL;
  return sqrt(sqrt(largest));
}

/* The level over a time of `length`. Horner's rule passes through each response on its way. */
static void sum_series(const chain *maps, double length, level *restrict out) {
  int degree = FORCING_TERMS + 3;
  const double reach = fabs(length) * maps->reach;
  double power = reach * reach * reach * reach, factorial = 1;
  for (int k = 1; k <= degree; ++k)
    factorial *= k;
  for (; power > TAYLOR_ERROR * factorial; factorial *= ++degree)
    power *= reach;

  square sum = {{{{0}}}};
  for (int k = degree; k >= 0; --k) {
    const double inverse = 1.0 / (k > 0 ? k : 1);
    UNROLLED
    for (int j = 0; j < DIMENSION; ++j) {
      column image = {{0}};
      add_image(&image, &maps->L, &sum.of[j]);
      sum.of[j] = multiple_of(length * inverse, &image);
      add_multiple(&sum.of[j], k > 0 ? inverse : 0, &IDENTITY.of[j]);
    }
    if (k <= FORCING_TERMS)
      *(k > 0 ? &out->response[k - 1] : &out->change) = sum;
  }
}

static void double_level(const level *restrict half, level *restrict out) {
  for (int j = 0; j < DIMENSION; ++j) {
    column sum = multiple_of(2, &half->change.of[j]);
    add_image(&sum, &half->change, &half->change.of[j]);
    out->change.of[j] = sum;
    UNROLLED
    for (int k = 0; k < FORCING_TERMS; ++k) {
      sum = multiple_of(2, &half->response[k].of[j]);
      UNROLLED
      for (int i = 0; i < k; ++i)
        add_multiple(&sum, BINOMIALS[k][i], &half->response[i].of[j]);
      add_image(&sum, &half->change, &half->response[k].of[j]);
      out->response[k].of[j] = multiple_of(0.5 / (1 << k), &sum);
    }
  }
}

static inline level *level_at(chain *maps, int depth) {
  return &maps->levels[depth < KEPT_LEVELS ? depth : KEPT_LEVELS + depth % 2];
}

static int build_chain(merk_solver *solver, double H) {
  chain *const maps = solver->chain;
  memset(&maps->L, 0, sizeof maps->L);
  /* @entries */
  maps->reach = reach_of(&maps->L);
  if (!(fabs(H) * maps->reach <= DBL_MAX))
    return MERK_ERROR_TOO_STIFF;
  maps->H = H;
  maps->depth = TOP_LEVEL;
  double length = H / (1 << TOP_LEVEL);
  for (; fabs(length) * maps->reach > 1; ++maps->depth)
    length /= 2;
  sum_series(maps, length, level_at(maps, maps->depth));
  for (int depth = maps->depth; depth > TOP_LEVEL; --depth)
    double_level(level_at(maps, depth), level_at(maps, depth - 1));
  return MERK_OK;
}

#include "fast/doubling/solve.c"
