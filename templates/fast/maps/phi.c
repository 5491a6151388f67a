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

static inline map_number reciprocal_of(map_number z) {
#if WITH_COMPLEX_MAPS
  const double size = size_of(z);
  const map_number unit = z * (1 / size);
  return conj(unit) * (1 / (size * (creal(unit) * creal(unit) + cimag(unit) * cimag(unit))));
#else
  return 1 / z;
#endif
}

static inline map_number exponential_of(map_number z) {
#if WITH_COMPLEX_MAPS
  return creal(z) < EXP_UNDERFLOW ? 0 : cexp(z);
#else
  return z < EXP_UNDERFLOW ? 0 : exp(z);
#endif
}

/* Replaces P_k for every k < |z|, unless the series alone serves. */
static inline void phi_upwards(const map_number *restrict z, map_number (*restrict P)[MAP_LANES]) {
  map_number inverse[MAP_LANES], value[MAP_LANES];
  for (int lane = 0; lane < MAP_LANES; ++lane) {
    const int is_near = size_of(z[lane]) <= SERIES_ALONE;
    inverse[lane] = is_near ? 1 : z[lane];
    value[lane] = P[0][lane] = is_near ? P[0][lane] : exponential_of(z[lane]);
  }
  for (int lane = 0; lane < MAP_LANES; ++lane)
    inverse[lane] = reciprocal_of(inverse[lane]);
  for (int k = 1; k <= FORCING_TERMS; ++k) {
    const double factor = k > 1 ? k - 1 : 1;
    for (int lane = 0; lane < MAP_LANES; ++lane)
      value[lane] = product_of(factor * value[lane] - 1, inverse[lane]);
    for (int lane = 0; lane < MAP_LANES; ++lane) {
      const map_number upward = value[lane], downward = P[k][lane];
      P[k][lane] = k < size_of(z[lane]) ? upward : downward;
    }
  }
}

/* P[k][lane] = P_k(z[lane]) for k <= FORCING_TERMS, to a few ulps. */
static void phi_functions(const map_number *restrict z, map_number (*restrict P)[MAP_LANES]) {
  map_number near[MAP_LANES];
  int far_lanes = 0;
  for (int lane = 0; lane < MAP_LANES; ++lane) {
    near[lane] = size_of(z[lane]) <= FORCING_TERMS ? z[lane] : 0;
    far_lanes += !(size_of(z[lane]) <= SERIES_ALONE);
  }
  double largest = 0;
  for (int lane = 0; lane < MAP_LANES; ++lane)
    if (size_of(near[lane]) > largest)
      largest = size_of(near[lane]);
  phi_downwards(near, largest, P);
  if (far_lanes > 0)
    phi_upwards(z, P);
}
