/* @gives join_maps measure_group */
/* ---- A group of L's blocks, each in a lane of its own ---- */

#include "fast/maps/numbers.c"

#include "fast/maps/products.c"

/* No rung of a ladder of steps is a round number, with which a periodic N could keep time. */
#define LADDER_FOOT 1.0684487412

#if WITH_PHI
typedef struct block_group {
  map_number entries[GROUP_ENTRIES];
} block_group;

#include "fast/maps/phi.c"
#else
typedef struct block_group {
  map_number entries[GROUP_ENTRIES], identity[GROUP_ENTRIES];
  double reach; /* bounds how fast the powers of L grow */
#if !WITH_DIAGONAL_MAPS
  struct {
    enum { NOT_SUMMED, BY_COLUMNS, BY_ROWS } way;
    double largest, of[BLOCK_ROWS];
  } sums[MAP_LANES]; /* of `entries`, in a block that has only rates off its diagonal */
#endif
} block_group;

static inline size_t diagonal_place(size_t row) {
  return entry_place(row, row);
}

/* out = factor x L + diagonal I. */
static inline void horner_step(const merk_solver *solver, const block_group *blocks,
                               map_number *out, double factor, const map_number *x,
                               double diagonal) {
  multiply_maps(solver, out, factor, x, blocks->entries, 1, &diagonal,
                (const map_number(*)[GROUP_ENTRIES])blocks->identity); /* tcc needs the cast */
}

/* The diagonal of A B, without the products of their diagonals. */
static inline void multiply_off_diagonals(map_number *restrict out, const map_number *A,
                                          const map_number *B) {
  for (size_t i = 0; i < BLOCK_ROWS; ++i) {
    map_number sum[MAP_LANES] = {0};
    for (size_t j = 0; j < BLOCK_ROWS; ++j)
      for (size_t lane = 0; lane < MAP_LANES && j != i; ++lane)
        sum[lane] += product_of(A[entry_place(i, j) + lane], B[entry_place(j, i) + lane]);
    memcpy(out + i * MAP_LANES, sum, sizeof sum);
  }
}

#include "fast/maps/engine.c"

#if !WITH_DIAGONAL_MAPS
#include "fast/maps/condition.c"

#endif
static void join_maps(const merk_solver *solver, const block_group *blocks, const map *first,
                      const map *second, double a, map *restrict out) {
  join_parts(solver, first, second, a, out);
#if WITH_DIAGONAL_MAPS
  (void)blocks;
#else
  out->condition = larger(first->condition, second->condition);
  if (fabs(out->length) * blocks->reach > UNWATCHED_REACH)
    tame_round_off(blocks, out);
#endif
}

/* Takes `sums` to |L| times them, but not down to 0. */
static inline void apply_sizes(const map_number *entries, double *sums) {
  double next[BLOCK_ROWS * MAP_LANES];
  for (size_t i = 0; i < (size_t)BLOCK_ROWS * MAP_LANES; ++i)
    next[i] = DBL_MIN;
  for (size_t column = 0; column < BLOCK_ROWS; ++column)
    for (size_t row = 0; row < BLOCK_ROWS; ++row)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
        next[row * MAP_LANES + lane] +=
            size_of(entries[entry_place(row, column) + lane]) * sums[column * MAP_LANES + lane];
  memcpy(sums, next, sizeof next);
}

/* Infinite if any has overflowed. */
static inline double largest_sum(const double *sums) {
  double largest = 0;
  for (size_t i = 0; i < (size_t)BLOCK_ROWS * MAP_LANES; ++i)
    largest = sums[i] <= DBL_MAX ? larger(sums[i], largest) : HUGE_VAL;
  return largest;
}

/* Completes a group whose entries have just been set. Its reach is the fourth root of the norm of
 * |L|^4. Unlike the norm of L, that hardly depends on the units of the components (Al-Mohy and
 * Higham, SIAM J. Matrix Anal. Appl. 31, 2009). */
static void measure_group(block_group *blocks) {
  double sums[BLOCK_ROWS * MAP_LANES];
  for (size_t i = 0; i < (size_t)BLOCK_ROWS * MAP_LANES; ++i)
    sums[i] = 1;
  apply_sizes(blocks->entries, sums);
  const double norm = largest_sum(sums);
  for (int power = 1; power < 4; ++power)
    apply_sizes(blocks->entries, sums);
  blocks->reach = smaller(sqrt(sqrt(largest_sum(sums))), norm);
  memset(blocks->identity, 0, sizeof blocks->identity);
  add_to_diagonal(blocks->identity, 1);
#if !WITH_DIAGONAL_MAPS && !WITH_LINEARISATION
  for (size_t lane = 0; lane < MAP_LANES; ++lane)
    find_sums(blocks, lane);
#endif
}

#if WITH_EXACT_MAP
#include "fast/maps/exact.c"
#else
#include "fast/maps/micro.c"
#endif
#endif
