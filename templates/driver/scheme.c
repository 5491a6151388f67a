/* ---- The scheme: what the driver knows of the method and its inner tableaux ----
 *
 * A step solves fast problems y' = L y + p(s), where s = (time - t) / H, and p is a polynomial in
 * the s that has passed since its problem began. Each problem is cut into legs at its nodes. */

enum { MAX_SUBSTEPS = 1000000000 };

/* Which inner tableau solves a fast problem. */
enum { FOR_STAGES, FOR_FINAL };

/* What a step yields besides the new u. */
enum { KEEP_TRAJECTORY = 1, KEEP_EMBEDDED = 2 };

typedef struct {
  long long numerator, denominator;
} fraction;

typedef struct {
  int inner;           /* FOR_STAGES or FOR_FINAL */
  int embedded;        /* it serves only the error estimate */
  double origin;       /* s where its fast problem begins */
  double offset;       /* from there to where the leg begins */
  double scaled_span;  /* the whole problem's span, times the next one's denominator */
  fraction span_above; /* gives the same ceil(span m) as the span, for every m allowed */
  fraction share;      /* of the span that the leg covers ... */
  double excess;       /* ... plus this, if that fraction's terms would be too large */
} leg;

/* From s: `count` micro steps of length h, then one of length `rest` unless that is 0. */
typedef struct {
  double s, h;
  long long count;
  double rest;
} run;

typedef struct {
  int order, stages;
  double real_limit;      /* stable for h |lambda| up to this ... */
  double imaginary_limit; /* ... and h |Im lambda| up to this */
  double error_constant;  /* of (h lambda)^(order + 1) */
} inner_method;

typedef struct {
  int embedded_order; /* 0 if there is no error estimate */
  int grain;          /* where m is a multiple of this, no micro step is cut short */
  int leg_count;
  const leg *legs;
  int piece_count;
  const int *piece_legs; /* the legs that lead from u to the new u */
  inner_method inner[2];
} scheme;

/* Bounds on L's eigenvalues. */
typedef struct {
  double radius;
  double imaginary;
  double frequency; /* of the oscillation that micro steps should resolve, not just survive */
} spectrum;

#if !WITH_GENERIC
static void widen(spectrum *bounds, spectrum other) {
  bounds->radius = larger(bounds->radius, other.radius);
  bounds->imaginary = larger(bounds->imaginary, other.imaginary);
  bounds->frequency = larger(bounds->frequency, other.frequency);
}

#endif
/* A fast problem takes steps of span / ceil(span m). One that would pass a node ends there. */
static run run_along(const leg *way, int m) {
  const fraction above = way->span_above, share = way->share;
  const long long steps = (above.numerator * m + above.denominator - 1) / above.denominator;
  const long long covered = share.numerator * steps;
  const double part = (double)(covered % share.denominator) / (double)share.denominator;
  run result;
  result.s = way->offset;
  result.h = way->scaled_span / (double)(above.denominator * steps);
  result.count = covered / share.denominator;
  result.rest = (part + way->excess * (double)steps) * result.h;
  return result;
}
#if !WITH_MAPS

/* A run is one or two stretches of equal steps: its whole steps, then its short one. */
static inline run next_stretch(run steps) {
  const run cut = {steps.s + (double)steps.count * steps.h, steps.rest, steps.rest > 0, 0};
  return cut;
}

static inline run first_stretch(run steps) {
  return steps.count > 0 ? steps : next_stretch(steps);
}
#endif
