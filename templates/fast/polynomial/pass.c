/* ---- Polynomial: several levels in one pass over memory ----
 *
 * Each level follows the one before as closely as L's reach allows, so the slabs that it needs are
 * still in the cache. Threads take bands of slabs, on which each level is narrower than the last;
 * then they fill the wedges that this leaves at the seams. No slab is worked out twice. */

enum { HIGHEST_DIFFERENCE = 5 };

typedef struct {
  int count;        /* of levels */
  int closes;       /* the series may end here, so the sums are brought up to date and measured */
  int differences;  /* an odd order, in which the last terms' difference is measured too; or 0 */
  int extrapolates; /* the sums take the rest of the series from those terms */
} pass_plan;

typedef struct {
  const series_problem *problem;
  const scalar *forcing[FORCING_TERMS]; /* the first is the slope at the start */
  int first;                            /* degree */
  pass_plan plan;
  series_level levels[LEVELS_IN_A_PASS];
} series_pass;

/* Largest components, each infinite if one is not finite, and 0 where a pass does not measure it.
 */
typedef struct {
  double start;                    /* in the first pass */
  double term;                     /* of the last two levels */
  double sum;                      /* at the last node */
  double rough;                    /* the highest difference */
  double relative, rough_relative; /* both levels, and that, in the tolerances at the sum */
} series_sizes;

/* Of the term `back` places before the last, in a backward difference. */
static double difference_weight(int order, int back) {
  double weight = 1;
  for (int k = 0; k < back; ++k)
    weight = weight * (k - order) / (k + 1);
  return weight;
}

static void add_two_terms(size_t first, size_t end, const scalar *take, const scalar *restrict a,
                          const scalar *restrict b, scalar *restrict sum) {
  const scalar take_a = take[0], take_b = take[1];
  for (size_t i = first; i < end; ++i)
    sum[i] += multiplied(take_a, a[i]) + multiplied(take_b, b[i]);
}

/* Given the slope: w_0 = 0, w_1 = scale slope, and every sum begins at the start. */
static void begin_rows(merk_solver *solver, const series_pass *pass, size_t first, size_t end) {
  const series_problem *const problem = pass->problem;
  const scalar *const weight = pass->levels[0].weight;
  scalar *const restrict w = solver->terms[1];
  for (int k = 0; k < problem->terms; ++k) {
    const scalar *const restrict x = pass->forcing[k];
    const scalar factor = weight[k];
    if (k == 0)
      for (size_t i = first; i < end; ++i)
        w[i] = multiplied(factor, x[i]);
    else if (factor != 0)
      for (size_t i = first; i < end; ++i)
        w[i] += multiplied(factor, x[i]);
  }
  memset(solver->terms[0] + first, 0, (end - first) * sizeof(scalar));
  for (int node = 0; node < problem->count; ++node)
    memcpy(problem->values[node] + first, problem->start + first, (end - first) * sizeof(scalar));
}

static void measure_rows(const merk_solver *solver, const series_pass *pass, size_t first,
                         size_t end, series_sizes *sizes) {
  const scalar *const even = solver->terms[0], *const odd = solver->terms[1];
  sizes->term = largest_in(end - first, even + first, sizes->term);
  sizes->term = largest_in(end - first, odd + first, sizes->term);
  if (!pass->plan.closes)
    return;
  const scalar *const sum = pass->problem->values[pass->problem->count - 1];
  const scalar *const rough = solver->difference;
  sizes->sum = largest_in(end - first, sum + first, sizes->sum);
  if (pass->plan.differences)
    sizes->rough = largest_in(end - first, rough + first, sizes->rough);
  if (solver->run.adapts)
    sizes->relative = largest_relative(solver, first, end, even, odd, sum, sizes->relative);
  if (solver->run.adapts && pass->plan.differences)
    sizes->rough_relative =
        largest_relative(solver, first, end, rough, rough, sum, sizes->rough_relative);
}

/* All of level k but its product with L. */
static void finish_rows(merk_solver *solver, const series_pass *pass, int k, size_t first,
                        size_t end, series_sizes *sizes) {
  const series_level *const at = &pass->levels[k];
  const series_problem *const problem = pass->problem;
  const int j = pass->first + k;
  const scalar *const before = solver->terms[(j + 1) % 2], *const w = solver->terms[j % 2];
  if (j == 1) {
    begin_rows(solver, pass, first, end);
    sizes->start = largest_in(end - first, problem->start + first, sizes->start);
  }
  for (int e = 0; e < at->extra_count; ++e)
    add_two_terms(first, end, at->extras[e].take, before, w, at->extras[e].sum);

  const int back = pass->plan.count - 1 - k, order = pass->plan.differences;
  if (back < order && back % 2 == 0) {
    const scalar take[] = {(real)difference_weight(order, back + 1),
                           (real)difference_weight(order, back)};
    if (back == order - 1)
      memset(solver->difference + first, 0, (end - first) * sizeof(scalar));
    add_two_terms(first, end, take, before, w, solver->difference);
  }
  if (back == 0)
    measure_rows(solver, pass, first, end, sizes);
}

static size_t slab_count(const slab_block *block) {
  return block->size > block->slab ? block->size / block->slab : 1;
}

