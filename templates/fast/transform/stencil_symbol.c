/* @needs transform operators fast/maps */
/* ---- Transform: the symbol of constant stencils ----
 *
 * It is the sum of the weights, plus each weight times (its wave's value - 1). In that form a long
 * wave keeps its digits, however large the weights are. */

typedef struct {
  int basis, entry;
  int offset[MOST_AXES];
  int is_even[MOST_AXES]; /* the weight includes its twin on the other side */
} wave_term;

static const wave_term WAVE_TERMS[] = {
    /* @terms */
};

enum { WAVE_TERM_COUNT = sizeof WAVE_TERMS / sizeof WAVE_TERMS[0] };

/* Wave i along an axis, at the term's offset, less 1. */
static inline symbol_entry wave_change(const basis *base, const wave_term *term, int a, size_t i) {
  const basis_axis *const axis = &base->axes[a];
  if (term->offset[a] == 0 || i >= axis->modes)
    return 0;
  const double span = ((double)axis->points + axis->waves.extra) * (axis->waves.has_walls ? 2 : 1);
  const double half = HALF_TURN * term->offset[a] * wave_index(axis, i) / span;
  const double sine = sin(half);
#if WITH_COMPLEX_SYMBOL
  if (!term->is_even[a])
    return -2 * sine * sine + 2 * sine * cos(half) * _Complex_I;
#endif
  return -2 * sine * sine;
}

static inline size_t waves_along(const basis *base, int a) {
  return base->axes[a].modes + (size_t)2 * PACK;
}

static void reserve_changes(merk_solver *solver, arena *memory) {
  for (int a = 0; a < MOST_AXES; ++a) {
    size_t count = 0;
    for (int b = 0; b < BASIS_COUNT; ++b)
      count = more_of(count, waves_along(&solver->bases[b], a));
    solver->changes[a] = reserve_uncleared(memory, count, sizeof(symbol_entry));
  }
}

static void add_wave_term(const merk_solver *solver, const wave_term *term, symbol_entry weight) {
  const basis *const base = &solver->bases[term->basis];
  for (int a = 0; a < MOST_AXES && a < base->axis_count; ++a)
    for (size_t i = 0; i < waves_along(base, a); ++i)
      solver->changes[a][i] = wave_change(base, term, a, i);
  for (size_t line = 0; line < base->lines; ++line) {
    symbol_entry *const out =
        symbol_of_line(solver, base, line) + (size_t)term->entry * base->plane;
    for (size_t i = 0; i < base->distinct; ++i) {
      symbol_entry change = 0;
      for (int a = 0; a < MOST_AXES && a < base->axis_count; ++a)
        change += (1 + change) * solver->changes[a][wave_of(base, line, i, a)];
      out[i] += weight * change;
    }
  }
}

static symbol_entry sum_of_weights(const scalar *weights, int b, int entry) {
  symbol_entry sum = 0;
  double size = 0;
  for (int k = 0; k < WAVE_TERM_COUNT; ++k)
    if (WAVE_TERMS[k].basis == b && WAVE_TERMS[k].entry == entry) {
      sum += (symbol_entry)weights[k];
      size += (double)magnitude(weights[k]);
    }
  return is_only_rounding(size_of(sum), size / 2) ? 0 : sum;
}

static void load_symbol(merk_solver *solver) {
  /* @weights */
  for (int b = 0; b < BASIS_COUNT; ++b) {
    const basis *const base = &solver->bases[b];
    for (int entry = 0; entry < SYMBOL_ENTRIES; ++entry) {
      const symbol_entry sum = sum_of_weights(weights, b, entry);
      for (size_t line = 0; line < base->lines; ++line)
        for (size_t i = 0; i < base->distinct; ++i)
          symbol_of_line(solver, base, line)[(size_t)entry * base->plane + i] = sum;
    }
  }
  for (int k = 0; k < WAVE_TERM_COUNT; ++k)
    add_wave_term(solver, &WAVE_TERMS[k], (symbol_entry)weights[k]);
}
