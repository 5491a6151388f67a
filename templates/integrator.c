/* @banner */
/* @header */

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#if WITH_THREADS
#ifdef _OPENMP
#include <omp.h>
#endif
#endif

/* @slow */

#include "driver/numbers.c"

#include "driver/memory.c"

#include "driver/scheme.c"

/* @declarations */

#include "driver/state.c"

#include "driver/callbacks.c"

/* @functions */

#include "driver/substeps.c"

#include "driver/trajectory.c"

#include "driver/events.c"

#include "driver/output.c"

#include "driver/fixed.c"

#if WITH_EMBEDDING
#include "driver/norms.c"

#if !WITH_EXACT
#include "driver/fast_error.c"

#endif
#include "driver/adaptive.c"

#endif
#include "driver/options.c"

#include "driver/create.c"

#include "driver/interface.c"
