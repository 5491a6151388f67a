typedef struct {
  const scalar *points;
  real sign;
} line_image;

/* The line of x that lies `offset` points from `line` along axis 1 or 2. */
static inline line_image line_beside(const merk_solver *solver, const grid_block *block,
                                     const scalar *x, size_t line, int axis, int offset) {
  const size_t ny = block->shape[1], stride = axis == 1 ? 1 : ny;
  const size_t place = axis == 1 ? line % ny : line / ny;
  const point_image read =
      image_at((ptrdiff_t)place + offset, block->shape[axis], block->ends[axis]);
  if (read.sign == 0)
    return (line_image){solver->zero_line, 1};
  const size_t first = (line - place * stride + (size_t)read.point * stride) * block->shape[0];
  return (line_image){x + block->offset + first, (real)read.sign};
}
