/* @gives lay_out_field reserve_field wave_of wave_index */
/* ---- Transforms: where a field's modes lie ---- */

/* An odd number of cache lines spreads a column over all of the cache's sets. */
static inline size_t staggered(size_t reals) {
  const size_t line = CACHE_LINE / sizeof(real);
  return ((reals + line - 1) / line | 1U) * line;
}

static void lay_out_axis(basis_axis *axis, int is_first, int is_flat) {
  int is_real = is_first && SCALAR_PARTS == 1;
  axis->period = axis->points;
  axis->modes = is_real ? axis->points / 2 + 1 : axis->points; /* those at -k are conjugates */
#if WITH_WALLS
  if (axis->waves.has_walls) {
    if (cells_of(axis) == 0) /* one point between mirrors */
      axis->waves = (wave_family){.has_walls = 1, .start = 1};
    axis->period = period_between_walls(axis);
    axis->modes = axis->points;
    is_real = 1;
  }
#endif
  const int is_halved = is_flat && is_real && axis->period % 2 == 0 && axis->period / 4 >= PACK;
  plan_dft(&axis->dft, is_halved ? axis->period / 2 : axis->period, is_flat);
}

/* Returns the room that it needs in each part of a bench's strips. */
static size_t lay_out_field(basis *base) {
  const basis_axis *const x = base->axes, *const last = x + base->axis_count - 1;
  size_t room = 0;
  base->points = 1;
  base->scale = 1;
  for (basis_axis *axis = base->axes; axis <= last; ++axis) {
    lay_out_axis(axis, axis == x, x == last);
    base->points *= axis->points;
    base->scale /= ((double)axis->points + axis->waves.extra) * (axis->waves.has_walls ? 2 : 1);
    room = more_of(room, axis->dft.room);
  }
  base->lines = 1;
  base->length = x->modes;
  if (x < last) {
    const int has_z = base->axis_count == 3;
    base->slabs = (in_packs(x->modes) / PACK * MODE_PARTS + 1) / 2;
    base->sheets = has_z ? last->points : 1;
    base->sheet_step = staggered(x[1].points * 2 * PACK);
    base->slab_step = staggered(base->sheets * base->sheet_step);
    base->lines = base->slabs * (has_z ? x[1].modes : 1) * 2 / MODE_PARTS;
    base->length = last->modes * PACK;
  }
  base->pitch = staggered(x < last ? base->length : base->length + PACK);
  base->field_modes = base->lines * MODE_PARTS * base->pitch;
  return staggered(room);
}

/* Reserves and fills its twiddles. */
static void reserve_field(basis *base, workbench bench, arena *memory) {
  for (basis_axis *axis = base->axes; axis < base->axes + base->axis_count; ++axis) {
    reserve_dft(&axis->dft, bench, memory);
#if WITH_WALLS
    if (axis->waves.has_walls)
      reserve_phases(axis, memory);
#endif
#if WITH_FLAT_LINES
    if (axis->dft.n < axis->period)
      reserve_halves(axis, memory);
#endif
  }
}

/* Where along axis a mode i of a line lies. Along x, padding lies up to two packs past the end. */
static inline size_t wave_of(const basis *base, size_t line, size_t i, int a) {
  if (MOST_AXES == 1 || base->axis_count == 1)
    return i;
  if (a == base->axis_count - 1)
    return i / PACK;
  if (MOST_AXES < 3 || base->axis_count == 2)
    return line * PACK + i % PACK;
  const size_t pair = line * MODE_PARTS / 2, half = line * MODE_PARTS % 2;
  const size_t columns = base->axes[1].modes;
  return a == 1 ? pair % columns : (pair / columns * 2 / MODE_PARTS + half) * PACK + i % PACK;
}

/* The k of that place. Those in the upper half of a periodic axis are negative. */
static inline double wave_index(const basis_axis *axis, size_t i) {
  if (axis->waves.has_walls)
    return (double)i + axis->waves.first / 2.0;
  return 2 * i <= axis->points ? (double)i : (double)i - (double)axis->points;
}
