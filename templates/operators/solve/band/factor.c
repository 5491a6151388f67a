/* @gives factorise factors_are_cheap factor_bytes reserve_factors */
/* ---- Band: the factors of shift / tau - L ----
 *
 * Gaussian elimination needs no pivoting, as the shifts lie outside the numerical range. It carries
 * the sum of each row along, and finds the pivot from that (Grassmann, Taksar and Heyman, 1985).
 * In a diffusion, round-off then grows as the root of the stiffness, and not as the stiffness. */

static inline per_shift inverse_pivot(const factor_row *factors) {
  return factors->entry[BAND_REACH - 1];
}

/* What the unknown at this offset, times this, adds to the row's own. */
static inline per_shift multiplier(const factor_row *factors, const wide *row, int offset) {
  if (offset == BAND_REACH || offset == -BAND_REACH)
    return scaled(row[offset], inverse_pivot(factors));
  return factors->entry[BAND_REACH - 1 + offset];
}

/* What the later rows need of an eliminated one. All is over its pivot. */
typedef struct {
  per_shift upper[BAND_REACH]; /* its multipliers */
  per_shift sum;               /* 1 less their sum, to full precision */
} eliminated_row;

static inline eliminated_row eliminate(const wide *row, const eliminated_row *before,
                                       per_shift shift, double tau, factor_row *factors) {
  per_shift entries[BAND_WIDTH]; /* negated */
  per_shift *const at = entries + BAND_REACH;
  for (int k = -BAND_REACH; k <= BAND_REACH; ++k)
    at[k] = in_each_lane(tau * row[k]);
  per_shift sum = minus(shift, at[0]);
  for (int k = BAND_REACH; k >= 1; --k) {
    sum = plus_times(sum, at[-k], before[k - 1].sum);
    for (int m = 1; m <= BAND_REACH; ++m)
      if (m != k)
        at[m - k] = plus_times(at[m - k], at[-k], before[k - 1].upper[m - 1]);
  }
  per_shift pivot = sum;
  for (int k = 1; k <= BAND_REACH; ++k)
    pivot = plus(pivot, at[k]);

  const per_shift inverse = quotient(1, pivot);
  eliminated_row result;
  result.sum = times(sum, inverse);
  result.upper[BAND_REACH - 1] = scaled(tau * row[BAND_REACH], inverse);
  factors->entry[BAND_REACH - 1] = scaled(tau, inverse);
  for (int k = 1; k < BAND_REACH; ++k) {
    result.upper[k - 1] = flushed(times(at[k], inverse), 1e-100);
    factors->entry[BAND_REACH - 1 + k] = result.upper[k - 1];
    factors->entry[BAND_REACH - 1 - k] = flushed(times(at[-k], inverse), 1e-100);
  }
  return result;
}

/* Whether a and b differ by no more than the round-off in `size`. */
static inline int agree(per_shift a, per_shift b, per_shift size) {
  const per_shift change = minus(a, b);
  shift_lanes excess = change.re * change.re + change.im * change.im -
                       4 * DBL_EPSILON * DBL_EPSILON * (size.re * size.re + size.im * size.im);
  for (int j = 0; j < REGISTER_DOUBLES; ++j)
    if (!(IN_LANE(excess, j) <= 0))
      return 0;
  return 1;
}

static inline int rows_agree(const eliminated_row *a, const eliminated_row *b) {
  int all = agree(a->sum, b->sum, a->sum);
  for (int k = 0; k < BAND_REACH && all; ++k)
    all = agree(a->upper[k], b->upper[k], in_each_lane(1));
  return all;
}

/* Where L repeats its rows, the factors soon do so too. They are then neither computed nor stored
 * again, and the sweeps find them in the cache. */
static void factorise(const merk_solver *solver, per_shift shift, double tau, factorisation *out) {
  const band_matrix *const band = &solver->system;
  const size_t n = dimension_of(solver);
  eliminated_row before[BAND_REACH]; /* the nearest first */
  memset(before, 0, sizeof before);
  size_t distinct = 0;
  int settled = 0;
  for (size_t i = 0; i < n; ++i) {
    const eliminated_row row =
        eliminate(band_row(band, i), before, shift, tau, &out->rows[distinct]);
    const int is_due = band->repeats[i] && (settled > 0 || i % 16 == 0);
    settled = is_due && rows_agree(&row, &before[BAND_PERIOD - 1]) ? settled + 1 : 0;
    out->index[i] = distinct++;
    for (int k = BAND_REACH - 1; k > 0; --k)
      before[k] = before[k - 1];
    before[0] = row;
    if (settled == BAND_REACH + BAND_PERIOD) {
      const unsigned char *const end = memchr(band->repeats + i, 0, n - i);
      const size_t left = (end ? (size_t)(end - band->repeats) : n) - i - 1;
      for (size_t k = 0; k < left - left % BAND_PERIOD; ++k, ++i)
        out->index[i + 1] = out->index[i + 1 - BAND_PERIOD];
      settled = 0;
    }
  }
  out->tau = tau;
}

static int factors_are_cheap(const merk_solver *solver) {
  return solver->system.repeating > dimension_of(solver) / 2;
}

static double factor_bytes(const merk_solver *solver) {
  return (double)sizeof(factor_row) * (double)dimension_of(solver);
}

static void reserve_factors(const merk_solver *solver, arena *memory, factorisation *factors) {
  factors->rows = reserve_uncleared(memory, dimension_of(solver), sizeof(factor_row));
  factors->index = reserve_uncleared(memory, dimension_of(solver), sizeof(size_t));
}
