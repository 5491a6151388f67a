/* ---- Transforms: cosines and sines between walls ----
 *
 * Each point has a slot in a periodic sequence that is otherwise zero, and each wave is the real
 * part of one of that sequence's modes, its bin, turned by a phase. Where the walls lie half a cell
 * out, the odd points run backwards from the end, which halves the period (Makhoul, IEEE Trans.
 * ASSP 28, 1980). */

/* Cells from wall to wall. */
static inline size_t cells_of(const basis_axis *axis) {
  return (size_t)((ptrdiff_t)axis->points + axis->waves.extra);
}

static inline size_t period_between_walls(const basis_axis *axis) {
  return cells_of(axis) * (axis->waves.start % 2 ? 1 : 2) * (axis->waves.first % 2 ? 2 : 1);
}

static inline size_t slot_of(const basis_axis *axis, size_t j) {
  if (axis->waves.start % 2 == 0)
    return j + (size_t)axis->waves.start / 2;
  return j % 2 ? axis->period - 1 - j / 2 : j / 2;
}

static inline real sign_of_point(const basis_axis *axis, size_t j) {
  return axis->waves.is_sine && axis->waves.start % 2 && j % 2 ? -1 : 1;
}

/* A point on a wall counts half, and so do the constant wave and the shortest. */
static inline real share_of(const basis_axis *axis, size_t index, int offset) {
  const size_t twice = 2 * index + (size_t)offset;
  return twice == 0 || twice == 2 * cells_of(axis) ? (real)0.5 : 1;
}

static inline size_t unfolded_bin(const basis_axis *axis, size_t k) {
  return axis->waves.first % 2 ? 2 * k + 1 : k + (size_t)axis->waves.first / 2;
}

/* In the lower half of the modes. */
static inline size_t bin_of(const basis_axis *axis, size_t k) {
  return fewer_of(unfolded_bin(axis, k), axis->period - unfolded_bin(axis, k));
}

static void reserve_phases(basis_axis *axis, arena *memory) {
  const wave_family waves = axis->waves;
  const uint64_t turn = 8 * (uint64_t)cells_of(axis);
  axis->phases = reserve_strip(memory, axis->modes);
  for (size_t k = 0; axis->phases.re && k < axis->modes; ++k) {
    const uint64_t lead = waves.start % 2 ? 2 * k + (size_t)waves.first : 0;
    const uint64_t phase = (lead + (waves.is_sine ? turn / 4 * 3 : 0)) % turn;
    put_root(bin_of(axis, k) == unfolded_bin(axis, k) ? turn - phase : phase, turn,
             axis->phases.re + k, axis->phases.im + k);
  }
}

/* A line in each lane of either part. */
static void lanes_to_waves(const basis_axis *axis, workbench bench, strip from, strip to) {
  const strip line = bench_strip(bench, 1);
  if (axis->period > axis->points)
    clear_between(line, 0, axis->period * PACK);
  for (size_t j = 0; j < axis->points; ++j) {
    const real weight = sign_of_point(axis, j) * share_of(axis, j, axis->waves.start);
    const complex_pack x = strip_at(from, j);
    put_strip(line, slot_of(axis, j), (complex_pack){weight * x.re, weight * x.im});
  }
  transform(&axis->dft, bench, 0, line, line);
  for (size_t k = 0; k < axis->modes; ++k) {
    const size_t bin = bin_of(axis, k), opposite = bin > 0 ? axis->period - bin : 0;
    const real cosine = axis->phases.re[k], sine = axis->phases.im[k];
    put_strip(to, k,
              pack_sum(turned_by(strip_at(line, bin), cosine, -sine),
                       turned_by(strip_at(line, opposite), cosine, sine)));
  }
}

static void lanes_from_waves(const basis_axis *axis, workbench bench, strip from, strip to) {
  const strip line = bench_strip(bench, 1);
  clear_between(line, 0, axis->period * PACK);
  for (size_t k = 0; k < axis->modes; ++k) {
    const size_t bin = bin_of(axis, k), opposite = bin > 0 ? axis->period - bin : 0;
    const real share = share_of(axis, k, axis->waves.first);
    const real cosine = share * axis->phases.re[k], sine = share * axis->phases.im[k];
    const complex_pack y = strip_at(from, k);
    put_strip(line, bin, pack_sum(strip_at(line, bin), turned_by(y, cosine, sine)));
    put_strip(line, opposite, pack_sum(strip_at(line, opposite), turned_by(y, cosine, -sine)));
  }
  transform(&axis->dft, bench, 1, line, line);
  for (size_t j = 0; j < axis->points; ++j) {
    const real sign = sign_of_point(axis, j);
    const complex_pack x = strip_at(line, slot_of(axis, j));
    put_strip(to, j, (complex_pack){sign * x.re, sign * x.im});
  }
}
