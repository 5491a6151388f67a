/* ---- Polynomial: exact solves as Chebyshev series ----
 *
 * With the powers of s as further unknowns, y' = L y + p(s) becomes Y' = M Y, and
 * exp(t M) Y = sum_j a_j(t) T_j(X) Y, where X maps an interval of the complex plane on to [-1, 1].
 * The vectors T_j(X) Y obey a three-term recurrence that does not depend on t, so one recurrence
 * serves every node. It is run for y - y(0), which keeps a steady state exact.
 *
 * The series converges for any L and any interval; a good interval only makes it short. So nothing
 * rests on a bound: the vectors are measured as they come, and a series that grows too much for
 * its round-off is run again over a shorter segment of the fast problem. */

/* Where the eigenvalues of L are taken to lie, for a run forwards, with r the radius. */
typedef enum {
  ALONG_DECAY,   /* from -r to 0 */
  ALONG_TURNING, /* from -i r to i r */
#if WITH_COMPLEX
  ALONG_CLOCKWISE,     /* from -i r to 0 */
  ALONG_ANTICLOCKWISE, /* from 0 to i r */
#endif
  INTERVAL_KINDS
} interval_kind;

typedef struct {
  interval_kind kind;
  double radius;
} interval;

/* What the kernel has learned of L. None of it has to be right. */
typedef struct {
  double bound;     /* on the radius of the L that it was last brought up to */
  int age;          /* how often L has changed since it was learned */
  double direction; /* of time, +1 or -1; 0 if nothing is known */
  interval guessed; /* from the bounds, for series that are short anyway */
  interval surveyed;
  int is_surveyed;
  int is_revised; /* after a failure, which depends on the state */
  double longest; /* segment, in time */
} series_lessons;

/* A state inside the last step. */
typedef struct {
  int piece;
  double along;
  const scalar *state;
} series_place;

/* y' = L y + sum_k forcing[k] s^k, with y = start at s = origin. */
typedef struct {
  double H, origin;
  const scalar *start;
  int terms;
  const scalar *const *forcing;
  int count;
  const double *nodes; /* rising, and past the origin */
  scalar *const *values;
} series_problem;
