/* SUNDIALS LSRKStep, which came with version 7.2: stabilised explicit methods of order 2, given the
 * problem's SPECTRAL_RADIUS. The steppers are rkc (Chebyshev) and rkl (Legendre). */
#include "harness.h"

#include <string.h>

#include "sundials.h"

#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 702
#include <arkode/arkode_lsrkstep.h>

static int slope(double t, N_Vector u, N_Vector out, void *user) {
  (void)user;
  slope_at(t, NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

static int dominant_eigenvalue(double t, N_Vector u, N_Vector f, double *re, double *im, void *user,
                               N_Vector spare1, N_Vector spare2, N_Vector spare3) {
  (void)t, (void)u, (void)f, (void)user, (void)spare1, (void)spare2, (void)spare3;
  *re = -SPECTRAL_RADIUS;
  *im = 0;
  return 0;
}

outcome solve(const settings *run, double *u, effort *spent) {
  const int chebyshev = strcmp(run->stepper, "rkc") == 0;
  if (!chebyshev && strcmp(run->stepper, "rkl") != 0)
    return UNKNOWN_STEPPER;
  SUNContext context = create_context();
  N_Vector state = wrap_state(u, context);
  void *memory = LSRKStepCreateSTS(slope, 0, state, context);
  double t = 0;
  const int failed =
      LSRKStepSetSTSMethod(memory, chebyshev ? ARKODE_LSRK_RKC_2 : ARKODE_LSRK_RKL_2) ||
      LSRKStepSetDomEigFn(memory, dominant_eigenvalue) || LSRKStepSetDomEigFrequency(memory, 0) ||
      LSRKStepSetMaxNumStages(memory, 1000) ||
      ARKodeSStolerances(memory, run->tolerance, run->tolerance) ||
      ARKodeSetInterpolantType(memory, ARK_INTERP_NONE) ||
      ARKodeSetMaxNumSteps(memory, NO_STEP_LIMIT) || ARKodeSetStopTime(memory, run->t_end) ||
      ARKodeEvolve(memory, run->t_end, state, &t, ARK_NORMAL) < 0;
  long calls = 0;
  ARKodeGetNumRhsEvals(memory, 0, &calls);
  spent->slow_evals = spent->fast_evals = calls;
  ARKodeFree(&memory);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return failed ? GAVE_UP : SOLVED;
}
#endif
