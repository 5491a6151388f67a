/* @needs operators */
/* @gives condition_of */
/* ---- Maps: round-off at a huge norm ----
 *
 * Each doubling doubles the error of a mode that has not yet decayed. Where L only passes amounts
 * among components, as a Markov chain or a diffusion does, the sums of a map's columns or rows are
 * known, and restoring them stops that growth. Elsewhere it is measured. */

/* Up to this reach of length * L, a join is not looked at. */
#if WITH_LINEARISATION
#define UNWATCHED_REACH 1e12 /* the kernel looks at the levels that it keeps, where it must */
#else
#define UNWATCHED_REACH 32.0 /* there is too little growth */
#endif

/* Sums that may grow by more e-foldings than this are not restored. */
#define MOST_GAIN 256.0

/* A sum that is further off than this comes from micro steps that are unstable. */
#define MOST_SUM_ERROR 1e-6

/* Far from normal, this much of the terms of a trace may be all round-off. */
#define TRACE_NOISE 1e-4

/* Entry k of a column or a row. */
static inline size_t place_along(int by_rows, size_t line, size_t k) {
  return by_rows ? entry_place(line, k) : entry_place(k, line);
}

/* Sums each column or each row, with Knuth's compensation, and returns the largest sum. */
static double sum_lines(const map_number *entries, int by_rows, double *sums) {
  double largest = 0;
  for (size_t line = 0; line < BLOCK_ROWS; ++line) {
    double sum = 0, lost = 0;
    for (size_t k = 0; k < BLOCK_ROWS; ++k) {
      const double term = (double)entries[place_along(by_rows, line, k)];
      const double next = sum + term, taken = next - sum;
      lost += (sum - (next - taken)) + (term - taken);
      sum = next;
    }
    const double diagonal = size_of(entries[entry_place(line, line)]);
    sums[line] = is_only_rounding(fabs(sum + lost), diagonal) ? 0 : sum + lost;
    largest = larger(largest, sums[line]);
  }
  return largest;
}

static void find_sums(block_group *L, size_t lane) {
  const map_number *const entries = L->entries + lane;
  L->sums[lane].way = NOT_SUMMED;
  for (size_t column = 0; column < BLOCK_ROWS; ++column)
    for (size_t row = 0; row < BLOCK_ROWS; ++row) {
      const map_number value = entries[entry_place(row, column)];
      if (value != size_of(value) && (row != column || value != -size_of(value)))
        return;
    }
  double *const sums = L->sums[lane].of;
  const double of_columns = sum_lines(entries, 0, sums);
  const int by_rows = sum_lines(entries, 1, sums) < of_columns;
  L->sums[lane].way = by_rows ? BY_ROWS : BY_COLUMNS;
  L->sums[lane].largest = sum_lines(entries, by_rows, sums);
}

/* As exp(Z) = I + Z phi_1(Z), each line of part[0] must sum to 1 + gained - lost. */
static void restore_sums(const block_group *L, size_t lane, map *across) {
  const int by_rows = L->sums[lane].way == BY_ROWS;
  map_number *const E = across->part[0] + lane;
  for (size_t line = 0; line < BLOCK_ROWS; ++line) {
    double moved = 0, gained = 0, lost = 0;
    for (size_t k = 0; k < BLOCK_ROWS; ++k) {
      const size_t place = place_along(by_rows, line, k);
      const double flow =
          across->length * L->sums[lane].of[k] * (double)across->part[1][place + lane];
      moved += k == line ? 0 : (double)E[place];
      gained += larger(flow, 0);
      lost += larger(-flow, 0);
    }
    const size_t diagonal = entry_place(line, line);
    const double factor = (1 + gained) / ((double)E[diagonal] + moved + lost);
    /* A gain that dwarfs the change of the diagonal, as under a bad scaling, would spoil it. */
    if (gained > size_of(across->less_one[line * MAP_LANES + lane]) ||
        !(fabs(factor - 1) < MOST_SUM_ERROR))
      continue;
    for (size_t k = 0; k < BLOCK_ROWS; ++k)
      E[place_along(by_rows, line, k)] *= factor;
    across->less_one[line * MAP_LANES + lane] =
        moved + gained + lost < 0.5 ? gained - lost - factor * moved : E[diagonal] - 1;
  }
}

/* The condition of trace(exp(Z)) under relative changes in Z's entries, against the size of its
 * eigenvalues. Neither a triangular Z nor a bad scaling raises it. */
static double condition_of(const block_group *L, size_t lane, const map *across) {
  const map_number *const E = across->part[0] + lane;
  map_number trace = 0, trace_of_square = 0;
  double sum = 0, uncancelled = 0;
  for (size_t i = 0; i < BLOCK_ROWS; ++i) {
    trace += E[entry_place(i, i)];
    for (size_t j = 0; j < BLOCK_ROWS; ++j) {
      sum += size_of(L->entries[entry_place(i, j) + lane]) * size_of(E[entry_place(j, i)]);
      const map_number pair = product_of(E[entry_place(i, j)], E[entry_place(j, i)]);
      trace_of_square += pair;
      uncancelled += size_of(pair);
    }
  }
  const double square = size_of(trace_of_square) - TRACE_NOISE * uncancelled;
  const double size = larger(size_of(trace), sqrt(larger(square, 1)));
  return fabs(across->length) * (sum / size);
}

/* Mends a map that has just been joined where it can, and measures the rest. */
static void tame_round_off(const block_group *L, map *across) {
  for (size_t lane = 0; lane < MAP_LANES; ++lane)
#if !WITH_LINEARISATION
    if (L->sums[lane].way != NOT_SUMMED && across->length > 0 &&
        across->length * L->sums[lane].largest < MOST_GAIN)
      restore_sums(L, lane, across);
    else
#endif
      across->condition = larger(condition_of(L, lane, across), across->condition);
}
