/* ---- Rational: the factors of place / tau - L ----
 *
 * Gaussian elimination needs no pivoting, as the poles lie outside the numerical range. It carries
 * the sum of each row along, and finds the pivot from that (Grassmann, Taksar and Heyman, 1985).
 * In a diffusion, round-off then grows as the root of the stiffness, and not as the stiffness. */

static inline per_pole inverse_pivot(const factor_row *factors) {
  return factors->entry[BAND_REACH - 1];
}

/* What the unknown at this offset, times this, adds to the row's own. */
static inline per_pole multiplier(const factor_row *factors, const wide *row, int offset) {
  if (offset == BAND_REACH || offset == -BAND_REACH)
    return scaled(row[offset], inverse_pivot(factors));
  return factors->entry[BAND_REACH - 1 + offset];
}

/* What the later rows need of an eliminated one. All is over its pivot. */
typedef struct {
  per_pole upper[BAND_REACH]; /* its multipliers */
  per_pole sum;               /* 1 less their sum, to full precision */
} eliminated_row;

static inline eliminated_row eliminate(const wide *row, const eliminated_row *before,
                                       per_pole place, double tau, factor_row *factors) {
  per_pole entries[BAND_WIDTH]; /* negated */
  per_pole *const at = entries + BAND_REACH;
  for (int k = -BAND_REACH; k <= BAND_REACH; ++k)
    at[k] = in_each_lane(tau * row[k]);
  per_pole sum = minus(place, at[0]);
  for (int k = BAND_REACH; k >= 1; --k) {
    sum = plus_times(sum, at[-k], before[k - 1].sum);
    for (int m = 1; m <= BAND_REACH; ++m)
      if (m != k)
        at[m - k] = plus_times(at[m - k], at[-k], before[k - 1].upper[m - 1]);
  }
  per_pole pivot = sum;
  for (int k = 1; k <= BAND_REACH; ++k)
    pivot = plus(pivot, at[k]);

  const per_pole inverse = quotient(1, pivot);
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
static inline int agree(per_pole a, per_pole b, per_pole size) {
  const per_pole change = minus(a, b);
  pole_lanes excess = change.re * change.re + change.im * change.im -
                      4 * DBL_EPSILON * DBL_EPSILON * (size.re * size.re + size.im * size.im);
  for (int j = 0; j < POLE_LANES; ++j)
    if (!(LANE(excess, j) <= 0))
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
static void factorise(const band_matrix *band, size_t n, per_pole place, double tau,
                      factorisation *out) {
  eliminated_row before[BAND_REACH]; /* the nearest first */
  memset(before, 0, sizeof before);
  size_t distinct = 0;
  int settled = 0;
  for (size_t i = 0; i < n; ++i) {
    const eliminated_row row =
        eliminate(band_row(band, i), before, place, tau, &out->rows[distinct]);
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

/* One factorisation for each group of the set in use. Lengths take the free places as they come,
 * and any further ones share the last. */
static const factorisation *factors_for(merk_solver *solver, double tau) {
  rational_state *const kernel = &solver->rational;
  const int groups = group_count(kernel->set->count);
  factorisation *found = kernel->factors;
  for (int k = 2 * groups; k <= kernel->factor_count && found->tau != tau && found->tau != 0;
       k += groups)
    found += groups;
  for (int group = found->tau == tau ? groups : 0; group < groups; ++group)
    factorise(&kernel->band, dimension_of(solver), group_of(kernel->set, group).place, tau,
              &found[group]);
  return found;
}
