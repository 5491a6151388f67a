/* @gives phi_functions */
/* ---- The phi functions of MAP_LANES numbers at once ----
 *
 * P_0 = exp(z), and P_k = (k - 1)! phi_k(z) is the integral of exp((1 - x) z) x^(k - 1) from 0 to
 * 1. So z P_(k + 1) = k P_k - 1. That is stable upwards while k < |z|, and downwards from a series
 * where k > |z|. */

typedef struct {
  map_number part[FORCING_TERMS + 1][MAP_LANES]; /* the P_k */
  double length;
} map;

/* Below the first, exp() is 0. Up to the second, the series alone is as good for exp(z). */
#define EXP_UNDERFLOW (-746)
#define SERIES_ALONE 0.75

/* P_k for k <= FORCING_TERMS, right where |z| <= k. No |z| is over `largest`. */
static inline void phi_downwards(const map_number *restrict z, double largest,
                                 map_number (*restrict P)[MAP_LANES]) {
  map_number sum[MAP_LANES];
  int k = FORCING_TERMS;
  double term = 1;
  for (; term > DBL_EPSILON / 8; ++k)
    term *= largest / (k + 1);
  for (int lane = 0; lane < MAP_LANES; ++lane)
    sum[lane] = 1;
  for (; k > 0; --k) {
    const double inverse = 1.0 / k;
    for (int lane = 0; lane < MAP_LANES && k <= FORCING_TERMS; ++lane)
      P[k][lane] = inverse * sum[lane];
    for (int lane = 0; lane < MAP_LANES; ++lane)
      sum[lane] = 1 + product_of(inverse * z[lane], sum[lane]);
  }
  memcpy(P[0], sum, sizeof sum);
}

/* P_k of one lane, for every k < |z|. */
static inline void phi_upwards(map_number z, int lane, map_number (*P)[MAP_LANES]) {
  const double size = size_of(z);
#if WITH_COMPLEX_MAPS
  const map_number unit = z * (1 / size);
  const map_number inverse =
      conj(unit) * (1 / (size * (creal(unit) * creal(unit) + cimag(unit) * cimag(unit))));
  map_number value = creal(z) < EXP_UNDERFLOW ? 0 : cexp(z);
#else
  const map_number inverse = 1 / z;
  map_number value = z < EXP_UNDERFLOW ? 0 : exp(z);
#endif
  P[0][lane] = value;
  for (int k = 1; k <= FORCING_TERMS && k < size; ++k)
    P[k][lane] = value = product_of((k > 1 ? k - 1 : 1) * value - 1, inverse);
}

/* P[k][lane] = P_k(z[lane]) for k <= FORCING_TERMS, to a few ulps. */
static void phi_functions(const map_number *restrict z, map_number (*restrict P)[MAP_LANES]) {
  map_number near[MAP_LANES];
  double largest = 0;
  for (int lane = 0; lane < MAP_LANES; ++lane) {
    near[lane] = size_of(z[lane]) <= FORCING_TERMS ? z[lane] : 0;
    largest = larger(largest, size_of(near[lane]));
  }
  phi_downwards(near, largest, P);
  for (int lane = 0; lane < MAP_LANES; ++lane)
    if (!(size_of(z[lane]) <= SERIES_ALONE))
      phi_upwards(z[lane], lane, P);
}
