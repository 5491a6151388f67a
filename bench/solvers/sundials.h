/* What the SUNDIALS solvers share, in versions 6 and 7. */
#include <nvector/nvector_serial.h>

enum { NO_STEP_LIMIT = -1 };

static inline SUNContext create_context(void) {
  SUNContext context = NULL;
#if SUNDIALS_VERSION_MAJOR >= 7
  SUNContext_Create(SUN_COMM_NULL, &context);
#else
  SUNContext_Create(NULL, &context);
#endif
  return context;
}

/* The solver's own vectors are clones of this one, and inherit its fused operations. */
static inline N_Vector wrap_state(double *u, SUNContext context) {
  N_Vector state = N_VMake_Serial(DIMENSION, u, context);
  N_VEnableFusedOps_Serial(state, SUNTRUE);
  return state;
}
