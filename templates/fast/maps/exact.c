/* @gives map_exactly */
/* ---- Maps: exact ones, by scaling and squaring ---- */

/* Of length * L: beyond this, the series would be taken of denormals. */
#define LARGEST_REACH 1e305

/* After a term of this size, the next is below round-off. */
#define LAST_TERM (16 * DBL_EPSILON)

/* The degree at which Taylor's series has every part to round-off, for a reach of up to 1. The
 * reach says nothing of the first three powers. */
static inline int taylor_degree(double reach) {
  int degree = FORCING_TERMS + 3;
  double power = reach * reach * reach * reach, factorial = 1;
  for (int k = 1; k <= degree; ++k)
    factorial *= k;
  while (power > LAST_TERM * factorial) {
    power *= reach;
    factorial *= ++degree;
  }
  return degree;
}

static void map_exactly(const merk_solver *solver, const block_group *blocks, double length,
                        map *restrict scratch, map *restrict out) {
  int doublings = 0;
  for (; fabs(length) * blocks->reach > 1; ++doublings)
    length /= 2;
  map *const turns[2] = {out, scratch};
  sum_series(solver, blocks, length, taylor_degree(fabs(length) * blocks->reach),
             turns[doublings % 2]);
  for (; doublings > 0; --doublings) {
    const map *const half = turns[doublings % 2];
    join_maps(solver, blocks, half, half, 0.5, turns[1 - doublings % 2]);
  }
}

static inline void map_of_step(const merk_solver *solver, const block_group *blocks, int inner,
                               double length, map *scratch, map *out) {
  (void)inner;
  map_exactly(solver, blocks, length, scratch, out);
}

#include "fast/maps/chain.c"
