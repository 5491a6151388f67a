#if defined(__has_include) && __has_include(<suitesparse/klu.h>)
#include <suitesparse/klu.h>
#else
#include <klu.h>
#endif

/* M - tau L in compressed rows, and KLU's factors of it, which are on the heap. */
typedef struct {
  int *starts, *columns, *places;
  double *values, *x;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
} klu_system;
