/* ---- Rational: the approximants ----
 *
 * exp(x) is close to the sum of weight / (place - x) over some poles and their conjugates, for x in
 * a region that opens to the left. Dividing each weight by place^k gives phi_k with the same poles
 * (Schmelzer and Trefethen, ETNA 29, 2007), so a whole fast problem is one linear system a pole. */

typedef struct {
  double place[2], weight[2]; /* real and imaginary parts */
} pole;

/* Re x <= MOST_GROWTH and |Im x| <= height + slope (MOST_GROWTH - Re x). */
typedef struct {
  double height, slope;
} pole_region;

typedef struct {
  const pole *poles;
  int count, region;
  double error; /* in exp, and in max(1, |x|) phi_k for k up to 2; it triples with each further k */
} pole_set;

enum { NARROW_REGION, WIDE_REGION, REGION_COUNT };
enum { COARSE_SET, FINE_SET, WIDE_SET };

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
