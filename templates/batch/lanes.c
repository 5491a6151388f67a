/* ---- Lanes: a number for each of several members, worked on as one ----
 *
 * No operation mixes lanes, so a member's bits do not depend on its neighbours. */

#define BATCH_WIDTH REGISTER_DOUBLES
typedef double lane_real VECTOR_OF(REGISTER_BYTES);

/* How the names of glibc's vector functions begin. */
#if BATCH_WIDTH == 8
#define VECTOR_ABI "_ZGVeN8"
#elif BATCH_WIDTH == 2
#define VECTOR_ABI "_ZGVbN2"
#elif defined(__AVX2__)
#define VECTOR_ABI "_ZGVdN4"
#else
#define VECTOR_ABI "_ZGVcN4"
#endif

/* The release of glibc whose vector functions can be called. -lm links them. */
#if BATCH_WIDTH > 1 && defined(__x86_64__) && defined(__GLIBC__) && __GLIBC__ == 2
#define VECTOR_LIBM __GLIBC_MINOR__
#else
#define VECTOR_LIBM 0
#endif

#define SPREAD(x) ((x) - (lane_real){0}) /* a number, or lanes, as lanes */
#define CHOOSE(where, a, b) choose_in_lanes(where, SPREAD(a), SPREAD(b))
#define LARGER(a, b) larger_in_lanes(SPREAD(a), SPREAD(b))
#define SMALLER(a, b) smaller_in_lanes(SPREAD(a), SPREAD(b))

#if BATCH_WIDTH == 1
typedef int lane_mask;

static inline lane_real choose_in_lanes(lane_mask where, lane_real a, lane_real b) {
  return where ? a : b;
}

static inline int in_any_lane(lane_mask where) {
  return where;
}

static inline lane_real fabs_in_lanes(lane_real x) {
  return fabs(x);
}

static inline lane_real rough_log2(lane_real x) {
  return log2(x);
}

static inline lane_real rough_exp2(lane_real x) {
  return exp2(x);
}

static inline lane_real rounded(lane_real x) {
  return floor(x + 0.5);
}
#else
typedef uint64_t lane_bits VECTOR_OF(REGISTER_BYTES);
typedef __typeof__((lane_real){0} < (lane_real){1}) lane_mask;

#define ROUNDER 0x1.8p52 /* added to a number, it leaves the nearest integer in the last bits */

static inline lane_real choose_in_lanes(lane_mask where, lane_real a, lane_real b) {
  return (lane_real)(((lane_mask)a & where) | ((lane_mask)b & ~where));
}

static inline int in_any_lane(lane_mask where) {
  int64_t any = 0;
  for (int lane = 0; lane < BATCH_WIDTH; ++lane)
    any |= where[lane];
  return any != 0;
}

static inline lane_real fabs_in_lanes(lane_real x) {
  return (lane_real)((lane_bits)x & (uint64_t)INT64_MAX);
}

/* Of a positive number, to 2e-4, which is plenty for a step size. */
static inline lane_real rough_log2(lane_real x) {
  const lane_bits one = (lane_bits)SPREAD(1.0), bits = (lane_bits)x;
  const lane_real exponent =
      (lane_real)(bits >> 52 | (lane_bits)SPREAD(ROUNDER)) - (ROUNDER + 1023);
  const lane_real mantissa = (lane_real)(bits << 12 >> 12 | one);
  const lane_real s = (mantissa - 1) / (mantissa + 1), square = s * s;
  return exponent + s * (2.88539008 + square * (0.96179669 + square * 0.6));
}

/* For |x| < 1023. It is exact for whole numbers. */
static inline lane_real rough_exp2(lane_real x) {
  const lane_real shifted = x + ROUNDER, f = x - (shifted - ROUNDER);
  const lane_real power = (lane_real)(((lane_bits)shifted + 1023) << 52);
  return power * (1 + f * (0.69314718 + f * (0.24022651 + f * (0.05550411 + f * 0.00961813))));
}

static inline lane_real rounded(lane_real x) {
  return (x + ROUNDER) - ROUNDER;
}
#endif

/* As larger() and smaller() do, these give b if either is a NaN. */
static inline lane_real larger_in_lanes(lane_real a, lane_real b) {
  return choose_in_lanes(a > b, a, b);
}

static inline lane_real smaller_in_lanes(lane_real a, lane_real b) {
  return choose_in_lanes(a < b, a, b);
}

static inline lane_real fmax_in_lanes(lane_real a, lane_real b) {
  return choose_in_lanes(fabs_in_lanes(b) >= 0, larger_in_lanes(a, b), a);
}

static inline lane_real fmin_in_lanes(lane_real a, lane_real b) {
  return -fmax_in_lanes(-a, -b);
}

static inline lane_real resolution_in_lanes(lane_real t, lane_real end) {
  return time_resolution(1, 1) * LARGER(fabs_in_lanes(t), fabs_in_lanes(end));
}
