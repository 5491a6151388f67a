#include "fast/rational/poles.c"

/* ---- Rational: what the solver holds ---- */

/* One pole in each lane of a vector. Plain C99 has one lane. */
#if defined(__GNUC__) && !defined(__TINYC__) && !defined(MERK_PORTABLE)
#if defined(__AVX512F__)
#define POLE_LANES 8
#elif defined(__AVX__)
#define POLE_LANES 4
#else
#define POLE_LANES 2
#endif
typedef double pole_lanes __attribute__((vector_size(8 * POLE_LANES)));
#define LANE(x, j) (x)[j]
#else
#define POLE_LANES 1
typedef double pole_lanes;
#define LANE(x, j) (&(x))[j]
#endif

typedef struct {
  pole_lanes re, im;
} per_pole;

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

enum { BAND_WIDTH = 2 * BAND_REACH + 1 };

/* L, with its rows in the order that makes it narrow. */
typedef struct {
  /* BAND_WIDTH for each row. The middle one is the sum of the row, and not the diagonal entry: in a
   * stiff diffusion that entry has no digits left for the small sum, which sets the slow modes. */
  wide *entries;
#if WITH_BAND_ORDER
  size_t *component, *row; /* of u that each row stands for, and the reverse */
#endif
  unsigned char *repeats; /* whether a row equals the one BAND_PERIOD before it */
  size_t repeating;       /* rows that do */
  double norm;            /* the largest sum of moduli in a row */
  double cancelling;      /* the same, among rows that are not like a diffusion's */
  int is_listed;
} band_matrix;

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

/* One row of the factors of place / tau - L, over its pivot. The outermost entries are L's own. */
typedef struct {
  per_pole entry[2 * BAND_REACH - 1]; /* with the pivot's inverse in the middle */
} factor_row;

/* Solutions over one length of time need one of these for each group of poles. */
typedef struct {
  double tau;       /* 0 if it holds nothing */
  factor_row *rows; /* the distinct ones */
  size_t *index;    /* of each row among them */
} factorisation;

typedef struct {
  band_matrix band;
  double *scale;
  range_bounds ranges[2];
  int range_count;  /* 0 until they are needed */
  double direction; /* of time, that the ranges are for */

  double least_intervals;     /* that the last step's decay asks for */
  double H, allowed, cut_for; /* what the next three are chosen for; 0 allowed if nothing */
  const pole_set *set;
  double intervals; /* a whole step is cut into so many, to bring L into the set's region */
  int refinements;  /* of each solution */

  factorisation factors[(FAST_LENGTHS + 1) * FINE_POLE_COUNT * SYSTEMS_PER_POLE / POLE_LANES];
  int factor_count;
  per_pole *solution, *correction;
  wide *total;           /* over the groups so far */
  scalar *slope, *ahead; /* y' where an interval starts, and y between two intervals */
  double start_size;     /* bounds each such y since the last step was judged */
  double slow_time;      /* in which that slope would change y by its own size */
} rational_state;
