static void apply_level(merk_solver *solver, const level *at, const scalar *x, scalar *out) {
  switch (at->count) {
    /* @cases */
  default:
    break;
  }
}

/* One level at a time, over whole vectors. */
static void evaluate_levels(merk_solver *solver, int part, const chain *links, scalar *out) {
  const level *const first = links->levels;
  scalar *const buffers[2] = {out, solver->level};
  const scalar *v = first->input[0];
  (void)part;
  if (links->length == 1 || first->count > 1 || first->weight[0] != 1) {
    scalar *const sum = buffers[(links->length - 1) % 2];
    sum_inputs(first, first->input, dimension_of(solver), sum);
    v = sum;
  }
  for (int k = 1; k < links->length; ++k) {
    scalar *const result = buffers[(links->length - 1 - k) % 2];
    apply_level(solver, &links->levels[k], v, result);
    v = result;
  }
}
