/* @gives bundles_of bundle_at values_on read_bundle write_bundle bundle_to_between */
/* @gives bundle_from_between transform_slab */
/* ---- Transforms: the passes over a grid ----
 *
 * The pass along x takes a bundle of rows at a time, two real ones as one complex one. It leaves
 * them `between`, as complex packs [slab][z][y] whose lanes are neighbouring kx. The passes along y
 * and z need only one slab. Where modes are real, the two parts of a slab are two packs of kx. */

enum { BUNDLE = 2 * PACK / SCALAR_PARTS, COMPLEX_PACK = 2 * PACK };

typedef struct {
  size_t count;   /* of its rows */
  size_t point;   /* where they start among the values, in reals */
  size_t between; /* and in the first slab */
} bundle;

static inline size_t bundles_of(const basis *base) {
  return base->sheets * ((base->axes[1].points + BUNDLE - 1) / BUNDLE);
}

static inline bundle bundle_at(const basis *base, size_t index) {
  const size_t rows = base->axes[1].points, in_sheet = (rows + BUNDLE - 1) / BUNDLE;
  const size_t z = index / in_sheet, y = index % in_sheet * BUNDLE;
  return (bundle){fewer_of(rows - y, BUNDLE), (z * rows + y) * base->axes->points * SCALAR_PARTS,
                  z * base->sheet_step + y * COMPLEX_PACK};
}

/* Of a bundle's rows, those in the lanes of one part. */
static inline size_t rows_in_part(bundle rows, size_t part) {
  return fewer_of(rows.count - fewer_of(rows.count, part * PACK), PACK);
}

static void along_axis(const basis_axis *axis, workbench bench, int is_back, strip from, strip to) {
#if WITH_WALLS
  if (axis->waves.has_walls) {
    (is_back ? lanes_from_waves : lanes_to_waves)(axis, bench, from, to);
    return;
  }
#endif
  transform(&axis->dft, bench, is_back, from, to);
}

/* Lays `count` rows of n reals side by side in the lanes. */
static void rows_into_lanes(const real *rows, size_t count, size_t n, real *lanes) {
  const size_t whole = count == PACK ? n / PACK * PACK : 0;
  for (size_t j = 0; j < whole; j += PACK) {
    pack tile[PACK];
    load_tile(rows + j, n, PACK, tile);
    store_tile(tile, PACK, lanes + j * PACK, PACK);
  }
  for (size_t j = whole; j < n; ++j)
    for (size_t row = 0; row < PACK; ++row)
      lanes[j * PACK + row] = row < count ? rows[row * n + j] : 0;
}

static void rows_from_lanes(const real *lanes, size_t count, size_t n, real *rows) {
  const size_t whole = count == PACK ? n / PACK * PACK : 0;
  for (size_t j = 0; j < whole; j += PACK) {
    pack tile[PACK];
    load_tile(lanes + j * PACK, PACK, PACK, tile);
    store_tile(tile, PACK, rows + j, n);
  }
  for (size_t row = 0; row < count; ++row)
    for (size_t j = whole; j < n; ++j)
      rows[row * n + j] = lanes[j * PACK + row];
}

/* A bundle's values in strip k of the bench: 2 n packs for complex rows, and else n in each part.
 */
static inline strip values_on(workbench bench, size_t k) {
  const strip x = bench_strip(bench, k);
  return SCALAR_PARTS == 1 ? x : (strip){x.re, x.re + PACK, COMPLEX_PACK};
}

static void read_bundle(const basis *base, bundle rows, const real *values, strip x) {
  const size_t n = base->axes->points * SCALAR_PARTS;
  rows_into_lanes(values + rows.point, rows_in_part(rows, 0), n, x.re);
  if (SCALAR_PARTS == 1)
    rows_into_lanes(values + rows.point + rows_in_part(rows, 0) * n, rows_in_part(rows, 1), n,
                    x.im);
}

static void write_bundle(const basis *base, bundle rows, strip x, real *values) {
  const size_t n = base->axes->points * SCALAR_PARTS;
  rows_from_lanes(x.re, rows_in_part(rows, 0), n, values + rows.point);
  if (SCALAR_PARTS == 1)
    rows_from_lanes(x.im, rows_in_part(rows, 1), n,
                    values + rows.point + rows_in_part(rows, 0) * n);
}

/* Where the pack of kx from k on lies, for one part of a bundle's lanes. */
static inline size_t place_between(const basis *base, size_t k, size_t part) {
  const size_t slab = k / PACK * MODE_PARTS / 2, half = k / PACK * MODE_PARTS % 2;
  return slab * base->slab_step + half * PACK +
         part * (SCALAR_PARTS == 1 ? PACK * COMPLEX_PACK : PACK);
}
#if WITH_COMPLEX_MODES && !WITH_COMPLEX

/* The modes of the two rows in a + i b are (Z[k] + conj Z[n - k]) / 2 and (Z[k] - conj Z[n - k]) /
 * 2 i. This takes `count` of them from k on. */
static inline EXPANDED void separate_rows(strip Z, size_t n, size_t k, size_t count, bundle rows,
                                          real *a) {
  real *const b = a + (size_t)PACK * COMPLEX_PACK;
  UNROLLED
  for (size_t part = 0; part < 2; ++part) {
    const real *const z = part ? Z.im : Z.re;
    pack sums[PACK], differences[PACK];
    UNROLLED
    for (size_t i = 0; i < PACK; ++i) {
      const pack here = i < count ? pack_at(z + (k + i) * PACK) : (pack){0};
      const pack there = i < count ? pack_at(z + (n - k - i) * PACK) : (pack){0};
      sums[i] = (here + there) / 2;
      differences[i] = (part ? here - there : there - here) / 2;
    }
    transpose(sums);
    store_tile(sums, rows_in_part(rows, part), part ? b : a, COMPLEX_PACK);
    transpose(differences);
    store_tile(differences, rows_in_part(rows, 1 - part), (part ? a : b) + PACK, COMPLEX_PACK);
  }
}

