/* The mean of a field. Sums of a few hundred values at a time keep the rounding small. */
static scalar mean_of(const scalar *values) {
  enum { RUN = 256 };
  wide total = 0;
  for (size_t first = 0; first < POINTS; first += RUN) {
    wide sum = 0;
    for (size_t i = first; i < first + RUN && i < POINTS; ++i)
      sum += (wide)values[i];
    total += sum;
  }
  return (scalar)(total / POINTS);
}
