/* The line of x that lies `offset` points from `line` along axis 1 or 2. */
static inline const scalar *line_beside(const merk_solver *solver, const grid_block *block,
                                        const scalar *x, size_t line, int axis, int offset) {
  const size_t ny = block->shape[1], stride = axis == 1 ? 1 : ny;
  const size_t place = axis == 1 ? line % ny : line / ny;
  const ptrdiff_t read = point_read((ptrdiff_t)place + offset, block->shape[axis], block->boundary);
  if (read < 0)
    return solver->zero_line;
  return x + block->offset + (line - place * stride + (size_t)read * stride) * block->shape[0];
}
