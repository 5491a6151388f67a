/* @gives stencil_at stencil_spectrum */
/* ---- L: 1-D stencils ---- */

typedef struct {
  size_t offset, size;
  axis_ends ends;
  const scalar *weights;
} stencil_block;

static inline stencil_block stencil_at(const merk_solver *solver, int b) {
  static const stencil_block blocks[STENCIL_BLOCKS] = {
      /* @blocks */
  };
  /* @weights */
  stencil_block block = blocks[b];
  block.weights = weights + (size_t)b * (2 * STENCIL_REACH + 1);
#if WITH_RUNTIME_DIMENSION
  block.size = dimension_of(solver);
#else
  (void)solver;
#endif
  return block;
}

static spectrum stencil_spectrum(const merk_solver *solver) {
  spectrum all = {0, 0, 0};
  for (int b = 0; b < STENCIL_BLOCKS; ++b) {
    spectrum bounds = {0, 0, 0};
    add_axis(&bounds, stencil_at(solver, b).weights, STENCIL_REACH);
    widen(&all, bounds);
  }
  return all;
}
