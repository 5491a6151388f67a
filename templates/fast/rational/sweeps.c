/* ---- Rational: the linear systems of one group of poles ---- */

/* A right-hand side: the sum of some vectors, each with its own factor in each lane. */
typedef struct {
  int count;
  const scalar *vectors[FORCING_TERMS + 1];
  per_pole factors[FORCING_TERMS + 1];
} right_side;

/* Where the sum over the poles goes. Every group but the last leaves it in `total`. */
typedef struct {
  const wide *earlier; /* the sum so far; NULL for the first group */
  wide *total;
  const scalar *base; /* is added at the end, unless it is NULL */
  scalar *result;     /* NULL unless this group is the last */
} pole_sum;

static inline per_pole right_side_at(const right_side *b, size_t component) {
  per_pole sum = scaled((wide)b->vectors[0][component], b->factors[0]);
  for (int k = 1; k <= FORCING_TERMS; ++k)
    if (k < b->count)
      sum = plus_scaled(sum, (wide)b->vectors[k][component], b->factors[k]);
  return sum;
}

static inline void add_to_sum(const pole_sum *sum, size_t component, per_pole x) {
  wide value = sum_over_poles(x);
  if (sum->earlier)
    value += sum->earlier[component];
  if (sum->result)
    sum->result[component] = (scalar)(sum->base ? (wide)sum->base[component] + value : value);
  else
    sum->total[component] = value;
}

/* Finishes row i of a sweep, from the unknowns behind it, and puts it at their head. The nearest
 * comes last, so that little waits for it. */
static inline per_pole substitute(const factor_row *factors, const wide *row, int side, size_t i,
                                  per_pole x, per_pole *behind) {
  for (int k = BAND_REACH; k >= 1; --k) {
    x = plus_times(x, multiplier(factors, row, side * k), behind[k - 1]);
    behind[k - 1] = k > 1 ? behind[k - 2] : x;
  }
  if (i % 64 == 0)
    for (int k = 0; k < BAND_REACH; ++k)
      behind[k] = flushed(behind[k], 1e-280);
  return x;
}

/* Forward substitution into x: of b, or if that is NULL, of x itself. */
static inline void sweep_down(band_matrix band, size_t n, factorisation f, const right_side *b,
                              per_pole *restrict x) {
  per_pole behind[BAND_REACH];
  memset(behind, 0, sizeof behind);
  for (size_t i = 0; i < n; ++i) {
    const factor_row *const factors = &f.rows[f.index[i]];
    const per_pole given = b ? right_side_at(b, component_of(&band, i)) : x[i];
    x[i] = substitute(factors, band_row(&band, i), -1, i, times(given, inverse_pivot(factors)),
                      behind);
  }
}

/* For a tridiagonal L. The second row of a pair does not wait for the first, which halves the chain
 * of dependent operations. An odd count leaves row 0. */
static inline void sweep_up_in_pairs(band_matrix band, size_t left, factorisation f,
                                     const per_pole *restrict x, const pole_sum *sum,
                                     per_pole *behind) {
  per_pole last = ALL_ZERO;
  for (; left >= 2; left -= 2) {
    const size_t i = left - 1, j = left - 2;
    const per_pole first = multiplier(&f.rows[f.index[i]], band_row(&band, i), 1);
    const per_pole second = multiplier(&f.rows[f.index[j]], band_row(&band, j), 1);
    add_to_sum(sum, component_of(&band, i), plus_times(x[i], first, last));
    last = plus_times(plus_times(x[j], second, x[i]), times(second, first), last);
    add_to_sum(sum, component_of(&band, j), last);
    if (j % 64 < 2)
      last = flushed(last, 1e-280);
  }
  *behind = last;
}

/* Back substitution of x: into the sum, or if that is NULL, into x itself. */
static inline void sweep_up(band_matrix band, size_t n, factorisation f, per_pole *restrict x,
                            const pole_sum *sum) {
  per_pole behind[BAND_REACH];
  memset(behind, 0, sizeof behind);
  const int in_pairs = BAND_REACH == 1 && sum;
  if (in_pairs)
    sweep_up_in_pairs(band, n, f, x, sum, behind);
  for (size_t i = in_pairs ? n % 2 : n; i-- > 0;) {
    const per_pole value = substitute(&f.rows[f.index[i]], band_row(&band, i), 1, i, x[i], behind);
    if (sum)
      add_to_sum(sum, component_of(&band, i), value);
    else
      x[i] = value;
  }
}
