/* ---- Rational: iterative refinement, where L is so stiff that round-off would show ---- */

/* A sum of products in twice the precision (Ogita, Rump and Oishi, 2005). */
typedef struct {
  pole_lanes sum, lost;
} precise_sum;

static inline void add_product_precisely(precise_sum *to, double a, pole_lanes x) {
  pole_lanes product = a * x, error = x;
  for (int j = 0; j < POLE_LANES; ++j)
    LANE(error, j) = fma(a, LANE(x, j), -LANE(product, j));
  const pole_lanes total = to->sum + product, part = total - to->sum;
  to->lost += (to->sum - (total - part)) + (product - part) + error;
  to->sum = total;
}

/* Row i of L x. Differences of neighbours are exact where x is smooth, which is where it matters.
 */
static inline per_pole precise_row(const wide *row, const per_pole *x, size_t i, size_t n) {
  precise_sum re = {ALL_ZERO.re, ALL_ZERO.re}, im = re;
  for (int k = -BAND_REACH; k <= BAND_REACH; ++k) {
    const per_pole operand = k ? minus(x[row_beside(i, k, n)], x[i]) : x[i];
#if WITH_COMPLEX
    add_product_precisely(&re, creal(row[k]), operand.re);
    add_product_precisely(&re, -cimag(row[k]), operand.im);
    add_product_precisely(&im, creal(row[k]), operand.im);
    add_product_precisely(&im, cimag(row[k]), operand.re);
#else
    add_product_precisely(&re, row[k], operand.re);
    add_product_precisely(&im, row[k], operand.im);
#endif
  }
  return (per_pole){re.sum + re.lost, im.sum + im.lost};
}

static void solve_refined(const rational_state *kernel, size_t n, factorisation f, per_pole place,
                          const right_side *b, const pole_sum *sum) {
  const band_matrix *const band = &kernel->band;
  const per_pole shift = scaled(-1 / f.tau, place);
  per_pole *const x = kernel->solution, *const r = kernel->correction;
  for (size_t i = 0; i < n; ++i)
    x[i] = ALL_ZERO;
  for (int pass = 0; pass <= kernel->refinements; ++pass) {
    for (size_t i = 0; i < n; ++i) {
      r[i] = right_side_at(b, component_of(band, i));
      if (pass > 0)
        r[i] = plus_times(plus(r[i], precise_row(band_row(band, i), x, i, n)), shift, x[i]);
    }
    sweep_down(*band, n, f, NULL, r);
    sweep_up(*band, n, f, r, NULL);
    for (size_t i = 0; i < n; ++i)
      x[i] = plus(x[i], r[i]);
  }
  for (size_t i = 0; i < n; ++i)
    add_to_sum(sum, component_of(band, i), x[i]);
}
