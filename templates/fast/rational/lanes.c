/* ---- Rational: arithmetic on all poles of a group at once ---- */

static const per_pole ALL_ZERO;

static inline per_pole plus(per_pole a, per_pole b) {
  return (per_pole){a.re + b.re, a.im + b.im};
}

static inline per_pole minus(per_pole a, per_pole b) {
  return (per_pole){a.re - b.re, a.im - b.im};
}

static inline per_pole times(per_pole a, per_pole b) {
  return (per_pole){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline per_pole plus_times(per_pole sum, per_pole a, per_pole b) {
  return (per_pole){sum.re + a.re * b.re - a.im * b.im, sum.im + a.im * b.re + a.re * b.im};
}

static inline per_pole quotient(double a, per_pole b) {
  const pole_lanes ratio = a / (b.re * b.re + b.im * b.im);
  return (per_pole){b.re * ratio, -b.im * ratio};
}

#if WITH_COMPLEX
static inline per_pole in_each_lane(wide a) {
  return (per_pole){ALL_ZERO.re + creal(a), ALL_ZERO.im + cimag(a)};
}

static inline per_pole scaled(wide a, per_pole b) {
  return (per_pole){creal(a) * b.re - cimag(a) * b.im, creal(a) * b.im + cimag(a) * b.re};
}

static inline per_pole plus_scaled(per_pole sum, wide a, per_pole b) {
  return (per_pole){sum.re + creal(a) * b.re - cimag(a) * b.im,
                    sum.im + creal(a) * b.im + cimag(a) * b.re};
}
#else
static inline per_pole in_each_lane(wide a) {
  return (per_pole){ALL_ZERO.re + a, ALL_ZERO.im};
}

static inline per_pole scaled(wide a, per_pole b) {
  return (per_pole){a * b.re, a * b.im};
}

static inline per_pole plus_scaled(per_pole sum, wide a, per_pole b) {
  return (per_pole){sum.re + a * b.re, sum.im + a * b.im};
}
#endif

/* Rounds parts far below `size` to zero. What decays along the band would otherwise end among the
 * subnormal numbers, which are slow on many processors. */
static inline per_pole flushed(per_pole a, double size) {
  return (per_pole){a.re + size - size, a.im + size - size};
}

/* By halves, which takes a few instructions. */
static inline double lane_sum(pole_lanes x) {
#if POLE_LANES >= 4
  typedef double two __attribute__((vector_size(16)));
  typedef double four __attribute__((vector_size(32)));
#if POLE_LANES == 8
  const four half = (four){x[0], x[1], x[2], x[3]} + (four){x[4], x[5], x[6], x[7]};
#else
  const four half = x;
#endif
  const two quarter = (two){half[0], half[1]} + (two){half[2], half[3]};
  return quarter[0] + quarter[1];
#elif POLE_LANES == 2
  return x[0] + x[1];
#else
  return x;
#endif
}

static inline wide sum_over_poles(per_pole x) {
#if WITH_COMPLEX
  const double parts[2] = {lane_sum(x.re), lane_sum(x.im)};
  wide sum;
  memcpy(&sum, parts, sizeof sum);
  return sum;
#else
  return lane_sum(x.re);
#endif
}

/* A group is as many systems as there are lanes. */
static inline int group_count(int poles) {
  return (poles * SYSTEMS_PER_POLE + POLE_LANES - 1) / POLE_LANES;
}

typedef struct {
  per_pole place, weight;
} pole_group;

/* Spare lanes repeat a pole, with no weight. */
static pole_group group_of(const pole_set *set, int group) {
  pole_group result = {ALL_ZERO, ALL_ZERO};
  for (int j = 0; j < POLE_LANES; ++j) {
    const int system = group * POLE_LANES + j;
    const pole *const p = &set->poles[system % set->count];
    const double side = system < set->count ? 1 : -1;
    const double share = system < set->count * SYSTEMS_PER_POLE ? 2.0 / SYSTEMS_PER_POLE : 0;
    LANE(result.place.re, j) = p->place[0];
    LANE(result.place.im, j) = p->place[1] * side;
    LANE(result.weight.re, j) = p->weight[0] * share;
    LANE(result.weight.im, j) = p->weight[1] * share * side;
  }
  return result;
}
