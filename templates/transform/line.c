/* @gives line_to_modes line_to_points */
/* ---- Transforms: a field with one axis ----
 *
 * A real line of even length goes as a complex one of half the length. Let Z be the modes of
 * x[2 j] + i x[2 j + 1], c the conjugate of Z[n / 2 - k], and T = A (Z[k] - c) with 2 A = 1 - i
 * exp(-2 pi i k / n). Then mode k of x is c + T, and mode n / 2 - k is the conjugate of Z[k] - T.
 * The way back has the conjugate of A. */

static void reserve_halves(basis_axis *axis, arena *memory) {
  const size_t count = in_packs(axis->period / 4 + 1);
  const strip A = axis->halves = reserve_strip(memory, count);
  for (size_t k = 0; A.re && k < count; ++k) {
    real re, im;
    put_root(k, axis->period, &re, &im);
    A.re[k] = (1 + im) / 2;
    A.im[k] = -re / 2;
  }
}

static inline EXPANDED void untangle(const basis_axis *axis, int is_back, strip from, strip to) {
  const size_t half = axis->dft.n;
  const real scale = is_back ? 2 : 1;
  const strip halves = axis->halves;
  for (size_t k = 0; k <= half / 2; k += PACK) {
    const size_t mirror = half - k - (PACK - 1);
    const complex_pack A = {pack_at(halves.re + k),
                            (real)(is_back ? -1 : 1) * pack_at(halves.im + k)};
    const complex_pack z = {pack_at(from.re + k), pack_at(from.im + k)};
    const complex_pack c = {reversed(pack_at(from.re + mirror)),
                            -reversed(pack_at(from.im + mirror))};
    const complex_pack T = pack_product(A, pack_less(z, c));
    put_pack(to.re + k, scale * (c.re + T.re));
    put_pack(to.im + k, scale * (c.im + T.im));
    put_pack(to.re + mirror, reversed(scale * (z.re - T.re)));
    put_pack(to.im + mirror, reversed(scale * (T.im - z.im)));
  }
}

static void split_pairs(size_t count, const real *pairs, strip to) {
  size_t j = 0;
  for (; j + PACK <= count; j += PACK) {
    const pack a = pack_at(pairs + 2 * j), b = pack_at(pairs + 2 * j + PACK);
    put_pack(to.re + j, SHUFFLED(a, b, ALTERNATE, 0));
    put_pack(to.im + j, SHUFFLED(a, b, ALTERNATE, 1));
  }
  for (; j < count; ++j) {
    to.re[j] = pairs[2 * j];
    to.im[j] = pairs[2 * j + 1];
  }
}

static void join_pairs(size_t count, strip from, real *pairs) {
  size_t j = 0;
  for (; j + PACK <= count; j += PACK) {
    const pack re = pack_at(from.re + j), im = pack_at(from.im + j);
    put_pack(pairs + 2 * j, SHUFFLED(re, im, MERGED, 0));
    put_pack(pairs + 2 * j + PACK, SHUFFLED(re, im, MERGED, 1));
  }
  for (; j < count; ++j) {
    pairs[2 * j] = from.re[j];
    pairs[2 * j + 1] = from.im[j];
  }
}

static inline void copy_parts(size_t count, strip from, strip to) {
  memcpy(to.re, from.re, count * sizeof(real));
  memcpy(to.im, from.im, count * sizeof(real));
}

/* The lower half of the modes of a real period. */
static void reals_to_modes(const basis_axis *axis, workbench bench, const real *x, strip modes) {
  const size_t n = axis->dft.n;
  const strip line = bench_strip(bench, 1);
  if (n < axis->period) {
    split_pairs(n, x, line);
    transform(&axis->dft, bench, 0, line, line);
    line.re[n] = line.re[0];
    line.im[n] = line.im[0];
    untangle(axis, 0, line, modes);
  } else {
    memcpy(line.re, x, n * sizeof(real));
    memset(line.im, 0, n * sizeof(real));
    transform(&axis->dft, bench, 0, line, line);
    copy_parts(n / 2 + 1, line, modes);
  }
}

