/* Classical Runge-Kutta in equal steps, as one would write it by hand: each stage is the right-hand
 * side and one loop, which also gathers the new u. */
#include "harness.h"

#include <stdlib.h>

/* The gap keeps the arrays out of each other's cache sets. */
enum { SPACING_OF_ARRAYS = (DIMENSION + 7) / 8 * 8 + 72 };

static inline void advance(double weight, double reach, const double *RESTRICT u,
                           const double *RESTRICT slope, double *RESTRICT sum,
                           double *RESTRICT ahead, int is_first) {
  for (size_t i = 0; i < DIMENSION; ++i) {
    sum[i] = (is_first ? u[i] : sum[i]) + weight * slope[i];
    ahead[i] = u[i] + reach * slope[i];
  }
}

outcome solve(const settings *run, double *u, effort *spent) {
  char *const memory = malloc(sizeof(double) * 3 * SPACING_OF_ARRAYS + 64);
  if (!memory)
    return GAVE_UP;
  double *const slope = (double *)(memory + (64 - (size_t)memory % 64) % 64);
  double *const sum = slope + SPACING_OF_ARRAYS, *const ahead = sum + SPACING_OF_ARRAYS;
  const double h = run->t_end / run->steps;
  for (int step = 0; step < run->steps; ++step) {
    const double t = step * h;
    slope_at(t, u, slope);
    advance(h / 6, h / 2, u, slope, sum, ahead, 1);
    slope_at(t + h / 2, ahead, slope);
    advance(h / 3, h / 2, u, slope, sum, ahead, 0);
    slope_at(t + h / 2, ahead, slope);
    advance(h / 3, h, u, slope, sum, ahead, 0);
    slope_at(t + h, ahead, slope);
    for (size_t i = 0; i < DIMENSION; ++i)
      u[i] = sum[i] + h / 6 * slope[i];
  }
  free(memory);
  spent->slow_evals = spent->fast_evals = 4LL * run->steps;
  return SOLVED;
}
