/* A pack is the modes that fill a vector register. Compilers do not find such code for complex
 * numbers by themselves. Lines of modes are padded with zeros to whole packs. */
#define HAS_PACKS (REGISTER_DOUBLES > 1)
#if HAS_PACKS
#if defined(__znver1__) /* which is slow to shuffle 32 bytes */
enum { PACK_BYTES = 16 };
#else
enum { PACK_BYTES = REGISTER_BYTES };
#endif
typedef real pack VECTOR_OF(PACK_BYTES) OVERLAID(sizeof(real));
typedef pack pack_weights; /* a real number for each of its modes */
#else
typedef mode pack;
typedef real pack_weights; /* a real number for each of its modes */
#endif

#if WITH_COMPLEX_MODES
enum { REALS_IN_MODE = 2 };
#else
enum { REALS_IN_MODE = 1 };
#endif
enum { REALS_IN_PACK = sizeof(pack) / sizeof(real), MODES_IN_PACK = REALS_IN_PACK / REALS_IN_MODE };

static inline size_t packs_in(size_t modes) {
  return (modes + MODES_IN_PACK - 1) / MODES_IN_PACK;
}

#if HAS_PACKS
/* Real number k of the result is number ((k ^ flip) >> shift) of x. */
static inline pack shuffled(pack x, unsigned flip, unsigned shift) {
#ifdef __clang__
  pack result = x;
  for (unsigned k = 0; k < REALS_IN_PACK; ++k)
    result[k] = x[(k ^ flip) >> shift];
  return result;
#else
#if WITH_FLOAT
  int32_t places VECTOR_OF(PACK_BYTES) = {0};
#else
  int64_t places VECTOR_OF(PACK_BYTES) = {0};
#endif
  for (int k = 0; k < REALS_IN_PACK; ++k)
    places[k] = (k ^ (int)flip) >> shift;
  return __builtin_shuffle(x, places);
#endif
}
#endif

/* w[0], w[1] and so on. It may read as far again beyond them. */
static inline pack_weights weights_from(const real *w) {
#if HAS_PACKS
  return shuffled(*(const pack *)w, 0, REALS_IN_MODE - 1);
#else
  return *w;
#endif
}

/* w[0], w[-1] and so on. */
static inline pack_weights weights_down_from(const real *w) {
#if HAS_PACKS
  return shuffled(*(const pack *)(w + 1 - MODES_IN_PACK), REALS_IN_PACK - 1, REALS_IN_MODE - 1);
#else
  return *w;
#endif
}
#if WITH_COMPLEX_MODES

static inline pack conjugated(pack z) {
#if HAS_PACKS
  pack signs = z;
  for (int k = 0; k < REALS_IN_PACK; ++k)
    signs[k] = k % 2 ? -1 : 1;
  return signs * z;
#else
  return (mode)conj(z);
#endif
}

/* i z */
static inline pack turned(pack z) {
#if HAS_PACKS
  return shuffled(conjugated(z), 1, 0);
#else
  return z * _Complex_I;
#endif
}

static inline pack reversed(pack z) {
#if HAS_PACKS
  return shuffled(z, REALS_IN_PACK - 2, 0);
#else
  return z;
#endif
}
#endif