/* Level k on the slabs from `first` to before `end` of block b. */
static void run_slabs(merk_solver *solver, const series_pass *pass, int k, int b, size_t first,
                      size_t end, series_sizes *sizes) {
  const series_level *const at = &pass->levels[k];
  const slab_block block = slab_block_at(solver, b);
  const int j = pass->first + k;
  const scalar *const x = j == 1 ? pass->problem->start : solver->terms[(j + 1) % 2];
  scalar *const w = j == 1 ? solver->slope : solver->terms[j % 2];
  if (at->sum)
    at->loop_with_sum(solver, b, first, end, at, x, w, at->sum);
  else
    at->loop(solver, b, first, end, at, x, w);
  const size_t end_row = end == slab_count(&block) ? block.size : end * block.slab;
  for (size_t field = 0; field < block.fields; ++field) {
    const size_t offset = block.offset + field * block.size;
    finish_rows(solver, pass, k, offset + first * block.slab, offset + end_row, sizes);
  }
}

static void run_level(merk_solver *solver, const series_pass *pass, int k, int b, size_t first,
                      size_t end, series_sizes *sizes) {
#if WITH_THREADS
  /* The last rows of a loop may round otherwise, so loops must not end where the bands do. */
  for (size_t slab = first; slab < end; ++slab)
    run_slabs(solver, pass, k, b, slab, slab + 1, sizes);
#else
  run_slabs(solver, pass, k, b, first, end, sizes);
#endif
}

/* Some levels of a pass, on some slabs. Each level has `widening` times the reach more on both
 * sides than the one before. Slabs before the first are those at the block's other end. */
typedef struct {
  int block, level, count;
  ptrdiff_t first, end, widening;
} series_tile;

static void run_tile(merk_solver *solver, const series_pass *pass, series_tile tile,
                     series_sizes *sizes) {
  const slab_block block = slab_block_at(solver, tile.block);
  const ptrdiff_t slabs = (ptrdiff_t)slab_count(&block), reach = (ptrdiff_t)block.reach;
  const ptrdiff_t stride = 1 + (ROWS_IN_A_STRIDE - 1) / (ptrdiff_t)(block.fields * block.slab);
  const ptrdiff_t last_lead = tile.end + (tile.count - 1) * reach * (1 + tile.widening);
  for (ptrdiff_t lead = tile.first; lead < last_lead; lead += stride)
    for (int k = 0; k < tile.count; ++k) {
      const ptrdiff_t margin = k * reach * tile.widening, front = lead - k * reach;
      const ptrdiff_t first = front > tile.first - margin ? front : tile.first - margin;
      const ptrdiff_t end = front + stride < tile.end + margin ? front + stride : tile.end + margin;
      if (first < end && first < 0)
        run_level(solver, pass, tile.level + k, tile.block, (size_t)(first + slabs),
                  (size_t)(end < 0 ? end + slabs : slabs), sizes);
      if (first < end && end > 0)
        run_level(solver, pass, tile.level + k, tile.block, (size_t)(first > 0 ? first : 0),
                  (size_t)end, sizes);
    }
}

static void merge_sizes(series_sizes *all, const series_sizes *some) {
  all->start = larger(all->start, some->start);
  all->term = larger(all->term, some->term);
  all->sum = larger(all->sum, some->sum);
  all->rough = larger(all->rough, some->rough);
  all->relative = larger(all->relative, some->relative);
  all->rough_relative = larger(all->rough_relative, some->rough_relative);
}

static void run_block(merk_solver *solver, const series_pass *pass, int b, series_sizes *sizes) {
  const slab_block block = slab_block_at(solver, b);
  const ptrdiff_t slabs = (ptrdiff_t)slab_count(&block), reach = (ptrdiff_t)block.reach;
#if WITH_THREADS
  const ptrdiff_t by_size = (ptrdiff_t)(block.fields * block.size / ROWS_FOR_A_THREAD);
  const ptrdiff_t bands =
      (ptrdiff_t)larger(1, smaller(solver->threads, (double)(by_size < slabs ? by_size : slabs)));
#else
  const ptrdiff_t bands = 1;
#endif
  const ptrdiff_t depth = reach > 0 ? 1 + slabs / bands / (2 * reach) : LEVELS_IN_A_PASS;
  for (int level = 0, count = 0; level < pass->plan.count; level += count) {
    count = pass->plan.count - level < depth ? pass->plan.count - level : (int)depth;
    for (int at_seams = 0; at_seams <= (reach > 0); ++at_seams) {
#if WITH_THREADS
      OPENMP(omp parallel for num_threads(solver->threads) if (bands > 1))
#endif
      for (ptrdiff_t band = 0; band < bands; ++band) {
        const ptrdiff_t first = slabs * band / bands, end = slabs * (band + 1) / bands;
        const series_tile tile = {
            b, level, count, first, at_seams ? first : end, at_seams ? 1 : -1};
#if WITH_THREADS
        series_sizes own = {0};
        run_tile(solver, pass, tile, &own);
        OPENMP(omp critical)
        merge_sizes(sizes, &own);
#else
        run_tile(solver, pass, tile, sizes);
#endif
      }
    }
  }
}

static series_sizes run_pass(merk_solver *solver, const series_pass *pass) {
  series_sizes sizes = {0};
  for (int b = 0; b < SLAB_BLOCKS; ++b)
    run_block(solver, pass, b, &sizes);
  solver->stats.fast_evals += pass->plan.count;
  sizes.term = largest_anywhere(solver, sizes.term);
  if (pass->first == 1)
    sizes.start = largest_anywhere(solver, sizes.start);
  if (pass->plan.closes)
    sizes.sum = largest_anywhere(solver, sizes.sum);
  if (pass->plan.closes && solver->run.adapts)
    sizes.relative = largest_anywhere(solver, sizes.relative);
  if (pass->plan.differences)
    sizes.rough = largest_anywhere(solver, sizes.rough);
  if (pass->plan.differences && solver->run.adapts)
    sizes.rough_relative = largest_anywhere(solver, sizes.rough_relative);
  return sizes;
}
