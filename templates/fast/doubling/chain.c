#include "fast/doubling/columns.c"

/* ---- Doubling: the chain of levels ---- */

/* Taylor's series starts from a level with h |Z| below 1, and stops at terms of this size. */
#define TAYLOR_ERROR (REAL_EPSILON < 1e-10 ? 1e-14 : 1e-9)

/* The fourth root of the norm of |L|^4. Unlike the norm of L, it hardly depends on the units of
 * the components (Al-Mohy and Higham, SIAM J. Matrix Anal. Appl. 31, 2009). */
static double reach_of(const small_matrix *L) {
  double sums[DIMENSION], largest = 0;
  for (int i = 0; i < DIMENSION; ++i)
    sums[i] = 1;
  for (int power = 0; power < 4; ++power) {
    double next[DIMENSION] = {0};
    for (int j = 0; j < DIMENSION; ++j)
      for (int i = 0; i < DIMENSION; ++i)
        next[i] += (double)magnitude((scalar)L->of[j].at[i]) * sums[j];
    memcpy(sums, next, sizeof sums);
  }
  for (int i = 0; i < DIMENSION; ++i)
    largest = sums[i] <= DBL_MAX ? larger(sums[i], largest) : HUGE_VAL;
  return sqrt(sqrt(largest));
}

/* Takes in this step's L, and bounds its spectrum at less cost than the operator would. */
static int load_chain(merk_solver *solver) {
  small_matrix *const L = &solver->chain->L;
  memset(L, 0, sizeof *L);
  /* @entries */
  const double radius = reach_of(L);
  double skew = 0; /* Bendixson: the imaginary parts are within the norm of the skew part. */
  for (int j = 0; j < DIMENSION; ++j) {
    double sum = 0;
    for (int i = 0; i < DIMENSION; ++i)
      sum += (double)magnitude((scalar)(L->of[j].at[i] - CONJUGATE(L->of[i].at[j])));
    skew = larger(skew, smaller(sum / 2, radius));
  }
  solver->bounds = (spectrum){.radius = radius, .imaginary = skew, .frequency = skew};
  solver->spectrum_known = 1;
  return radius <= DBL_MAX ? MERK_OK : MERK_ERROR_JACOBIAN;
}

/* out = weight I + factor A B. */
static inline void horner_step(double weight, double factor, const small_matrix *A,
                               const small_matrix *B, small_matrix *out) {
  for (int j = 0; j < DIMENSION; ++j) {
    small_vector sum = multiple_of(weight, &IDENTITY.of[j]);
    add_image(&sum, A, &B->of[j]);
    out->of[j] = multiple_of(factor, &sum);
  }
}

/* The level over a time of `length`. Horner's rule passes through each response on its way. */
static void sum_series(const small_matrix *L, double length, double reach,
                       chain_level *restrict out) {
  int degree = FORCING_TERMS + 3;
  double power = reach * reach * reach * reach, factorial = 1;
  for (int k = 1; k <= degree; ++k)
    factorial *= k;
  while (power > TAYLOR_ERROR * factorial) {
    power *= reach;
    factorial *= ++degree;
  }

  small_matrix A, turns[2];
  for (int j = 0; j < DIMENSION; ++j) {
    A.of[j] = multiple_of(length, &L->of[j]);
    turns[degree % 2].of[j] = multiple_of(1.0 / degree, &IDENTITY.of[j]);
  }
  const small_matrix *sum = &turns[degree % 2];
  for (int k = degree - 1; k >= 0; --k) {
    small_matrix *const kept =
        k > 0 ? &out->response[k <= FORCING_TERMS ? k - 1 : 0] : &out->change;
    small_matrix *const next = k > FORCING_TERMS ? &turns[k % 2] : kept;
    horner_step(k > 0, 1.0 / (k > 0 ? k : 1), &A, sum, next);
    sum = next;
  }
}

static void double_level(const chain_level *restrict half, chain_level *restrict out) {
  for (int j = 0; j < DIMENSION; ++j) {
    small_vector sum = multiple_of(2, &half->change.of[j]);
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

static inline chain_level *level_at(level_chain *maps, int depth) {
  return &maps->levels[depth < KEPT_LEVELS ? depth : KEPT_LEVELS + depth % 2];
}

static int build_chain(merk_solver *solver, double H) {
  level_chain *const maps = solver->chain;
  const double reach = solver->bounds.radius;
  if (!(fabs(H) * reach <= DBL_MAX))
    return MERK_ERROR_TOO_STIFF;
  maps->H = H;
  maps->reach = fabs(H) * reach;
  maps->depth = TOP_LEVEL;
  double length = H / (1 << TOP_LEVEL);
  for (; fabs(length) * reach > 1; ++maps->depth)
    length /= 2;
  sum_series(&maps->L, length, fabs(length) * reach, level_at(maps, maps->depth));
  for (int depth = maps->depth; depth > TOP_LEVEL; --depth)
    double_level(level_at(maps, depth), level_at(maps, depth - 1));
  return MERK_OK;
}

#include "fast/doubling/solve.c"
