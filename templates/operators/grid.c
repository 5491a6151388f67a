/* @gives grid_at */
/* ---- L: stencils on grids. x runs fastest; a 2-D grid has the shape (nx, 1, ny). ---- */

enum {
  GRID_WEIGHTS_Y = 2 * GRID_REACH_X + 1, /* where each axis's weights begin */
  GRID_WEIGHTS_Z = GRID_WEIGHTS_Y + 2 * GRID_REACH_Y + 1,
  GRID_WEIGHT_COUNT = GRID_WEIGHTS_Z + 2 * GRID_REACH_Z + 1
};

typedef struct {
  size_t offset, shape[3];
  axis_ends ends[3];
  const scalar *weights;
} grid_block;

static inline grid_block grid_at(const merk_solver *solver, int b) {
  static const grid_block blocks[GRID_BLOCKS] = {
      /* @blocks */
  };
  /* @weights */
  grid_block block = blocks[b];
  block.weights = weights + (size_t)b * GRID_WEIGHT_COUNT;
  (void)solver;
  return block;
}

static spectrum grid_spectrum(const merk_solver *solver) {
  spectrum all = {0, 0, 0};
  for (int b = 0; b < GRID_BLOCKS; ++b) {
    const scalar *const weights = grid_at(solver, b).weights;
    spectrum bounds = {0, 0, 0};
    add_axis(&bounds, weights, GRID_REACH_X);
    add_axis(&bounds, weights + GRID_WEIGHTS_Y, GRID_REACH_Y);
    add_axis(&bounds, weights + GRID_WEIGHTS_Z, GRID_REACH_Z);
    widen(&all, bounds);
  }
  return all;
}
