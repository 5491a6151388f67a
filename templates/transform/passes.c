/* @gives plus_scaled */
/* ---- Transforms: passes of butterflies, by decimation in frequency ---- */

/* @radices */

/* exp(-2 pi i k / n), from an angle within an eighth of a turn. */
static void put_root(uint64_t k, uint64_t n, real *re, real *im) {
  const uint64_t quarters = (8 * (k % n) + n) / (2 * n);
  const double angle = HALF_TURN / 2 * ((double)(4 * (k % n)) - (double)(quarters * n)) / (double)n;
  const double cosine = cos(angle), sine = sin(angle), cycle[] = {cosine, -sine, -cosine, sine};
  *re = (real)cycle[quarters % 4];
  *im = (real)cycle[(quarters + 1) % 4];
}

/* Returns whether the radices can make up n. The largest comes last, where it needs no twiddles.
 * So does one of 16, where radices of 8 would leave a 2. */
static int choose_radices(radix_plan *plan, size_t n) {
  int twos = 0;
  *plan = (radix_plan){.n = n};
  while ((n >> twos) % 2 == 0)
    ++twos;
  if (twos > 1 && twos % 3 == 1) {
    plan->radices[plan->count++] = 16;
    n /= 16;
  }
  for (size_t k = 0; k < sizeof RADICES; ++k)
    for (; n % RADICES[k] == 0; n /= RADICES[k]) {
      memmove(plan->radices + 1, plan->radices, (size_t)plan->count++);
      plan->radices[0] = RADICES[k];
    }
  return n == 1;
}

/* Each pass has the roots of its radix, and then the twiddles of each butterfly in a block. */
static void load_passes(const radix_plan *plan) {
  real *w = plan->twiddles;
  size_t block = plan->n, known = 1;
  plan->order[0] = 0;
  for (int pass = 0; pass < plan->count; ++pass) {
    const size_t radix = plan->radices[pass], span = block / radix;
    for (size_t k = 0; k < radix; ++k, w += 2)
      put_root(k, radix, w, w + 1);
    if (span == 1)
      break;
    for (size_t j = 0; j < span; ++j)
      for (size_t k = 1; k < radix; ++k, w += 2)
        put_root(j * k, block, w, w + 1);
    for (size_t k = known; k < known * radix; ++k)
      plan->order[k] = plan->order[k - known] + span;
    known *= radix;
    block = span;
  }
}

static void reserve_passes(radix_plan *plan, arena *memory) {
  const size_t roots = (size_t)plan->count * LARGEST_RADIX + 16;
  plan->twiddles = reserve_uncleared(memory, plan->n + roots, 2 * sizeof(real));
  plan->order = reserve_uncleared(memory, plan->n / 2 + 1, sizeof(size_t));
  if (plan->twiddles && plan->order)
    load_passes(plan);
}

/* In place, on x[0], x[step] and so on. */
static inline EXPANDED void butterfly_of_4(complex_pack *x, size_t step) {
  const complex_pack a = pack_sum(x[0], x[2 * step]), b = pack_less(x[0], x[2 * step]);
  const complex_pack c = pack_sum(x[step], x[3 * step]);
  const complex_pack d = quarter_turned(pack_less(x[step], x[3 * step]));
  x[0] = pack_sum(a, c);
  x[step] = pack_sum(b, d);
  x[2 * step] = pack_less(a, c);
  x[3 * step] = pack_less(b, d);
}

/* a + weight b */
static inline complex_pack plus_scaled(complex_pack a, real weight, complex_pack b) {
  return (complex_pack){a.re + weight * b.re, a.im + weight * b.im};
}

static inline EXPANDED void butterfly_of_8(complex_pack *x) {
  const real root = (real)0.70710678118654752440;
  butterfly_of_4(x, 2);
  butterfly_of_4(x + 1, 2);
  complex_pack even[4], odd[4];
  UNROLLED
  for (size_t k = 0; k < 4; ++k)
    even[k] = x[2 * k];
  odd[0] = x[1];
  odd[1] = pack_sum(quarter_turned(x[3]), x[3]);
  odd[2] = quarter_turned(x[5]);
  odd[3] = pack_less(quarter_turned(x[7]), x[7]);
  UNROLLED
  for (size_t k = 0; k < 4; ++k) {
    x[k] = plus_scaled(even[k], k % 2 ? root : 1, odd[k]);
    x[k + 4] = plus_scaled(even[k], k % 2 ? -root : -1, odd[k]);
  }
}

