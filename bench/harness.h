/* What joins one solver to one problem and to harness.c, making one program.
 *
 * PROBLEM names a header in problems/, whose functions are all inline, so that a solver that can
 * fold them into its steps does so. It gives DIMENSION and set_initial, and what its solvers need:
 *
 *   apply_fast, apply_slow   L u and N(u)
 *   apply_both               their sum; with TIME_DEPENDENT, slope_at in its place
 *   jacobian                 an entry within BANDWIDTH of the diagonal
 *   apply_jacobian           with MATRIX_FREE, its product; with TIME_DEPENDENT, jacobian_at
 *   DIFFUSIVITIES            of the fields on a periodic square, for a preconditioner
 *   SPECTRAL_RADIUS          a bound on its eigenvalues
 *
 * A complex state is pairs of doubles. Tables that set_initial fills are declared SHARED. */
#ifndef HARNESS_INCLUDED
#define HARNESS_INCLUDED

#include <math.h>
#include <stddef.h>

#define RESTRICT __restrict
#ifndef SHARED
#define SHARED extern
#endif
#include PROBLEM

#ifndef TIME_DEPENDENT
#define slope_at(t, u, out) ((void)(t), apply_both(u, out))
#define jacobian_at(t, u, v, out) ((void)(t), apply_jacobian(u, v, out))
#endif

/* For solvers that cannot choose their first step. It is near what these problems settle on. */
#define FIRST_STEP 1e-3

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const char *stepper; /* each solver has its own names */
  double t_end;
  int steps;        /* this many equal steps, or 0 to adapt them */
  int substeps;     /* m, or 0 to choose it */
  double tolerance; /* both rtol and atol */
} settings;

/* A solver leaves at 0 what it does not count. A whole right-hand side counts for both halves. */
typedef struct {
  long long slow_evals;
  long long fast_evals;
  long long steps;
  size_t bytes;
} effort;

typedef enum { SOLVED, GAVE_UP, UNKNOWN_STEPPER } outcome;

/* Creates a solver, takes u from 0 to t_end, and frees the solver. All of this is timed. */
outcome solve(const settings *run, double *u, effort *spent);

#ifdef __cplusplus
}
#endif

#endif
