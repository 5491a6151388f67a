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

#include "base/numbers.c"

#include "base/types.c"

#include "control/types.c"

#include "pulses/types.c"

/* @declarations */

#include "solver/state.c"

/* @step */

/* @rest */
