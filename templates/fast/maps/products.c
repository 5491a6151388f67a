#if WITH_MAP_PANELS
#include "fast/maps/panels.c"
#else
/* A matrix of a group holds its blocks side by side, one in each lane: this is lane 0. A
 * lone block's columns are padded with zeros to fill whole registers. */
static inline size_t entry_place(size_t row, size_t column) {
  return column * GROUP_ROWS + row * MAP_LANES;
}

/* out += factor A x. */
static inline void add_image(const merk_solver *solver, map_number *restrict out, double factor,
                             const map_number *restrict A, const map_number *restrict x) {
  map_number sum[GROUP_ROWS] = {0};
  (void)solver;
  for (size_t column = 0; column < BLOCK_ROWS; ++column)
    for (size_t i = 0; i < GROUP_ROWS; i += MAP_LANES)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
        sum[i + lane] +=
            product_of(A[column * GROUP_ROWS + i + lane], x[column * MAP_LANES + lane]);
  for (size_t i = 0; i < GROUP_ROWS; ++i)
    out[i] += factor * sum[i];
}
#if !WITH_PHI

/* out = factor A B + the first `count` of `parts`, each times its weight. */
static inline void multiply_maps(const merk_solver *solver, map_number *restrict out, double factor,
                                 const map_number *A, const map_number *B, int count,
                                 const double *weights, const map_number (*parts)[GROUP_ENTRIES]) {
  for (size_t first = 0; first < GROUP_ENTRIES; first += GROUP_ROWS) {
    map_number sum[GROUP_ROWS] = {0};
    add_image(solver, sum, factor, A, B + first);
    for (int e = 0; e < FORCING_TERMS; ++e)
      for (size_t i = 0; i < GROUP_ROWS && e < count; ++i)
        sum[i] += weights[e] * parts[e][first + i];
    memcpy(out + first, sum, sizeof sum);
  }
}
#endif
#endif
