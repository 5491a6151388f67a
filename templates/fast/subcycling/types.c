/* ---- Subcycling: each fast problem is cut into legs at its nodes, and each leg into micro steps
 */

/* Which inner tableau solves a fast problem. */
enum { FOR_STAGES, FOR_FINAL };

typedef struct {
  long long numerator, denominator;
} fraction;

typedef struct {
  int inner;           /* FOR_STAGES or FOR_FINAL */
  int estimates;       /* it serves only the error estimate */
  double offset;       /* from where its fast problem begins to where the leg does */
  double scaled_span;  /* the whole problem's span, times the next one's denominator */
  fraction span_above; /* gives the same ceil(span m) as the span, for every m allowed */
  fraction share;      /* of the span that the leg covers ... */
  double excess;       /* ... plus this, if that fraction's terms would be too large */
} leg;

#include "fast/subcycling/steps.c"

typedef struct {
  int order, stages;
  double real_limit;      /* stable for h |lambda| up to this ... */
  double imaginary_limit; /* ... and h |Im lambda| up to this */
  double error_constant;  /* of (h lambda)^(order + 1) */
} inner_method;

typedef struct {
  int leg_count;
  const leg *legs;
  const int *piece_legs; /* the leg of each piece */
  int uncut;             /* where m is a multiple of this, no micro step is cut short */
  inner_method inner[2];
} subcycling;

typedef struct {
  subcycling scheme;
  int m;             /* that `leg_steps` and `cost` serve */
  long long cost[2]; /* stages in a step, and in its estimate */
  int is_measured;   /* the error of m is measured, and not known beforehand */
  double stable;     /* the longest micro step that is stable ... */
  double accurate;   /* ... and that was found accurate */
  int piece;         /* the last visit to a step ended in this piece ... */
  long long taken;   /* ... after this many whole micro steps ... */
  const scalar *y;   /* ... with this value */
} micro_state;
