/* ---- Polynomial: one level of the recurrence ---- */

typedef struct series_level series_level;

/* A level on the slabs from `first_slab` to before `end_slab` of block b. Each is called through
 * a pointer, as a compiler that merged them would run out of registers. */
typedef void level_loop(merk_solver *solver, int b, size_t first_slab, size_t end_slab,
                        const series_level *at, const scalar *restrict x, scalar *restrict w);
typedef void summing_loop(merk_solver *solver, int b, size_t first_slab, size_t end_slab,
                          const series_level *at, const scalar *restrict x, scalar *restrict w,
                          scalar *restrict sum);

/* w_j = scale L w_(j-1) + shift w_(j-1) + sign w_(j-2) + sum_k weight[k] forcing[k], written over
 * w_(j-2). With all three at hand, one node's sum takes them on the way, so three nodes take turns
 * and each is read on every third level. */
struct series_level {
  level_loop *loop;
  summing_loop *loop_with_sum;
  const scalar *const *forcing;
  real scale, sign;
  scalar shift, weight[FORCING_TERMS];
  scalar *sum; /* or NULL */
  scalar take[3];
  int extra_count; /* sums that take w_(j-1) and w_j in a loop of their own */
  struct {
    scalar *sum;
    scalar take[2];
  } extras[SERIES_NODES];
};

/* Rows of L that are coupled to no others. They are cut into slabs, the last of which takes what
 * is left over, and a product reads `reach` slabs on each side. */
typedef struct {
  size_t offset, size; /* of the first field's rows */
  size_t fields;       /* which follow each other, and are cut alike */
  size_t slab, reach;
} slab_block;
