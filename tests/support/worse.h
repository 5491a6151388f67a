/* How the tests' C programs gather errors. fmax would drop a NaN. */
#ifndef WORSE_INCLUDED
#define WORSE_INCLUDED

#include <math.h>

/* The larger of two errors. A NaN counts as infinite. */
static inline double worse(double a, double b) {
  return isnan(a) || isnan(b) ? HUGE_VAL : fmax(a, b);
}

#endif
