/* @needs operators */
/* ---- Rational: whether tau L lies where an approximant holds ----
 *
 * Eigenvalues do not bound the error for an L that is far from normal; its numerical range does.
 * The range lies left of a line if a Hermitian matrix is definite, which Cholesky's method decides.
 * The range may also be that of S L / S, for a diagonal S, at the cost of a factor in the error:
 * that makes a mirrored end, or a varying capacity, symmetric. */

#define MOST_SPREAD 1e4

/* Sets S so that each row's strongest link to an earlier row has the same modulus both ways, up to
 * a factor `slack`. Returns the spread of S, or gives up where that is too large. */
static double balance_links(const band_matrix *band, size_t n, double slack, double *scale) {
  double least = 1, most = 1;
  for (size_t i = 0; i < n && most <= MOST_SPREAD * least; ++i) {
    double strongest = 0;
    scale[i] = 1;
    for (int k = 1; k <= BAND_REACH && (size_t)k <= i; ++k) {
      const size_t j = i - (size_t)k;
      const double back = MODULUS(band_row(band, i)[-k]), forth = MODULUS(band_row(band, j)[k]);
      if (back * forth > strongest) {
        const double ratio = forth == back ? 1 : sqrt(forth / back);
        strongest = back * forth;
        scale[i] = scale[j];
        if (ratio != 1)
          scale[i] *= ratio > 1 ? larger(ratio / slack, 1) : smaller(ratio * slack, 1);
      }
    }
    least = smaller(least, scale[i]);
    most = larger(most, scale[i]);
  }
  return most / least;
}

static range_bounds unknown_range(const double *scale, double spread) {
  const bracket any = {.above = -1, .at_most = HUGE_VAL};
  return (range_bounds){
      .scale = scale, .spread = spread, .frequency = -1, .growth = any, .apex = {any, any}};
}

/* Advection makes every link a little lopsided, and no modest S can mend them all. The slack then
 * grows until S is left with the few that stand out. */
static void choose_scalings(rational_state *kernel, const band_matrix *band, size_t n) {
  double spread = balance_links(band, n, 1, kernel->scale);
  for (int k = 0; !(spread <= MOST_SPREAD) && k < 32; ++k)
    spread = balance_links(band, n, 1 + ldexp(1, 2 * k) / (double)n, kernel->scale);
  kernel->range_count = 0;
  if (spread > 1 && spread <= MOST_SPREAD)
    kernel->ranges[kernel->range_count++] = unknown_range(kernel->scale, spread);
  kernel->ranges[kernel->range_count++] = unknown_range(NULL, 1);
}

/* The Hermitian and the skew part of S L / S, at row i and column i - k. */
typedef struct {
  wide hermitian, skew;
} entry_parts;

static inline entry_parts parts_at(const band_matrix *band, const double *scale, size_t i, int k) {
  const size_t j = i - (size_t)k;
  const double ratio = scale ? scale[i] / scale[j] : 1;
  const wide back = k ? band_row(band, i)[-k] * ratio : diagonal_of(band_row(band, i));
  const wide forth = CONJUGATE(k ? band_row(band, j)[k] / ratio : back);
  const entry_parts parts = {(back + forth) / 2, (back - forth) / 2};
  const int is_round_off = MODULUS(parts.skew) <= 4 * DBL_EPSILON * MODULUS(parts.hermitian);
  return (entry_parts){parts.hermitian, is_round_off ? 0 : parts.skew};
}

/* Bendixson's bound. Each entry counts for its row and its column, of which it takes the worse. */
static double skew_norm(const band_matrix *band, size_t n, const double *scale) {
  double largest[BAND_REACH + 1] = {0}, sum = 0;
  for (size_t i = 0; i < n; ++i)
    for (int k = 0; k <= BAND_REACH && (size_t)k <= i; ++k)
      largest[k] = larger(largest[k], MODULUS(parts_at(band, scale, i, k).skew));
  for (int k = 0; k <= BAND_REACH; ++k)
    sum += k ? 2 * largest[k] : largest[k];
  return sum;
}

/* Of a Hermitian matrix, in real arithmetic so that a real problem needs no <complex.h>. */
typedef struct {
  double re, im;
} cholesky_entry;

