/* ---- Modes: the waves that L only scales ----
 *
 * A basis serves COUPLED_FIELDS fields of one shape, which L may mix. A state's modes are scaled so
 * that their plain sum gives its values. */

#if WITH_COMPLEX_SYMBOL && !WITH_COMPLEX
#include <complex.h>
#undef I /* a real problem may use these names */
#undef complex
#endif
#if WITH_COMPLEX_SYMBOL
typedef double _Complex symbol_entry; /* of the matrix by which L multiplies one mode */
#else
typedef double symbol_entry; /* of the matrix by which L multiplies one mode */
#endif

typedef struct {
  size_t first_point;
  int axis_count;
  size_t points[3];
  wave_family waves[3];
} basis_shape;

/* @bases */
