#include "fast/rational/poles.c"

/* ---- Rational: what the solver holds ---- */

#if WITH_COMPLEX
enum { SYSTEMS_PER_POLE = 2 }; /* its own, and its conjugate's */
#else
enum { SYSTEMS_PER_POLE = 1 }; /* its conjugate gives the conjugate solution */
#endif

/* A value of s, and where y there goes. It is passed over if that is NULL. */
typedef struct {
  double s;
  scalar *y;
} fast_target;

/* A number that is only narrowed down as far as questions about it need. */
typedef struct {
  double above, at_most;
} bracket;

/* What is known of the numerical range of S L / S, for one diagonal S. */
typedef struct {
  const double *scale;        /* S, or NULL for the identity */
  double spread;              /* its largest entry over its least */
  double frequency;           /* bounds the imaginary parts; negative until it is needed */
  bracket growth;             /* the largest real part */
  bracket apex[REGION_COUNT]; /* of the least wedge around it that has the region's slope */
} range_bounds;

typedef struct {
  int has_read_L;
  double norm; /* of L */
  double *scale;
  range_bounds ranges[2];
  int range_count;  /* 0 until they are needed */
  double direction; /* of time, that the ranges are for */

  double least_intervals;     /* that the last step's decay asks for */
  double H, allowed, cut_for; /* what the next three are chosen for; 0 allowed if nothing */
  const pole_set *set;
  double intervals; /* a whole step is cut into so many, to bring L into the set's region */
  int refinements;  /* of each solution */

  factorisation factors[(FAST_LENGTHS + 1) * FINE_POLE_COUNT * SYSTEMS_PER_POLE / REGISTER_DOUBLES];
  int factor_count;
  wide *total;           /* over the groups so far */
  scalar *slope, *ahead; /* y' where an interval starts, and y between two intervals */
  double start_size;     /* bounds each such y since the last step was judged */
  double slow_time;      /* in which that slope would change y by its own size */
} rational_state;
