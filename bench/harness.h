/* What joins one solver to one problem and to harness.c, making one program.
 *
 * PROBLEM names a header in problems/. It gives DIMENSION, set_initial, and apply_fast and
 * apply_slow for L u and N(u). For single-rate solvers it adds their sum, apply_both, and the
 * entries of its jacobian within BANDWIDTH of the diagonal. All are inline, so that a solver that
 * can fold them into its steps does so. */
#ifndef HARNESS_INCLUDED
#define HARNESS_INCLUDED

#include <math.h>
#include <stddef.h>

#define RESTRICT __restrict
#include PROBLEM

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

/* A solver leaves at 0 what it does not count. */
typedef struct {
  long long slow_evals;
  long long fast_evals;
  size_t bytes;
} effort;

typedef enum { SOLVED, GAVE_UP, UNKNOWN_STEPPER } outcome;

/* Creates a solver, takes u from 0 to t_end, and frees the solver. All of this is timed. */
outcome solve(const settings *run, double *u, effort *spent);

#ifdef __cplusplus
}
#endif

#endif
