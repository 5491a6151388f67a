#include "driver/arithmetic.c"

#include "driver/memory.c"

#include "driver/callbacks.c"

#include "driver/norms.c"

/* @functions */

/* @defaults_of_kernel */

#include "driver/history.c"

#include "driver/trajectory.c"

#include "driver/event_spacing.c"

#include "driver/events.c"

#include "driver/output.c"

#include "driver/fixed.c"

#if WITH_EMBEDDING
#include "driver/gains.c"

#include "driver/rules.c"

#include "driver/estimate.c"

#include "driver/adaptive.c"

#endif
#include "driver/options.c"

#include "driver/create.c"

#include "driver/interface.c"
#if WITH_BATCH

/* @batch */
#endif
