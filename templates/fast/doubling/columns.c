/* ---- Doubling: products. Their sizes are constants, so they unroll into straight-line code ----
 */

#if defined(__clang__)
#define UNROLLED _Pragma("unroll 8")
#elif defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 8")
#else
#define UNROLLED
#endif

static inline small_vector multiple_of(double factor, const small_vector *x) {
  small_vector out;
  UNROLLED
  for (int i = 0; i < PACKS; ++i)
    out.packs[i] = factor * x->packs[i];
  return out;
}

/* No restrict: gcc 12 would carry it across the turns of a loop that calls this. */
static inline void add_multiple(small_vector *sum, double factor, const small_vector *x) {
  UNROLLED
  for (int i = 0; i < PACKS; ++i)
    sum->packs[i] += factor * x->packs[i];
}

static inline void add_image(small_vector *sum, const small_matrix *A, const small_vector *x) {
  UNROLLED
  for (int j = 0; j < DIMENSION; ++j) {
    UNROLLED
    for (int i = 0; i < PACKS; ++i)
      sum->packs[i] += A->of[j].packs[i] * x->at[j];
  }
}

static inline small_vector column_of_state(double factor, const scalar *x) {
  small_vector out = {{0}};
  UNROLLED
  for (int i = 0; i < DIMENSION; ++i)
    out.at[i] = factor * (wide)x[i];
  return out;
}
