/* noise() at a point, as merkgen.equations.noise has it: SplitMix64, from the state `stream`. */
static inline double noise_at(unsigned long long stream, size_t point) {
  unsigned long long bits = stream + (point + 1ULL) * 0x9E3779B97F4A7C15ULL;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL;
  return ((double)((bits ^ bits >> 31) >> 12) + 0.5) * 0x1p-51 - 1;
}