static void reals_from_modes(const basis_axis *axis, workbench bench, strip modes, real *x) {
  const size_t n = axis->dft.n;
  const strip line = bench_strip(bench, 1);
  if (n < axis->period) {
    untangle(axis, 1, modes, line);
    transform(&axis->dft, bench, 1, line, line);
    join_pairs(n, line, x);
  } else {
    copy_parts(n / 2 + 1, modes, line);
    for (size_t k = 1; 2 * k < n; ++k) {
      line.re[n - k] = modes.re[k];
      line.im[n - k] = -modes.im[k];
    }
    transform(&axis->dft, bench, 1, line, line);
    memcpy(x, line.re, n * sizeof(real));
  }
}
#if WITH_WALLS

/* One part of the values. The axis is a copy, which no store can change. */
static void line_to_waves(basis_axis axis, workbench bench, const real *x, real *waves) {
  const strip bins = bench_strip(bench, 2);
  memset(bins.re, 0, axis.period * sizeof(real));
  for (size_t j = 0; j < axis.points; ++j)
    bins.re[slot_of(&axis, j)] = 2 * sign_of_point(&axis, j) * x[j * SCALAR_PARTS];
  bins.re[slot_of(&axis, 0)] *= share_of(&axis, 0, axis.waves.start);
  if (axis.points > 1)
    bins.re[slot_of(&axis, axis.points - 1)] *= share_of(&axis, axis.points - 1, axis.waves.start);
  reals_to_modes(&axis, bench, bins.re, bins);
  for (size_t k = 0; k < axis.modes; ++k) {
    const size_t bin = bin_of(&axis, k);
    waves[k] = axis.phases.re[k] * bins.re[bin] + axis.phases.im[k] * bins.im[bin];
  }
}

static void line_from_waves(basis_axis axis, workbench bench, const real *waves, real *x) {
  const strip bins = bench_strip(bench, 2);
  clear_between(bins, 0, axis.period / 2 + 1);
  for (size_t k = 0; k < axis.modes; ++k) {
    const size_t bin = bin_of(&axis, k);
    if (bin == 0 || 2 * bin == axis.period) { /* its own opposite */
      bins.re[bin] += 2 * share_of(&axis, k, axis.waves.first) * axis.phases.re[k] * waves[k];
    } else {
      bins.re[bin] += axis.phases.re[k] * waves[k];
      bins.im[bin] += axis.phases.im[k] * waves[k];
    }
  }
  reals_from_modes(&axis, bench, bins, bins.re);
  for (size_t j = 0; j < axis.points; ++j)
    x[j * SCALAR_PARTS] = sign_of_point(&axis, j) * bins.re[slot_of(&axis, j)];
}
#endif

static void line_to_modes(const basis *base, workbench bench, const real *values, real *modes) {
  const basis_axis *const axis = base->axes;
  const strip out = {modes, modes + base->pitch, PACK};
  for (size_t part = 0; part < MODE_PARTS; ++part)
    put_pack(modes + part * base->pitch + in_packs(axis->modes) - PACK, (pack){0});
#if WITH_WALLS
  if (axis->waves.has_walls) {
    memset(out.im, 0, (MODE_PARTS - SCALAR_PARTS) * axis->modes * sizeof(real));
    for (size_t part = 0; part < SCALAR_PARTS; ++part)
      line_to_waves(*axis, bench, values + part, modes + part * base->pitch);
    return;
  }
#endif
#if WITH_COMPLEX
  const strip line = bench_strip(bench, 1);
  split_pairs(axis->points, values, line);
  transform(&axis->dft, bench, 0, line, line);
  copy_parts(axis->modes, line, out);
#else
  reals_to_modes(axis, bench, values, out);
#endif
}

static void line_to_points(const basis *base, workbench bench, const real *modes, real *values) {
  const basis_axis *const axis = base->axes;
  const strip in = {(real *)modes, (real *)modes + base->pitch, PACK};
#if WITH_WALLS
  if (axis->waves.has_walls) {
    for (size_t part = 0; part < SCALAR_PARTS; ++part)
      line_from_waves(*axis, bench, modes + part * base->pitch, values + part);
    return;
  }
#endif
#if WITH_COMPLEX
  const strip line = bench_strip(bench, 1);
  transform(&axis->dft, bench, 1, in, line);
  join_pairs(axis->points, line, values);
#else
  reals_from_modes(axis, bench, in, values);
#endif
}
