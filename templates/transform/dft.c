/* ---- Transforms: any length ----
 *
 * A flat line is seen as a matrix: its columns are transformed, twiddled and transposed, and then
 * its rows. A length with a large prime factor becomes a convolution with a chirp (Bluestein, IEEE
 * Trans. Audio Electroacoust. 18, 1970). */

static strip reserve_strip(arena *memory, size_t count) {
  real *const re = reserve(memory, in_packs(count), 2 * sizeof(real));
  return (strip){re, re ? re + in_packs(count) : NULL, PACK};
}
#if WITH_FLAT_LINES

/* The matrix that is nearest to a square, of those that need about the least padding. */
static void choose_matrix(dft_plan *plan) {
  size_t least = SIZE_MAX, best = 1;
  for (size_t width = 1; width <= plan->length / width; ++width) {
    const size_t height = plan->length / width, padded = in_packs(height) * in_packs(width);
    if (height * width == plan->length && (width == 1 || height >= PACK) &&
        (padded <= least || padded - least < least / 16)) {
      least = fewer_of(padded, least);
      best = width;
      plan->room = padded + PACK;
    }
  }
  (void)choose_radices(&plan->down, plan->length / best);
  (void)choose_radices(&plan->across, best);
}

static void reserve_matrix(dft_plan *plan, arena *memory) {
  const size_t height = in_packs(plan->down.n), width = in_packs(plan->across.n);
  reserve_passes(&plan->across, memory);
  plan->columns[0] = reserve_strip(memory, height * PACK);
  plan->columns[1] = reserve_strip(memory, height * PACK);
  plan->turns = reserve_strip(memory, height * width);
  for (size_t i = 0; plan->turns.re && i < height * width; ++i) {
    const size_t j = i / PACK / height * PACK + i % PACK, k = i / PACK % height;
    put_root((uint64_t)j * k, plan->length, plan->turns.re + i, plan->turns.im + i);
  }
}

/* Both strips are read and written up to a pack beyond their ends. */
static void transform_matrix(const dft_plan *plan, strip from, strip work, strip to) {
  const size_t height = plan->down.n, width = plan->across.n;
  const size_t tall = in_packs(height), broad = in_packs(width);
  const strip column = plan->columns[1], turns = plan->turns;
  for (size_t j = 0; j < width; j += PACK) {
    butterfly_passes(&plan->down, &(strip){from.re + j, from.im + j, width}, plan->columns,
                     &column);
    for (size_t k = 0; k < height; k += PACK) {
      pack re[PACK], im[PACK];
      UNROLLED
      for (size_t i = 0; i < PACK; ++i) {
        const size_t at = (k + i) * PACK, turn = j * tall + at;
        const complex_pack z =
            pack_product((complex_pack){pack_at(column.re + at), pack_at(column.im + at)},
                         (complex_pack){pack_at(turns.re + turn), pack_at(turns.im + turn)});
        re[i] = z.re;
        im[i] = z.im;
      }
      transpose(re);
      store_tile(re, PACK, work.re + k * broad + j * PACK, PACK);
      transpose(im);
      store_tile(im, PACK, work.im + k * broad + j * PACK, PACK);
    }
  }
  /* Backwards, so that what the last pack spills is overwritten. */
  for (size_t k = tall; k > 0;) {
    k -= PACK;
    const strip row = {work.re + k * broad, work.im + k * broad, PACK};
    butterfly_passes(&plan->across, &row, &row, &(strip){to.re + k, to.im + k, height});
  }
}
#endif

static inline void transform_smooth(const dft_plan *plan, strip from, strip work, strip to) {
#if WITH_FLAT_LINES
  if (plan->is_flat) {
    transform_matrix(plan, from, work, to);
    return;
  }
#endif
  butterfly_passes(&plan->down, &from, &work, &to);
}

