/* @gives size_of */
/* Maps are worked out in double precision, whatever the state is held in. */
typedef double map_real;
#if WITH_COMPLEX_MAPS
typedef double _Complex map_number;

/* a b, without the care for infinities that keeps C's product from vectorising. */
static inline map_number product_of(map_number a, map_number b) {
  const union {
    double parts[2];
    map_number whole;
  } result = {
      {creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b)}};
  return result.whole;
}

static inline double size_of(map_number a) {
  return fabs(creal(a)) + fabs(cimag(a));
}
#else
typedef double map_number;

static inline map_number product_of(map_number a, map_number b) {
  return a * b;
}

static inline double size_of(map_number a) {
  return fabs(a);
}
#endif

/* These two have other forms in the lanes of a batch. */
static inline map_number pick(int where, map_number a, map_number b) {
  return where ? a : b;
}

static inline int anywhere(int where) {
  return where;
}