/* Outputs k and radix - k share their sums of cosines and of sines. */
static inline EXPANDED void odd_butterfly(size_t radix, const real *roots, complex_pack *x) {
  complex_pack sums[LARGEST_RADIX / 2], differences[LARGEST_RADIX / 2];
  const complex_pack first = x[0];
  UNROLLED
  for (size_t j = 0; j < radix / 2; ++j) {
    sums[j] = pack_sum(x[j + 1], x[radix - 1 - j]);
    differences[j] = pack_less(x[j + 1], x[radix - 1 - j]);
    x[0] = pack_sum(x[0], sums[j]);
  }
  UNROLLED
  for (size_t k = 1; k <= radix / 2; ++k) {
    complex_pack even = plus_scaled(first, roots[2 * k], sums[0]);
    complex_pack odd = {roots[2 * k + 1] * differences[0].re, roots[2 * k + 1] * differences[0].im};
    UNROLLED
    for (size_t j = 1; j < radix / 2; ++j) {
      const real *const root = roots + 2 * ((j + 1) * k % radix);
      even = plus_scaled(even, root[0], sums[j]);
      odd = plus_scaled(odd, root[1], differences[j]);
    }
    x[k] = pack_less(even, quarter_turned(odd));
    x[radix - k] = pack_sum(even, quarter_turned(odd));
  }
}

/* Hides a step from the compiler, which would otherwise keep a pointer in memory for each input and
 * output of a butterfly. */
static inline size_t opaque(size_t step) {
#if REGISTER_DOUBLES > 1
  __asm__ volatile("" : "+r"(step));
#endif
  return step;
}

/* Entries `first`, `first + span` and so on. */
static inline strip comb_of(strip x, size_t first, size_t span) {
  return (strip){x.re + first * x.step, x.im + first * x.step, opaque(span * x.step)};
}

static inline EXPANDED void butterfly(size_t radix, const real *roots, strip from,
                                      complex_pack *x) {
  UNROLLED
  for (size_t k = 0; k < radix; ++k)
    x[k] = strip_at(from, k);
  if (radix == 2) {
    const complex_pack sum = pack_sum(x[0], x[1]);
    x[1] = pack_less(x[0], x[1]);
    x[0] = sum;
  } else if (radix == 4) {
    butterfly_of_4(x, 1);
  } else if (radix == 8) {
    butterfly_of_8(x);
  } else {
    odd_butterfly(radix, roots, x);
  }
}

/* Splits each block into `radix` shorter ones, and returns the next pass's roots. */
static inline EXPANDED const real *splitting_pass(size_t radix, size_t n, size_t span,
                                                  const real *roots, strip from, strip work) {
  complex_pack x[LARGEST_RADIX];
  const real *w = roots;
  for (size_t block = 0; block < n; block += radix * span) {
    w = roots + 2 * radix;
    for (size_t j = block; j < block + span; ++j, w += 2 * (radix - 1)) {
      butterfly(radix, roots, comb_of(from, j, span), x);
      const strip out = comb_of((strip){work.re, work.im, PACK}, j, span);
      put_strip(out, 0, x[0]);
      UNROLLED
      for (size_t k = 1; k < radix; ++k)
        put_strip(out, k, turned_by(x[k], w[2 * k - 2], w[2 * k - 1]));
    }
  }
  return w;
}

/* The last pass needs no twiddles, and sorts. */
static inline EXPANDED void sorting_pass(size_t radix, const radix_plan *plan, const real *roots,
                                         strip from, strip to) {
  const size_t count = plan->n / radix, *const order = plan->order;
  complex_pack x[LARGEST_RADIX];
  for (size_t j = 0; j < count; ++j) {
    butterfly(radix, roots, comb_of(from, order[j], 1), x);
    const strip out = comb_of(to, j, count);
    UNROLLED
    for (size_t k = 0; k < radix; ++k)
      put_strip(out, k, x[k]);
  }
}

/* The same as 4 by 4, which passes through the registers a quarter at a time. */
static void sorting_pass_of_16(const radix_plan *plan, const real *roots, strip from, strip to) {
  const size_t count = plan->n / 16, *const order = plan->order;
  for (size_t j = 0; j < count; ++j) {
    const strip in = comb_of(from, order[j], 1), out = comb_of(to, j, count);
    complex_pack x[16];
    UNROLLED
    for (size_t a = 0; a < 4; ++a) {
      UNROLLED
      for (size_t b = 0; b < 4; ++b)
        x[a + 4 * b] = strip_at(in, a + 4 * b);
      butterfly_of_4(x + a, 4);
      UNROLLED
      for (size_t b = 1; b < 4; ++b)
        if (a > 0)
          x[a + 4 * b] = a * b == 4
                             ? quarter_turned(x[a + 4 * b])
                             : turned_by(x[a + 4 * b], roots[2 * a * b], roots[2 * a * b + 1]);
    }
    UNROLLED
    for (size_t b = 0; b < 4; ++b) {
      butterfly_of_4(x + 4 * b, 1);
      UNROLLED
      for (size_t a = 0; a < 4; ++a)
        put_strip(out, b + 4 * a, x[4 * b + a]);
    }
  }
}

/* to[k] = the sum of from[j] exp(-2 pi i j k / n). `from` may be either of the others. */
static void butterfly_passes(const radix_plan *plan, const strip *from, const strip *work,
                             const strip *to) {
  const real *roots = plan->twiddles;
  size_t span = plan->n;
  for (int pass = 0; pass < plan->count - 1; ++pass, from = work) {
    /* @splitting */
  }
  if (span == 1)
    put_strip(*to, 0, strip_at(*from, 0));
  if (span == 16)
    sorting_pass_of_16(plan, roots, *from, *to);
  /* @sorting */
}
