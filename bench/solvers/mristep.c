/* SUNDIALS MRIStep. The stepper is merk4 or merk5. Fixed steps have RK4 inside. Adaptive ones have
 * the default inner method of the order that follows the name, as in merk4/5.
 *
 * MERK and adaptive steps came with version 7.2. Before it, the only stepper is gark4, which is
 * MRI-GARK-ERK45a in fixed steps. */
#include "harness.h"

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <arkode/arkode_mristep.h>
#include <stdlib.h>
#include <string.h>

#include "sundials.h"

static int fast(double t, N_Vector u, N_Vector out, void *user) {
  (void)t, (void)user;
  apply_fast(NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

static int slow(double t, N_Vector u, N_Vector out, void *user) {
  (void)t, (void)user;
  apply_slow(NV_DATA_S(u), NV_DATA_S(out));
  return 0;
}

/* One run's objects, apart from those whose making depends on the version. */
typedef struct {
  SUNContext context;
  N_Vector state;
  MRIStepCoupling coupling;
  ARKodeButcherTable rk4;
} parts;

#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 702
static ARKODE_MRITableID coupling_named(const char *name) {
  if (strncmp(name, "merk4", 5) == 0)
    return ARKODE_MERK43;
  return strncmp(name, "merk5", 5) == 0 ? ARKODE_MERK54 : ARKODE_MRI_NONE;
}

/* Dense output costs copies and evaluations that the end state does not need. */
static int trim(void *memory) {
  return ARKodeSetInterpolantType(memory, ARK_INTERP_NONE) ||
         ARKodeSetMaxNumSteps(memory, NO_STEP_LIMIT);
}

static int set_steps(void *outer, void *inner, const settings *run, ARKodeButcherTable rk4) {
  if (run->steps) {
    const double H = run->t_end / run->steps;
    return ERKStepSetTable(inner, rk4) || ARKodeSetFixedStep(outer, H) ||
           ARKodeSetFixedStep(inner, H / run->substeps);
  }
  const char *const slash = strchr(run->stepper, '/');
  return !slash || ARKodeSetOrder(inner, (int)strtol(slash + 1, NULL, 10)) ||
         ARKodeSStolerances(outer, run->tolerance, run->tolerance) ||
         ARKodeSStolerances(inner, run->tolerance, run->tolerance);
}

static int evolve(const settings *run, const parts *with, long *slow_evals, long *fast_evals) {
  void *inner = ERKStepCreate(fast, 0, with->state, with->context);
  MRIStepInnerStepper stepper = NULL;
  ARKodeCreateMRIStepInnerStepper(inner, &stepper);
  void *outer = MRIStepCreate(slow, NULL, 0, with->state, stepper, with->context);

  double t = 0;
  const int failed = MRIStepSetCoupling(outer, with->coupling) || trim(outer) || trim(inner) ||
                     set_steps(outer, inner, run, with->rk4) ||
                     ARKodeSetStopTime(outer, run->t_end) ||
                     ARKodeEvolve(outer, run->t_end, with->state, &t, ARK_NORMAL) < 0;
  ARKodeGetNumRhsEvals(outer, 0, slow_evals);
  ARKodeGetNumRhsEvals(inner, 0, fast_evals);
  ARKodeFree(&outer);
  MRIStepInnerStepper_Free(&stepper);
  ARKodeFree(&inner);
  return failed;
}
#else
static ARKODE_MRITableID coupling_named(const char *name) {
  return strcmp(name, "gark4") == 0 ? ARKODE_MRI_GARK_ERK45a : ARKODE_MRI_NONE;
}

static int evolve(const settings *run, const parts *with, long *slow_evals, long *fast_evals) {
  void *inner = ARKStepCreate(fast, NULL, 0, with->state, with->context);
  MRIStepInnerStepper stepper = NULL;
  ARKStepCreateMRIStepInnerStepper(inner, &stepper);
  void *outer = MRIStepCreate(slow, NULL, 0, with->state, stepper, with->context);

  const double H = run->t_end / run->steps;
  double t = 0;
  const int failed =
      MRIStepSetCoupling(outer, with->coupling) || ARKStepSetTables(inner, 4, 0, NULL, with->rk4) ||
      MRIStepSetFixedStep(outer, H) || ARKStepSetFixedStep(inner, H / run->substeps) ||
      MRIStepSetMaxNumSteps(outer, NO_STEP_LIMIT) || ARKStepSetMaxNumSteps(inner, NO_STEP_LIMIT) ||
      MRIStepSetStopTime(outer, run->t_end) ||
      MRIStepEvolve(outer, run->t_end, with->state, &t, ARK_NORMAL) < 0;
  long implicit_evals = 0;
  MRIStepGetNumRhsEvals(outer, slow_evals, &implicit_evals);
  ARKStepGetNumRhsEvals(inner, fast_evals, &implicit_evals);
  MRIStepFree(&outer);
  MRIStepInnerStepper_Free(&stepper);
  ARKStepFree(&inner);
  return failed;
}
#endif

outcome solve(const settings *run, double *u, effort *spent) {
  const ARKODE_MRITableID coupling = coupling_named(run->stepper);
  if (coupling == ARKODE_MRI_NONE)
    return UNKNOWN_STEPPER;
  double c[] = {0, 0.5, 0.5, 1}, b[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  double a[] = {0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0};
  SUNContext context = create_context();
  const parts with = {context, wrap_state(u, context), MRIStepCoupling_LoadTable(coupling),
                      ARKodeButcherTable_Create(4, 4, 0, c, a, b, NULL)};

  long slow_evals = 0, fast_evals = 0;
  const int failed = evolve(run, &with, &slow_evals, &fast_evals);
  spent->slow_evals = slow_evals;
  spent->fast_evals = fast_evals;

  ARKodeButcherTable_Free(with.rk4);
  MRIStepCoupling_Free(with.coupling);
  N_VDestroy(with.state);
  SUNContext_Free(&context);
  return failed ? GAVE_UP : SOLVED;
}
