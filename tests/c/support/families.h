/* Seeded families of problems that tempt a solver into a wrong answer. Each has a closed form. */
#ifndef FAMILIES_INCLUDED
#define FAMILIES_INCLUDED

#include <stdint.h>

typedef enum {
  JUMP,      /* in N, at some time */
  KINK,      /* likewise */
  SWITCH,    /* smooth and steep */
  PERIODIC,  /* a forcing from rest, with a round period */
  THRESHOLD, /* a kink and a jump in N, at some value of u */
  WALL,      /* smooth and steep */
  SPRING,    /* a wall that begins with a kink */
  TURNING,   /* a weak loss, so that N turns with L */
  LINEAR,    /* N = 0, and a normal or non-normal L */
  FAMILY_COUNT
} family;

/* Three components, from t = 0 to `end`. All but the last three fields are in units of the two
 * scales. */
typedef struct {
  family kind;
  double place, width, height; /* of the feature */
  double decay, turn, rate;    /* L's eigenvalues are -decay +- i turn, and -rate */
  double basis[3][3];          /* its eigenvectors, for LINEAR */
  double time_scale, size_scale;
  double end, L[3][3], tolerance; /* rtol; atol is this times size_scale */
} family_case;

const char *family_name(family kind);

/* The tolerance is one that a method of this order reaches in a few thousand steps. */
family_case draw_case(family kind, uint64_t seed, int order);

void case_slow(const family_case *c, double t, const double *u, double *out);
void case_solution(const family_case *c, double t, double *u);

/* The largest error of u at t, in tolerances. */
double case_error(const family_case *c, double t, const double *u);

#endif
