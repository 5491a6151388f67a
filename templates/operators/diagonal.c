static spectrum diagonal_spectrum(const scalar *entries, size_t count) {
  spectrum bounds = {0};
  for (size_t i = 0; i < count; ++i) {
    bounds.radius = larger(MODULUS((wide)entries[i]), bounds.radius);
#if WITH_COMPLEX
    bounds.frequency = bounds.imaginary = larger(bounds.imaginary, fabs(cimag(entries[i])));
#endif
  }
  return bounds;
}
