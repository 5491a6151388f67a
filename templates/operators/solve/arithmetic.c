/* @gives times quotient scaled plus_scaled */
/* ---- Solves: arithmetic on all shifts at once ---- */

static const per_shift ALL_ZERO;

static inline per_shift plus(per_shift a, per_shift b) {
  return (per_shift){a.re + b.re, a.im + b.im};
}

static inline per_shift minus(per_shift a, per_shift b) {
  return (per_shift){a.re - b.re, a.im - b.im};
}

static inline per_shift times(per_shift a, per_shift b) {
  return (per_shift){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline per_shift plus_times(per_shift sum, per_shift a, per_shift b) {
  return (per_shift){sum.re + a.re * b.re - a.im * b.im, sum.im + a.im * b.re + a.re * b.im};
}

static inline per_shift quotient(double a, per_shift b) {
  const shift_lanes ratio = a / (b.re * b.re + b.im * b.im);
  return (per_shift){b.re * ratio, -b.im * ratio};
}

#if WITH_COMPLEX
static inline per_shift in_each_lane(wide a) {
  return (per_shift){ALL_ZERO.re + creal(a), ALL_ZERO.im + cimag(a)};
}

static inline per_shift scaled(wide a, per_shift b) {
  return (per_shift){creal(a) * b.re - cimag(a) * b.im, creal(a) * b.im + cimag(a) * b.re};
}

static inline per_shift plus_scaled(per_shift sum, wide a, per_shift b) {
  return (per_shift){sum.re + creal(a) * b.re - cimag(a) * b.im,
                     sum.im + creal(a) * b.im + cimag(a) * b.re};
}
#else
static inline per_shift in_each_lane(wide a) {
  return (per_shift){ALL_ZERO.re + a, ALL_ZERO.im};
}

static inline per_shift scaled(wide a, per_shift b) {
  return (per_shift){a * b.re, a * b.im};
}

static inline per_shift plus_scaled(per_shift sum, wide a, per_shift b) {
  return (per_shift){sum.re + a * b.re, sum.im + a * b.im};
}
#endif

/* Rounds parts far below `size` to zero. What decays along the band would otherwise end among the
 * subnormal numbers, which are slow on many processors. */
static inline per_shift flushed(per_shift a, double size) {
  return (per_shift){a.re + size - size, a.im + size - size};
}

/* By halves, which takes a few instructions. */
static inline double lane_sum(shift_lanes x) {
#if REGISTER_DOUBLES >= 4
  typedef double two __attribute__((vector_size(16)));
  typedef double four __attribute__((vector_size(32)));
#if REGISTER_DOUBLES == 8
  const four half = (four){x[0], x[1], x[2], x[3]} + (four){x[4], x[5], x[6], x[7]};
#else
  const four half = x;
#endif
  const two quarter = (two){half[0], half[1]} + (two){half[2], half[3]};
  return quarter[0] + quarter[1];
#elif REGISTER_DOUBLES == 2
  return x[0] + x[1];
#else
  return x;
#endif
}

static inline wide sum_over_shifts(per_shift x) {
#if WITH_COMPLEX
  const double parts[2] = {lane_sum(x.re), lane_sum(x.im)};
  wide sum;
  memcpy(&sum, parts, sizeof sum);
  return sum;
#else
  return lane_sum(x.re);
#endif
}

static inline per_shift right_side_at(const right_side *b, size_t component) {
  per_shift sum = scaled((wide)b->vectors[0][component], b->factors[0]);
  for (int k = 1; k <= FORCING_TERMS; ++k)
    if (k < b->count)
      sum = plus_scaled(sum, (wide)b->vectors[k][component], b->factors[k]);
  return sum;
}

static inline void add_to_sum(const shift_sum *sum, size_t component, per_shift x) {
  wide value = sum_over_shifts(x);
  if (sum->earlier)
    value += sum->earlier[component];
  if (sum->result)
    sum->result[component] = (scalar)(sum->base ? (wide)sum->base[component] + value : value);
  else
    sum->total[component] = value;
}
