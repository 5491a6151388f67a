/* ---- Polynomial: maxima that vectorise ----
 *
 * Numbers without a sign are in the order of their bits, with NaN above infinity. A compiler may
 * not reorder a maximum of reals, but it may one of integers. */

#if WITH_FLOAT
typedef int32_t real_bits;
#else
typedef int64_t real_bits;
#endif

static inline real_bits larger_bits(real_bits largest, real size) {
  real_bits bits;
  memcpy(&bits, &size, sizeof bits);
  return bits > largest ? bits : largest;
}

/* The larger of the two, and infinite for a NaN. */
static double larger_size(real_bits bits, double largest) {
  real size;
  memcpy(&size, &bits, sizeof size);
  return size <= REAL_MAX ? larger((double)size, largest) : HUGE_VAL;
}

/* The larger of `largest` and the largest |x|. */
static double largest_in(size_t count, const scalar *x, double largest) {
  real_bits bits = 0;
  for (size_t i = 0; i < count; ++i)
    bits = larger_bits(bits, magnitude(x[i]));
  return larger_size(bits, largest);
}

/* The same for the mean of |a| and |b|, in the tolerances at `sum`. */
static double largest_relative(const merk_solver *solver, size_t first, size_t end, const scalar *a,
                               const scalar *b, const scalar *sum, double largest) {
  real_bits bits = 0;
  for (size_t i = first; i < end; ++i)
    bits = larger_bits(bits, (magnitude(a[i]) + magnitude(b[i])) / 2 /
                                 tolerance_of(solver, i, magnitude(sum[i])));
  return larger_size(bits, largest);
}
