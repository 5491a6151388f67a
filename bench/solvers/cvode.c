/* SUNDIALS CVODE. The steppers adams and bdf use Newton's method with the exact Jacobian, banded
 * unless the band is the whole matrix; adams_fixed_point needs no Jacobian. */
#include "harness.h"

#include <cvode/cvode.h>
#include <string.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "sundials.h"

enum { BANDED = BANDWIDTH + 1 < DIMENSION };

static int slope(double t, N_Vector u, N_Vector out, void *user) {
  (void)t, (void)user;
  apply_both(NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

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

static int evolve(void *memory, const settings *run, N_Vector state) {
  double t = 0;
  return CVodeSStolerances(memory, run->tolerance, run->tolerance) ||
         CVodeSetMaxNumSteps(memory, NO_STEP_LIMIT) ||
         CVode(memory, run->t_end, state, &t, CV_NORMAL) < 0;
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

static int evolve_by_fixed_point(void *memory, const settings *run, N_Vector state,
                                 SUNContext context) {
  SUNNonlinearSolver iteration = SUNNonlinSol_FixedPoint(state, 0, context);
  const int failed = CVodeSetNonlinearSolver(memory, iteration) || evolve(memory, run, state);
  SUNNonlinSolFree(iteration);
  return failed;
}

outcome solve(const settings *run, double *u, effort *spent) {
  const int bdf = strcmp(run->stepper, "bdf") == 0;
  const int fixed_point = strcmp(run->stepper, "adams_fixed_point") == 0;
  if (!bdf && !fixed_point && strcmp(run->stepper, "adams") != 0)
    return UNKNOWN_STEPPER;

  SUNContext context = create_context();
  N_Vector state = wrap_state(u, context);
  void *memory = CVodeCreate(bdf ? CV_BDF : CV_ADAMS, context);
  const int failed =
      CVodeInit(memory, slope, 0, state) ||
      (fixed_point ? evolve_by_fixed_point : evolve_by_newton)(memory, run, state, context);
  CVodeFree(&memory);
  N_VDestroy(state);
  SUNContext_Free(&context);
  (void)spent;
  return failed ? GAVE_UP : SOLVED;
}