/* Reals from one number of a line to the next, in a strip of the bench. */
static inline size_t spacing_of(const dft_plan *plan) {
  return plan->is_flat ? 1 : PACK;
}
#if WITH_CHIRPS

/* to[j] = factors[j] from[j] for j < count. */
static void modulate(const dft_plan *plan, size_t count, strip factors, strip from, strip to) {
  if (plan->is_flat)
    for (size_t j = 0; j * PACK < count; ++j)
      put_strip(to, j, pack_product(strip_at(from, j), strip_at(factors, j)));
  else
    for (size_t j = 0; j < count; ++j)
      put_strip(to, j, turned_by(strip_at(from, j), factors.re[j], factors.im[j]));
}

static void reserve_chirp(dft_plan *plan, workbench bench, arena *memory) {
  const size_t n = plan->n, length = plan->length, spacing = spacing_of(plan);
  plan->chirp = reserve_strip(memory, n);
  plan->filter = reserve_strip(memory, length);
  if (!bench.start || !plan->chirp.re || !plan->filter.re)
    return;
  const strip line = bench_strip(bench, 1);
  clear_between(line, 0, length * spacing);
  uint64_t square = 0;
  for (size_t j = 0; j < n; ++j) {
    const size_t here = j * spacing, opposite = (j > 0 ? length - j : 0) * spacing;
    put_root(square, 2 * (uint64_t)n, plan->chirp.re + j, plan->chirp.im + j);
    line.re[here] = line.re[opposite] = plan->chirp.re[j];
    line.im[here] = line.im[opposite] = -plan->chirp.im[j];
    square = (square + 2 * j + 1) % (2 * (uint64_t)n);
  }
  transform_smooth(plan, line, bench_strip(bench, 0), line);
  for (size_t k = 0; k < length; ++k) {
    plan->filter.re[k] = line.re[k * spacing] / (real)length;
    plan->filter.im[k] = line.im[k * spacing] / (real)length;
  }
}
#endif

/* Settles all but its memory. */
static void plan_dft(dft_plan *plan, size_t n, int is_flat) {
  *plan = (dft_plan){.n = n, .length = n, .is_flat = is_flat};
  if (!choose_radices(&plan->down, n)) {
    size_t unit = 1;
    while (n / unit > 8)
      unit *= 2;
    plan->length = (2 * n - 2 + unit) / unit * unit;
    while (!choose_radices(&plan->down, plan->length))
      plan->length += unit;
  }
  plan->room = (plan->length + 1) * PACK;
#if WITH_FLAT_LINES
  if (is_flat)
    choose_matrix(plan);
#endif
}

static void reserve_dft(dft_plan *plan, workbench bench, arena *memory) {
  reserve_passes(&plan->down, memory);
#if WITH_FLAT_LINES
  if (plan->is_flat)
    reserve_matrix(plan, memory);
#endif
#if WITH_CHIRPS
  if (plan->length > plan->n)
    reserve_chirp(plan, bench, memory);
#else
  (void)bench;
#endif
}

/* Fourier's sums, unscaled. It works in strips 0 and 1 of the bench. Either argument may be strip
 * 1, and `from` may be strip 0 unless the line is flat. */
static void transform(const dft_plan *plan, workbench bench, int is_back, strip from, strip to) {
  const strip work = facing(bench_strip(bench, 0), is_back);
  from = facing(from, is_back);
  to = facing(to, is_back);
#if WITH_CHIRPS
  if (plan->length > plan->n) {
    const strip line = facing(bench_strip(bench, 1), is_back);
    modulate(plan, plan->n, plan->chirp, from, line);
    clear_between(line, plan->n * spacing_of(plan), plan->length * spacing_of(plan));
    transform_smooth(plan, line, work, line);
    modulate(plan, plan->length, plan->filter, line, line);
    transform_smooth(plan, facing(line, 1), work, facing(line, 1));
    modulate(plan, plan->n, plan->chirp, line, to);
    return;
  }
#endif
  transform_smooth(plan, from, work, to);
}
