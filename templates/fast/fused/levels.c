static void apply_level(merk_solver *solver, const horner_level *at, const scalar *x, scalar *out) {
  switch (at->count) {
    /* @cases */
  default:
    break;
  }
}

/* One level at a time, over whole vectors. Two of them take turns, so that the last is `out`. */
static void evaluate_levels(merk_solver *solver, int part, const horner_chain *links, scalar *out) {
  const horner_level *const first = links->levels;
  const scalar *v = first->input[0];
  (void)part;
  if (links->length == 1 || first->count > 1 || first->weight[0] != 1) {
    scalar *const sum = links->length % 2 ? out : solver->level;
    sum_inputs(first, first->input, dimension_of(solver), sum);
    v = sum;
  }
  for (int k = 1; k < links->length; ++k) {
    scalar *const result = (links->length - k) % 2 ? out : solver->level;
    apply_level(solver, &links->levels[k], v, result);
    v = result;
  }
}
