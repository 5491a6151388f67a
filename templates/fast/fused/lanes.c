/* @needs operators fast/subcycling */
/* ---- Fused: micro steps within a window ---- */

/* @sweeps */

/* out = (the stencil centred on w) x + Q[0] + s Q[1] + ..., for a polynomial of this degree and
 * this many Q's. out may be x or Q[0]. */
static void sweep(int degree, int terms, ptrdiff_t depth, const scalar *w, const lanes *x,
                  lanes *const *Q, real s, lanes *out) {
  switch (degree * (FORCING_TERMS + 1) + terms) {
    /* @cases */
  default:
    break;
  }
}

/* The rows at one closed end, which a sweep gets wrong. */
static inline void apply_edge(const window *view, ptrdiff_t side, const scalar *stencil,
                              const lanes *x, lanes *const *Q, int terms, real s, scalar *out) {
  const scalar *const matrix = stencil + WIDE_INTERIOR + side * EDGE_SIZE;
  scalar columns[EDGE_COLUMNS];
  for (int column = 0; column < EDGE_COLUMNS; ++column)
    columns[column] = ((const scalar *)x)[view->places[side][column]];
  for (int row = 0; row < view->edge_rows; ++row) {
    const ptrdiff_t place = view->rows[side][row];
    scalar sum = 0;
    for (int d = terms - 1; d >= 0; --d)
      sum = s * sum + ((const scalar *)Q[d])[place];
    for (int column = 0; column < EDGE_COLUMNS; ++column)
      sum += matrix[column * WIDE_REACH + row] * columns[column];
    out[row] = sum;
  }
}

/* The same as a sweep, with the ends of the window right. */
static void apply_wide(const window *view, const scalar *stencil, int degree, lanes *x,
                       lanes *const *Q, int terms, real s, lanes *out) {
  scalar edges[2][WIDE_REACH] = {{0}};
  join_lanes(view, x);
  for (int side = 0; side < 2; ++side)
    if (view->ends[side] == END_CLOSED)
      apply_edge(view, side, stencil, x, Q, terms, s, edges[side]);
  sweep(degree, terms, view->depth, stencil + WIDE_REACH, x, Q, s, out);
  for (int side = 0; side < 2; ++side)
    for (int row = 0; row < view->edge_rows && view->ends[side] == END_CLOSED; ++row)
      ((scalar *)out)[view->rows[side][row]] = edges[side][row];
}

/* A lone micro step needs no Q: each coefficient of the forcing adds its part directly. */
static void take_lone_step(const merk_solver *solver, int b, const window *view,
                           const micro_map *map, int terms, double s) {
  widen_stencil(solver, b, map->h, map->R, map->degree, view->other);
  apply_wide(view, view->other, map->degree, view->y, NULL, 0, 0, view->y);
  for (int d = 0; d < terms; ++d) {
    double weights[POWERS];
    for (int j = 0; j < map->degree; ++j)
      weights[j] = forcing_weight(map, d, j, s);
    widen_stencil(solver, b, map->h, weights, map->degree - 1, view->other);
    apply_wide(view, view->other, map->degree - 1, view->p[d], &view->y, 1, 0, view->y);
  }
}

static void prepare_equal_steps(const merk_solver *solver, int b, const window *view,
                                const micro_map *map, int terms) {
  widen_stencil(solver, b, map->h, map->R, map->degree, view->R);
  for (int k = 0; k < terms; ++k)
    for (int d = k; d < terms; ++d) {
      widen_stencil(solver, b, map->h, map->Q[k][d], map->degree - 1, view->other);
      apply_wide(view, view->other, map->degree - 1, view->p[d], &view->Q[k], d > k, 0, view->Q[k]);
    }
}

static void march_window(const merk_solver *solver, int b, window *view,
                         const fast_problem *problem, micro_steps steps) {
  micro_map map;
  for (steps = first_equal_steps(steps); steps.count > 0; steps = next_equal_steps(steps)) {
    map_micro_step(&map, problem, steps.h);
    if (steps.h != view->Q_step && steps.count == 1) {
      take_lone_step(solver, b, view, &map, problem->terms, steps.s);
      continue;
    }
    if (steps.h != view->Q_step)
      prepare_equal_steps(solver, b, view, &map, problem->terms);
    view->Q_step = steps.h;
    for (long long step = 0; step < steps.count; ++step) {
      const real s = (real)(steps.s + (double)step * steps.h);
      apply_wide(view, view->R, map.degree, view->y, view->Q, problem->terms, s, view->y);
    }
  }
}

/* One pass over a block. Each window takes all the pass's micro steps while it is in the cache. */
static void pass_over_block(const merk_solver *solver, int b, const fast_problem *problem,
                            micro_steps steps, int fits, const scalar *from, scalar *to) {
  const stencil_block block = stencil_at(solver, b);
  const ptrdiff_t size = (ptrdiff_t)block.size;
  const ptrdiff_t halo = fits ? 0 : WIDE_REACH * (ptrdiff_t)(steps.count + 2);
  const ptrdiff_t windows = (size - 1) / (WINDOW_POINTS - 2 * halo) + 1;
  const int resumes = problem->resumes && fits && STENCIL_BLOCKS == 1;
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (windows > 1))
#endif
  for (ptrdiff_t k = 0; k < windows; ++k) {
#if WITH_THREADS
    window *const view = &solver->windows[THREAD_NUMBER()];
#else
    window *const view = solver->windows;
#endif
    /* The products outgrow a 32-bit ptrdiff_t. */
    const ptrdiff_t begin = (ptrdiff_t)((long long)size * k / windows);
    const ptrdiff_t end = (ptrdiff_t)((long long)size * (k + 1) / windows);
    if (!resumes) {
      place_window(view, &block, begin, end, halo);
      load_window(view, &block, from, view->y);
      for (int d = 0; d < problem->terms; ++d)
        load_window(view, &block, problem->p[d], view->p[d]);
    }
    march_window(solver, b, view, problem, steps);
    gather_from_lanes(view->depth, (const scalar *)view->y, view->line);
    memcpy(to + block.offset + begin, view->line + (begin - view->first),
           (size_t)(end - begin) * sizeof(scalar));
  }
}

static void advance_stencils(merk_solver *solver, const fast_problem *problem, micro_steps steps,
                             const scalar *from, scalar *to) {
  for (int b = 0; b < STENCIL_BLOCKS; ++b) {
    /* Halos grow with the steps in a pass, and may take a quarter of a window. */
    const int fits = stencil_at(solver, b).size + EDGE_COLUMNS <= WINDOW_POINTS;
    const long long most = WINDOW_POINTS / (8 * WIDE_REACH);
    const long long passes = fits || steps.count == 0 ? 1 : (steps.count - 1) / most + 1;
    const scalar *in = from;
    for (long long pass = 1, done = 0; pass <= passes; ++pass) {
      const micro_steps part = {steps.s + (double)done * steps.h, steps.h,
                                steps.count * pass / passes - done,
                                pass == passes ? steps.rest : 0};
      scalar *const out = (passes - pass) % 2 ? solver->relay : to;
      pass_over_block(solver, b, problem, part, fits, in, out);
      in = out;
      done += part.count;
    }
  }
}