static inline EXPANDED void combine_rows(const real *a, bundle rows, size_t n, size_t k,
                                         size_t count, strip Z) {
  const real *const b = a + (size_t)PACK * COMPLEX_PACK;
  UNROLLED
  for (size_t part = 0; part < 2; ++part) {
    real *const z = part ? Z.im : Z.re;
    pack even[PACK], odd[PACK];
    load_tile(part ? b : a, COMPLEX_PACK, rows_in_part(rows, part), even);
    load_tile((part ? a : b) + PACK, COMPLEX_PACK, rows_in_part(rows, 1 - part), odd);
    UNROLLED
    for (size_t i = 0; i < PACK; ++i)
      if (i < count) {
        put_pack(z + (k + i) * PACK, part ? even[i] + odd[i] : even[i] - odd[i]);
        put_pack(z + (n - k - i) * PACK, part ? even[i] - odd[i] : even[i] + odd[i]);
      }
  }
}
#endif

/* The pass along x, from a bundle's values in its lanes. */
static void bundle_to_between(const basis *base, workbench bench, bundle rows, strip x,
                              real *between) {
  const size_t n = base->axes->points, modes = base->axes->modes;
  const strip Z = bench_strip(bench, 2);
  along_axis(base->axes, bench, 0, x, Z);
  between += rows.between;
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  if (!base->axes->waves.has_walls) {
    const size_t step = base->slab_step;
    size_t k = 0;
    put_strip(Z, n, strip_at(Z, 0));
    for (; rows.count == BUNDLE && k + PACK <= modes; k += PACK)
      separate_rows(Z, n, k, PACK, (bundle){.count = BUNDLE}, between + k / PACK * step);
    for (; k < modes; k += PACK)
      separate_rows(Z, n, k, modes - k, rows, between + k / PACK * step);
    return;
  }
#endif
  (void)n;
  for (size_t k = 0; k < base->slabs * COMPLEX_PACK / MODE_PARTS; k += PACK)
    for (size_t part = 0; part < 2; ++part) {
      const size_t count = rows_in_part(rows, SCALAR_PARTS == 1 ? part : 0);
      const size_t first = fewer_of(k, modes);
      real *const to = between + place_between(base, k, part);
      pack tile[PACK];
      load_tile((part ? Z.im : Z.re) + first * PACK, PACK, modes - first, tile);
      store_tile(tile, count, to, COMPLEX_PACK);
      for (size_t row = 0; MODE_PARTS == 2 && SCALAR_PARTS == 1 && row < count; ++row)
        put_pack(to + row * COMPLEX_PACK + PACK, (pack){0});
    }
}

static void bundle_from_between(const basis *base, workbench bench, bundle rows,
                                const real *between, strip x) {
  const size_t n = base->axes->points, modes = base->axes->modes;
  const strip Z = bench_strip(bench, 0);
  size_t k = 0;
  between += rows.between;
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  if (!base->axes->waves.has_walls) {
    const size_t step = base->slab_step;
    for (; rows.count == BUNDLE && k + PACK <= modes; k += PACK)
      combine_rows(between + k / PACK * step, (bundle){.count = BUNDLE}, n, k, PACK, Z);
    for (; k < modes; k += PACK)
      combine_rows(between + k / PACK * step, rows, n, k, modes - k, Z);
  }
#endif
  (void)n;
  for (; k < modes; k += PACK)
    for (size_t part = 0; part < 2; ++part) {
      pack tile[PACK];
      load_tile(between + place_between(base, k, part), COMPLEX_PACK,
                rows_in_part(rows, SCALAR_PARTS == 1 ? part : 0), tile);
      store_tile(tile, modes - k, (part ? Z.im : Z.re) + k * PACK, PACK);
    }
  along_axis(base->axes, bench, 1, Z, x);
}

/* The pass along y in a slab of three axes, in place. */
static void transform_sheets(const basis *base, workbench bench, int is_back, real *slab) {
  for (size_t z = 0; z < base->sheets; ++z) {
    real *const first = slab + z * base->sheet_step;
    const strip row = {first, first + PACK, COMPLEX_PACK};
    fetch_ahead(first, base->sheet_step);
    along_axis(base->axes + 1, bench, is_back, row, row);
  }
}

/* The passes along y and z, either way, within one slab. */
static void transform_slab(const basis *base, workbench bench, int is_back, size_t slab,
                           real *between, real *modes) {
  const int has_z = base->axis_count == 3;
  const size_t columns = has_z ? base->axes[1].points : 1;
  between += slab * base->slab_step;
  modes += slab * columns * 2 * base->pitch;
  if (has_z && !is_back)
    transform_sheets(base, bench, 0, between);
  if (!has_z)
    fetch_ahead(between, base->sheet_step);
  for (size_t y = 0; y < columns; ++y) {
    real *const first = between + y * COMPLEX_PACK, *const plane = modes + 2 * y * base->pitch;
    const strip column = {first, first + PACK, has_z ? base->sheet_step : COMPLEX_PACK};
    const strip line = {plane, plane + base->pitch, PACK};
    fetch_ahead(plane, 2 * base->pitch);
    along_axis(base->axes + 1 + has_z, bench, is_back, is_back ? line : column,
               is_back ? column : line);
  }
  if (has_z && is_back)
    transform_sheets(base, bench, 1, between);
}
