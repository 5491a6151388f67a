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

#include "driver/types.c"

/* @declarations */

#include "driver/solver.c"

/* @step */

/* @rest */
