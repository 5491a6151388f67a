/* ---- The sizes of states ---- */

static inline double modulus(scalar x) {
#if WITH_COMPLEX
  return cabs(x);
#else
  return fabs((double)x);
#endif
}

/* The largest |a - b|, or the largest |a| if b is NULL. It is infinite if any is NaN. */
static inline double distance(const scalar *a, const scalar *b, size_t count) {
  double largest = 0;
  for (size_t i = 0; i < count; ++i) {
    const double gap = modulus(b ? a[i] - b[i] : a[i]);
    if (!(gap <= largest))
      largest = isnan(gap) ? HUGE_VAL : gap;
  }
  return largest;
}
