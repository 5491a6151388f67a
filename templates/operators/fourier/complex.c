#include <complex.h> /* for the filters of real fields */
#undef I
#undef complex
