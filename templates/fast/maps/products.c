/* @gives add_multiple copy_column clear_column entry_place add_image */
#if WITH_MAP_PACKS
/* As much of a lone block's column as one register holds, which compilers seldom find by
 * themselves: the largest power of two that divides both. */
enum { MAP_PACK_SIZE = (GROUP_ROWS | REGISTER_DOUBLES) & -(GROUP_ROWS | REGISTER_DOUBLES) };
typedef double map_pack VECTOR_OF(MAP_PACK_SIZE * sizeof(double)) OVERLAID(sizeof(double));
#else
enum { MAP_PACK_SIZE = 1 };
typedef map_number map_pack;
#endif
enum { MAP_PACKS = GROUP_ROWS / MAP_PACK_SIZE };

static inline void add_multiple(map_number *sum, double factor, const map_number *x) {
  for (size_t i = 0; i < MAP_PACKS; ++i)
    ((map_pack *)sum)[i] += factor * ((const map_pack *)x)[i];
}

/* By packs, as a load waits long for narrower stores. */
static inline void copy_column(map_number *to, const map_number *from) {
  for (size_t i = 0; i < MAP_PACKS; ++i)
    ((map_pack *)to)[i] = ((const map_pack *)from)[i];
}

static inline void clear_column(map_number *x) {
  for (size_t i = 0; i < MAP_PACKS; ++i)
    ((map_pack *)x)[i] = (map_pack){0};
}

#if WITH_MAP_PANELS
#include "fast/maps/panels.c"
#else
/* A matrix of a group holds its blocks side by side, one in each lane: this is lane 0. A
 * lone block's columns are padded with zeros to fill whole registers. */
static inline size_t entry_place(size_t row, size_t column) {
  return column * GROUP_ROWS + row * MAP_LANES;
}

/* sum += A x. */
static inline void add_packed_image(map_pack *sum, const map_number *A, const map_number *x) {
  UNROLLED
  for (size_t column = 0; column < BLOCK_ROWS; ++column, A += GROUP_ROWS, x += MAP_LANES)
    for (size_t i = 0; i < MAP_PACKS; i += MAP_LANES)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
#if WITH_COMPLEX_MAPS
        sum[i + lane] += product_of(A[i + lane], x[lane]);
#else
        sum[i + lane] += ((const map_pack *)A)[i + lane] * x[lane];
#endif
}

/* out += factor A x. */
static inline void add_image(const merk_solver *solver, map_number *out, double factor,
                             const map_number *A, const map_number *x) {
  map_pack sum[MAP_PACKS] = {0};
  (void)solver;
  add_packed_image(sum, A, x);
  for (size_t i = 0; i < MAP_PACKS; ++i)
    ((map_pack *)out)[i] += factor * sum[i];
}

/* out = factor A B + the first `count` of `parts`, each times its weight. */
static inline void multiply_maps(const merk_solver *solver, map_number *restrict out, double factor,
                                 const map_number *A, const map_number *B, int count,
                                 const double *weights, const map_number (*parts)[GROUP_ENTRIES]) {
  (void)solver;
  for (size_t first = 0; first < GROUP_ENTRIES; first += GROUP_ROWS) {
    map_pack image[MAP_PACKS] = {0}, sum[MAP_PACKS] = {0};
    add_packed_image(image, A, B + first);
    UNROLLED
    for (int e = 0; e < FORCING_TERMS; ++e)
      for (size_t i = 0; i < MAP_PACKS && e < count; ++i)
        sum[i] += weights[e] * ((const map_pack *)(parts[e] + first))[i];
    for (size_t i = 0; i < MAP_PACKS; ++i)
      ((map_pack *)(out + first))[i] = sum[i] + factor * image[i];
  }
}
#endif
