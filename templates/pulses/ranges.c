/* @needs slow */
/* ---- Ranges: what a part of a formula can be over some stretch of time ----
 *
 * This is interval arithmetic on the very operations that N does. Rounding keeps their order, so a
 * range holds what N computes, and needs no rounding outwards. */

enum {
  STEEP = 1, /* some function in it changes too much for a few samples to show its shape */
  BROKEN = 2 /* it may have a jump or a kink */
};

/* Over this width of its argument, a function such as exp or sin is still plain. */
#define PLAIN_WIDTH 2.0
#define PLAIN_RATIO 7.4 /* exp(PLAIN_WIDTH), for a power or a divisor */

typedef struct {
  double low, high;
  int doubts;
} range;

/* A constant has no doubts, whatever it was made from. */
static inline range between(double a, double b, int doubts) {
  if (a == b)
    return (range){a, a, 0};
  if (isnan(a) || isnan(b))
    return (range){-HUGE_VAL, HUGE_VAL, doubts | STEEP};
  return (range){smaller(a, b), larger(a, b), doubts};
}

static inline range exactly(double x) {
  return (range){x, x, 0};
}

static inline double width_of(range x) {
  return x.low == x.high ? 0 : x.high - x.low;
}

static inline int spans_zero(range x) {
  return x.low < 0 && x.high > 0;
}

static inline double least_size(range x) {
  return spans_zero(x) ? 0 : smaller(fabs(x.low), fabs(x.high));
}

static inline double most_size(range x) {
  return larger(fabs(x.low), fabs(x.high));
}

static inline int steep_by_ratio(range x) {
  return most_size(x) > PLAIN_RATIO * least_size(x) ? STEEP : 0;
}

static inline range hull_of(range a, range b, int doubts) {
  return between(smaller(a.low, b.low), larger(a.high, b.high), a.doubts | b.doubts | doubts);
}

static inline range range_negated(range x) {
  return (range){-x.high, -x.low, x.doubts};
}

static inline range range_sum(range a, range b) {
  return between(a.low + b.low, a.high + b.high, a.doubts | b.doubts);
}

/* An infinite end stands for a large number, so zero times it is zero. */
static inline range range_scaled(range x, double factor) {
  return factor == 0 ? exactly(0)
                     : between(x.low == 0 ? 0 : x.low * factor, x.high == 0 ? 0 : x.high * factor,
                               x.doubts);
}

static inline range range_product(range a, range b) {
  return hull_of(range_scaled(a, b.low), range_scaled(a, b.high), b.doubts);
}

static inline range range_quotient(range a, range b) {
  if (b.low <= 0 && b.high >= 0)
    return between(-HUGE_VAL, HUGE_VAL, a.doubts | b.doubts | STEEP);
  return hull_of(between(a.low / b.low, a.high / b.low, a.doubts),
                 between(a.low / b.high, a.high / b.high, b.doubts), b.doubts | steep_by_ratio(b));
}

/* A low power is a polynomial, which hides nothing. */
static inline range range_whole_power(range x, int count) {
  const double first = count % 2 ? x.low : least_size(x), last = count % 2 ? x.high : most_size(x);
  double low = first, high = last;
  for (int k = 1; k < count; ++k)
    low *= first, high *= last;
  return between(low, high, x.doubts);
}

static inline range range_pow(range x, range y) {
  const range all = hull_of(between(pow(x.low, y.low), pow(x.high, y.low), 0),
                            between(pow(x.low, y.high), pow(x.high, y.high), 0), 0);
  const range whole = spans_zero(x) ? hull_of(all, exactly(pow(0, y.low)), 0) : all;
  return between(whole.low, whole.high, x.doubts | y.doubts | steep_by_ratio(whole));
}

/* Of a function that only rises or only falls, and whose shape shows over a `plain` width. */
static inline range range_monotone(double (*f)(double), range x, double plain) {
  return between(f(x.low), f(x.high), x.doubts | (width_of(x) > plain ? STEEP : 0));
}

/* The same for one that flattens only as a power does. */
static inline range range_algebraic(double (*f)(double), range x) {
  return range_monotone(f, x, PLAIN_WIDTH + PLAIN_RATIO * least_size(x));
}

static inline range range_staircase(double (*f)(double), range x) {
  return between(f(x.low), f(x.high), x.doubts | BROKEN);
}

/* Of sin or cos, whose first crest is at `crest` half turns. */
static inline range range_wave(double (*f)(double), range x, double crest) {
  const double half_turn = 3.14159265358979323846;
  const int doubts = x.doubts | (width_of(x) > PLAIN_WIDTH ? STEEP : 0);
  if (!(width_of(x) < 2 * half_turn && most_size(x) <= DBL_MAX))
    return between(-1, 1, doubts);
  const double first = floor(x.low / half_turn - crest) + 1,
               last = floor(x.high / half_turn - crest);
  const range ends = between(f(x.low), f(x.high), doubts);
  if (last < first)
    return ends;
  const double extreme = first == 2 * floor(first / 2) ? 1 : -1;
  return last > first ? between(-1, 1, doubts) : hull_of(ends, exactly(extreme), doubts);
}

static inline range range_fabs(range x) {
  return between(least_size(x), most_size(x), x.doubts | (spans_zero(x) ? BROKEN : 0));
}

static inline range range_fmax(range a, range b) {
  if (a.low >= b.high || b.low >= a.high)
    return a.low >= b.high ? a : b;
  return between(larger(a.low, b.low), larger(a.high, b.high), a.doubts | b.doubts | BROKEN);
}

static inline range range_fmod(range x, double period) {
  const double low = fmod(x.low, period), high = fmod(x.high, period), size = fabs(period);
  if (fabs(high - low - width_of(x)) < size / 2)
    return between(low, high, x.doubts);
  return between(x.low < 0 ? -size : 0, x.high > 0 ? size : 0, x.doubts | BROKEN);
}

/* a < b, as 1 or 0. */
static inline range range_less(range a, range b) {
  return between(a.high < b.low, a.low < b.high, a.doubts | b.doubts | BROKEN);
}

static inline range range_choice(range test, range yes, range no) {
  if (test.low > 0 || test.high < 0)
    return yes;
  return width_of(test) == 0 ? no : hull_of(yes, no, test.doubts | BROKEN);
}
#if WITH_TABLES

/* Each row is a kink, also at an end of x. Over more than a few, nothing is said of the values. */
static inline range range_table(const merk_table *table, range x) {
  enum { MOST_ROWS = 8 };
  const double *row = table->rows, *const last = row + 2 * (table->count - 1);
  range all = between(table_value(table, x.low), table_value(table, x.high), x.doubts);
  if (x.low > row[0])
    row = x.low < last[0] ? table_row(table, x.low) : last;
  row += row[0] < x.low ? 2 : 0;
  for (int rows = 0; row <= last && row[0] <= x.high; row += 2) {
    if (++rows > MOST_ROWS)
      return between(-HUGE_VAL, HUGE_VAL, x.doubts | BROKEN | STEEP);
    all = hull_of(all, exactly(row[1]), x.doubts | BROKEN);
  }
  return all;
}
#endif