static inline cholesky_entry tilted(entry_parts parts, double sign, double tilt) {
#if WITH_COMPLEX
  return (cholesky_entry){sign * creal(parts.hermitian) - tilt * cimag(parts.skew),
                          sign * cimag(parts.hermitian) + tilt * creal(parts.skew)};
#else
  return (cholesky_entry){sign * parts.hermitian, tilt * parts.skew};
#endif
}

/* Whether Re x - tilt Im x <= limit over the range, with time running forwards. */
static int lies_left_of(const merk_solver *solver, const double *scale, double tilt, double limit) {
  const rational_state *const kernel = &solver->rational;
  /* The last rows of the unit factor, by row modulo `kept` and distance from the diagonal. */
  enum { KEPT = BAND_REACH + 1 };
  cholesky_entry lower[KEPT][KEPT] = {{{0, 0}}};
  double pivots[KEPT] = {0};
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    const band_matrix *const band = &solver->system;
    const double round_off = 4 * BAND_REACH * DBL_EPSILON * moduli_off_diagonal(band_row(band, i));
    double pivot =
        limit + round_off - tilted(parts_at(band, scale, i, 0), kernel->direction, tilt).re;
    cholesky_entry row[KEPT];
    const int reach = i < BAND_REACH ? (int)i : BAND_REACH;
    for (int k = reach; k >= 1; --k) {
      const size_t j = (i - (size_t)k) % KEPT;
      row[k] = tilted(parts_at(band, scale, i, k), -kernel->direction, -tilt);
      for (int m = k + 1; m <= reach; ++m) {
        row[k].re -= row[m].re * lower[j][m - k].re + row[m].im * lower[j][m - k].im;
        row[k].im -= row[m].im * lower[j][m - k].re - row[m].re * lower[j][m - k].im;
      }
      const cholesky_entry factor = {row[k].re / pivots[j], row[k].im / pivots[j]};
      lower[i % KEPT][k] = factor;
      pivot -= row[k].re * factor.re + row[k].im * factor.im;
    }
    if (!(pivot > 0))
      return 0;
    pivots[i % KEPT] = pivot;
  }
  return 1;
}

/* Whether Re x + |Im x| / slope <= limit over the range. A far lower limit is tried first, as it
 * answers for longer steps too. */
static int lies_in_wedge(const merk_solver *solver, const double *scale, bracket *known,
                         double slope, double limit) {
  const double trials[] = {1e-6 * limit, limit / 4, limit};
  for (int k = 0; k < 3 && known->at_most > limit; ++k) {
    if (trials[k] <= known->above)
      continue;
    int holds = lies_left_of(solver, scale, 1 / slope, trials[k]);
#if WITH_COMPLEX
    holds = holds && (isinf(slope) || lies_left_of(solver, scale, -1 / slope, trials[k]));
#endif
    *(holds ? &known->at_most : &known->above) = trials[k];
  }
  return known->at_most <= limit;
}

static int lies_in_region(const merk_solver *solver, range_bounds *range, int which,
                          double length) {
  const pole_region *const region = &REGIONS[which];
  if (!lies_in_wedge(solver, range->scale, &range->growth, HUGE_VAL, MOST_GROWTH / length))
    return 0;
  if (range->frequency < 0)
    range->frequency = skew_norm(&solver->system, dimension_of(solver), range->scale);
  const double apex = MOST_GROWTH + region->height / region->slope;
  return range->frequency * length <= region->height ||
         lies_in_wedge(solver, range->scale, &range->apex[which], region->slope, apex / length);
}

/* The factor by which errors may exceed those on the region; infinite if tau L is outside it. */
static double error_factor(merk_solver *solver, int region, double tau) {
  rational_state *const kernel = &solver->rational;
  if (kernel->range_count == 0 || kernel->direction * tau < 0)
    choose_scalings(kernel, &solver->system, dimension_of(solver));
  kernel->direction = copysign(1, tau);
  for (int k = 0; k < kernel->range_count; ++k)
    if (lies_in_region(solver, &kernel->ranges[k], region, fabs(tau)))
      return kernel->ranges[k].spread;
  return HUGE_VAL;
}
