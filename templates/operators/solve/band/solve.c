/* @gives solve_factored solve_round_off */
/* ---- Band: a solve, refined where L is so stiff that round-off would show ---- */

/* A sum of products in twice the precision (Ogita, Rump and Oishi, 2005). */
typedef struct {
  shift_lanes sum, lost;
} precise_sum;

static inline void add_product_precisely(precise_sum *to, double a, shift_lanes x) {
  shift_lanes product = a * x, error = x;
  for (int j = 0; j < REGISTER_DOUBLES; ++j)
    IN_LANE(error, j) = fma(a, IN_LANE(x, j), -IN_LANE(product, j));
  const shift_lanes total = to->sum + product, part = total - to->sum;
  to->lost += (to->sum - (total - part)) + (product - part) + error;
  to->sum = total;
}

/* Row i of L x. Differences of neighbours are exact where x is smooth, which is where it matters.
 */
static inline per_shift precise_row(const wide *row, const per_shift *x, size_t i, size_t n) {
  precise_sum re = {ALL_ZERO.re, ALL_ZERO.re}, im = re;
  for (int k = -BAND_REACH; k <= BAND_REACH; ++k) {
    const per_shift operand = k ? minus(x[row_beside(i, k, n)], x[i]) : x[i];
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
  return (per_shift){re.sum + re.lost, im.sum + im.lost};
}

static void solve_refined(const merk_solver *solver, factorisation f, per_shift shift,
                          int refinements, const right_side *b, const shift_sum *sum) {
  const band_matrix *const band = &solver->system;
  const size_t n = dimension_of(solver);
  const per_shift diagonal = scaled(-1 / f.tau, shift);
  per_shift *const x = solver->band_solution, *const r = solver->band_correction;
  for (size_t i = 0; i < n; ++i)
    x[i] = ALL_ZERO;
  for (int pass = 0; pass <= refinements; ++pass) {
    for (size_t i = 0; i < n; ++i) {
      r[i] = right_side_at(b, component_of(band, i));
      if (pass > 0)
        r[i] = plus_times(plus(r[i], precise_row(band_row(band, i), x, i, n)), diagonal, x[i]);
    }
    sweep_down(*band, n, f, NULL, r);
    sweep_up(*band, n, f, r, NULL);
    for (size_t i = 0; i < n; ++i)
      x[i] = plus(x[i], r[i]);
  }
  for (size_t i = 0; i < n; ++i)
    add_to_sum(sum, component_of(band, i), x[i]);
}

static inline void solve_factored(const merk_solver *solver, factorisation f, per_shift shift,
                                  int refinements, const right_side *b, const shift_sum *sum) {
  const band_matrix *const band = &solver->system;
  if (refinements > 0) {
    solve_refined(solver, f, shift, refinements, b, sum);
  } else {
    sweep_down(*band, dimension_of(solver), f, b, solver->band_solution);
    sweep_up(*band, dimension_of(solver), f, solver->band_solution, sum);
  }
}

/* Its factors are measured, on second and fourth derivatives. */
static double solve_round_off(const merk_solver *solver, double tau) {
  const band_matrix *const band = &solver->system;
  const double root = smaller(sqrt(tau * band->norm), (double)dimension_of(solver));
  return DBL_EPSILON * (root / 2 + 2 * tau * band->cancelling);
}
