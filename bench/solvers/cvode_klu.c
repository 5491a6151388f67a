/* SUNDIALS CVODE: BDF with the exact sparse Jacobian, which SuiteSparse's KLU factors. */
#include "harness.h"

#include <cvode/cvode.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "kinetics.h"
#include "sundials.h"

static int slope(double t, N_Vector u, N_Vector out, void *user) {
  (void)t, (void)user;
  find_slope(equations(), NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

/* A diagonal entry is always listed, or CVODE would have to insert it at each step. */
static int fill_jacobian(double t, N_Vector u, N_Vector f, SUNMatrix matrix, void *user,
                         N_Vector spare1, N_Vector spare2, N_Vector spare3) {
  (void)t, (void)f, (void)user, (void)spare2, (void)spare3;
  ours_solver *const system = equations();
  find_tangent(system, NV_DATA_S(u), NV_DATA_S(spare1));
  sunindextype count = 0, *const columns = SM_INDEXVALS_S(matrix);
  for (uint32_t row = 0; row < DIMENSION; ++row) {
    int has_diagonal = 0;
    SM_INDEXPTRS_S(matrix)[row] = count;
    for (uint32_t k = SPARSE_STARTS[row]; k < SPARSE_STARTS[row + 1]; ++k) {
      has_diagonal |= SPARSE_COLUMNS[k] == row;
      columns[count] = SPARSE_COLUMNS[k];
      SM_DATA_S(matrix)[count++] = system->jacobian[k];
    }
    if (!has_diagonal) {
      columns[count] = row;
      SM_DATA_S(matrix)[count++] = 0;
    }
  }
  SM_INDEXPTRS_S(matrix)[DIMENSION] = count;
  return 0;
}

outcome solve(const settings *run, double *u, effort *spent) {
  SUNContext context = create_context();
  N_Vector state = wrap_state(u, context);
  void *memory = CVodeCreate(CV_BDF, context);
  SUNMatrix matrix = SUNSparseMatrix(DIMENSION, DIMENSION, L_ENTRIES + DIMENSION, CSR_MAT, context);
  SUNLinearSolver linear = SUNLinSol_KLU(state, matrix, context);
  double t = 0;
  const int failed = SUNLinSol_KLUSetOrdering(linear, 0) || /* AMD fills less than COLAMD */
                     CVodeInit(memory, slope, 0, state) ||
                     CVodeSetLinearSolver(memory, linear, matrix) ||
                     CVodeSetJacFn(memory, fill_jacobian) ||
                     CVodeSStolerances(memory, run->tolerance, run->tolerance) ||
                     CVodeSetMaxNumSteps(memory, NO_STEP_LIMIT) ||
                     CVode(memory, run->t_end, state, &t, CV_NORMAL) < 0;
  long calls = 0, steps = 0;
  CVodeGetNumSteps(memory, &steps);
  CVodeGetNumRhsEvals(memory, &calls);
  *spent = (effort){.slow_evals = calls, .steps = steps};
  CVodeFree(&memory);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return failed ? GAVE_UP : SOLVED;
}
