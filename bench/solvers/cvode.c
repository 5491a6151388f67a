/* SUNDIALS CVODE. The steppers adams and bdf use Newton's method with the exact Jacobian, banded
 * unless the band is the whole matrix. A MATRIX_FREE problem has bdf_cg and bdf_gmres instead, with
 * exact products; with _fft after the name, diffusion.h preconditions them. adams_fixed_point needs
 * no Jacobian. */
#include "harness.h"

#include <cvode/cvode.h>
#include <string.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_pcg.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "sundials.h"

static int slope(double t, N_Vector u, N_Vector out, void *user) {
  (void)user;
  slope_at(t, NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

static int evolve(void *memory, const settings *run, N_Vector state) {
  double t = 0;
  return CVodeSStolerances(memory, run->tolerance, run->tolerance) ||
         CVodeSetMaxNumSteps(memory, NO_STEP_LIMIT) ||
         CVode(memory, run->t_end, state, &t, CV_NORMAL) < 0;
}

#ifdef MATRIX_FREE
/* With fewer, the iterations fail and the steps shrink. */
enum { MOST_CG_ITERATIONS = 500, MOST_GMRES_ITERATIONS = 20 };

static int multiply(N_Vector v, N_Vector out, double t, N_Vector u, N_Vector f, void *user,
                    N_Vector spare) {
  (void)f, (void)user, (void)spare;
  jacobian_at(t, NV_DATA_S(u), NV_DATA_S(v), NV_DATA_S(out));
  return 0;
}

#ifdef DIFFUSIVITIES
#include "diffusion.h"

static diffusion_solver diffusion_part;

static int precondition(double t, N_Vector u, N_Vector f, N_Vector r, N_Vector z, double gamma,
                        double delta, int side, void *user) {
  (void)t, (void)u, (void)f, (void)delta, (void)side, (void)user;
  solve_diffusion(&diffusion_part, gamma, NV_DATA_S(r), NV_DATA_S(z));
  return 0;
}

static int evolve_preconditioned(void *memory, const settings *run, N_Vector state) {
  begin_diffusion(&diffusion_part);
  const int failed =
      CVodeSetPreconditioner(memory, NULL, precondition) || evolve(memory, run, state);
  end_diffusion(&diffusion_part);
  return failed;
}
#else
#define evolve_preconditioned(memory, run, state) 1
#endif

static int evolve_by_newton(void *memory, const settings *run, N_Vector state, SUNContext context) {
  const int side = strstr(run->stepper, "_fft") ? SUN_PREC_LEFT : SUN_PREC_NONE;
  SUNLinearSolver linear = strstr(run->stepper, "_cg")
                               ? SUNLinSol_PCG(state, side, MOST_CG_ITERATIONS, context)
                               : SUNLinSol_SPGMR(state, side, MOST_GMRES_ITERATIONS, context);
  const int failed = CVodeSetLinearSolver(memory, linear, NULL) ||
                     CVodeSetJacTimes(memory, NULL, multiply) ||
                     (side == SUN_PREC_NONE ? evolve(memory, run, state)
                                            : evolve_preconditioned(memory, run, state));
  SUNLinSolFree(linear);
  return failed;
}
#else
enum { BANDED = BANDWIDTH + 1 < DIMENSION };

static int fill_jacobian(double t, N_Vector u, N_Vector f, SUNMatrix matrix, void *user,
                         N_Vector spare1, N_Vector spare2, N_Vector spare3) {
  (void)t, (void)f, (void)user, (void)spare1, (void)spare2, (void)spare3;
  for (int column = 0; column < DIMENSION; ++column) {
    double *const diagonal =
        BANDED ? SM_COLUMN_B(matrix, column) : SM_COLUMN_D(matrix, column) + column;
    for (int row = column - BANDWIDTH; row <= column + BANDWIDTH; ++row)
      if (row >= 0 && row < DIMENSION)
        diagonal[row - column] = jacobian(NV_DATA_S(u), row, column);
  }
  return 0;
}

static int evolve_by_newton(void *memory, const settings *run, N_Vector state, SUNContext context) {
  SUNMatrix matrix = BANDED ? SUNBandMatrix(DIMENSION, BANDWIDTH, BANDWIDTH, context)
                            : SUNDenseMatrix(DIMENSION, DIMENSION, context);
  SUNLinearSolver linear = (BANDED ? SUNLinSol_Band : SUNLinSol_Dense)(state, matrix, context);
  const int failed = CVodeSetLinearSolver(memory, linear, matrix) ||
                     CVodeSetJacFn(memory, fill_jacobian) || evolve(memory, run, state);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  return failed;
}
#endif

static int evolve_by_fixed_point(void *memory, const settings *run, N_Vector state,
                                 SUNContext context) {
  SUNNonlinearSolver iteration = SUNNonlinSol_FixedPoint(state, 0, context);
  const int failed = CVodeSetNonlinearSolver(memory, iteration) || evolve(memory, run, state);
  SUNNonlinSolFree(iteration);
  return failed;
}

outcome solve(const settings *run, double *u, effort *spent) {
  const int bdf = strncmp(run->stepper, "bdf", 3) == 0;
  const int fixed_point = strcmp(run->stepper, "adams_fixed_point") == 0;
  if (!bdf && !fixed_point && strcmp(run->stepper, "adams") != 0)
    return UNKNOWN_STEPPER;

  SUNContext context = create_context();
  N_Vector state = wrap_state(u, context);
  void *memory = CVodeCreate(bdf ? CV_BDF : CV_ADAMS, context);
  const int failed =
      CVodeInit(memory, slope, 0, state) ||
      (fixed_point ? evolve_by_fixed_point : evolve_by_newton)(memory, run, state, context);
  long calls = 0, steps = 0;
  CVodeGetNumSteps(memory, &steps);
  spent->steps = steps;
  CVodeGetNumRhsEvals(memory, &calls);
  spent->slow_evals = calls;
  spent->fast_evals = fixed_point ? calls : 0;
  CVodeFree(&memory);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return failed ? GAVE_UP : SOLVED;
}
