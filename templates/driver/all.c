#include "base/arithmetic.c"

#include "solver/memory.c"

#include "solver/callbacks.c"

#include "solver/norms.c"

/* @functions */

/* @defaults_of_kernel */

/* @family */

#include "driver/run.c"

#include "driver/trajectory.c"

/* @pulses */

#include "driver/stops.c"

#include "driver/rest.c"

#include "driver/event_spacing.c"

#include "driver/events.c"

#include "driver/output.c"

#include "driver/fixed.c"

#if WITH_EMBEDDING
#include "control/gains.c"

#include "control/steps.c"

#include "driver/estimate.c"

#include "driver/adaptive.c"

#endif
#include "driver/options.c"

#include "driver/create.c"

#include "driver/interface.c"

/* @batch */
