/* ---- Arithmetic ---- */

static inline real magnitude(scalar x) {
#if WITH_COMPLEX
  return fabs(creal(x)) + fabs(cimag(x));
#elif WITH_FLOAT
  return fabsf(x);
#else
  return fabs(x);
#endif
}

/* a b. C's own complex product has a branch for infinities, with which no loop vectorises. A
 * callback's state keeps it, as vectors may round otherwise, and no bit may depend on its split. */
static inline scalar multiplied(scalar a, scalar b) {
#if WITH_COMPLEX && !WITH_FAST_CALLBACK
  const union {
    real parts[2];
    scalar whole;
  } product = {
      {creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b)}};
  return product.whole;
#else
  return a * b;
#endif
}

static inline int is_finite(scalar x) {
  return magnitude(x) <= REAL_MAX;
}

/* Unlike fmax and fmin, these are one instruction. */
static inline double larger(double a, double b) {
  return a > b ? a : b;
}

static inline double smaller(double a, double b) {
  return a < b ? a : b;
}

static inline double choose(int where, double a, double b) {
  return where ? a : b;
}

static inline void widen(spectrum *bounds, spectrum other) {
  bounds->radius = larger(bounds->radius, other.radius);
  bounds->imaginary = larger(bounds->imaginary, other.imaginary);
  bounds->frequency = larger(bounds->frequency, other.frequency);
}

/* A jump of N this near to t counts as being at t. */
static inline double time_margin(double t) {
  return 4 * DBL_EPSILON * fabs(t) + DBL_MIN;
}

/* Differences of time up to this are round-off. */
static inline double time_resolution(double t, double t_end) {
  return 4 * DBL_EPSILON * larger(fabs(t), fabs(t_end));
}
