#if WITH_MAP_PANELS
#include "fast/maps/panels.c"
#else
/* A matrix of a group holds its blocks side by side, one in each lane: this is lane 0. */
static inline size_t entry_place(size_t row, size_t column) {
  return (column * BLOCK_ROWS + row) * MAP_LANES;
}

/* out += factor A x. */
static inline void add_image(const merk_solver *solver, map_number *restrict out, double factor,
                             const map_number *restrict A, const map_number *restrict x) {
  (void)solver;
  for (size_t column = 0; column < BLOCK_ROWS; ++column)
    for (size_t row = 0; row < BLOCK_ROWS; ++row)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
        out[row * MAP_LANES + lane] +=
            product_of(A[entry_place(row, column) + lane], factor * x[column * MAP_LANES + lane]);
}
#if !WITH_PHI

/* out += factor A B. */
static inline void multiply_add(const merk_solver *solver, map_number *restrict out, double factor,
                                const map_number *A, const map_number *B) {
  for (size_t first = 0; first < GROUP_ENTRIES; first += GROUP_ROWS)
    add_image(solver, out + first, factor, A, B + first);
}
#endif
#endif
