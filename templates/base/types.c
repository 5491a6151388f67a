/* ---- The method, as the driver knows it ----
 *
 * A step solves fast problems y' = L y + p(s), where s = (time - t) / H, and the forcing p is a
 * polynomial in the s that has passed since its problem began. */

enum { MAX_SUBSTEPS = 1000000000, DEFAULT_MAX_STEPS = 1000000, MAX_REJECTIONS_IN_A_ROW = 60 };

#define LEAST_DECAY 4 /* e-foldings in a step, below which L hardly damps what N adds */

/* What a step leaves in the solver besides the new u. With KEEP_ESTIMATE, N(t, u) is there too. */
enum { KEEP_TRAJECTORY = 1, KEEP_ESTIMATE = 2 };

typedef struct {
  int embedded_order;  /* 0 if there is no error estimate */
  int witness_is_next; /* the witness is N at the new u, and not one that the step leaves */
  double witness_node; /* the s at which the last forcing is held against the witness */
  int overshoots;      /* it has a node past 1 */
  int linearises;      /* L changes at every step */
  int has_formulas;    /* N comes from equations, and not from C */
  int may_lull;        /* N can fall quiet and act again, and no formula in t says when */
  int piece_count, piece_terms;
  const double *piece_origins; /* the s where each begins */
} method_traits;

/* What the step controller computes with, for a single run. */
typedef double figure;
typedef int truth;

/* Bounds on L's eigenvalues. */
typedef struct {
  double radius;
  double imaginary; /* of the numerical range; for a callback, a guess */
  double frequency; /* no mode turns faster than this */
} spectrum;

/* A step that is computed but not yet handed to the caller. */
typedef struct {
  double t, H, t_next;
  int visited;    /* the kernel has been asked for a state in it before */
  double spacing; /* in s, of states that cost the kernel nothing more; it may lower this */
} trajectory;

/* Beside the statuses: the kernel has learned from this step, and wants it once more. */
enum { TAKE_AGAIN = 100 };
