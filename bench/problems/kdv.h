/* kdv.lua, by hand, from one sine. */
#include <complex.h>

enum { SIDE = SIZE, DIMENSION = SIDE };
#define LONGEST (atan(1) / 5)
#define COMPLEX_SYMBOL

#include "conservation_law.h"

static inline void set_initial(double *u) {
  for (int i = 0; i < SIDE; ++i)
    u[i] = sin(8 * atan(1) * i / SIDE);
}

static inline double complex linear_symbol(int kx, int ky) {
  const double k = odd_wave_number(kx);
  (void)ky;
  return k * k * k * I;
}
