/* The problems that the tests solve, with solutions that owe nothing to a MERK method. */
#ifndef MODELS_INCLUDED
#define MODELS_INCLUDED

#include <stddef.h>

enum { SMALL = 3, MAX_DIMENSION = 1001 };

typedef struct {
  double t, u[MAX_DIMENSION];
} state;

typedef struct model model;
typedef void model_function(const model *self, double t, const double *u, double *out);

struct model {
  const char *name;
  size_t dimension;
  double L[SMALL][SMALL];
  model_function *fast; /* if L is not that matrix */
  model_function *slow;
  double end;
  void (*solution)(double t, double *u); /* without reference_step at any t, with it only at 0 */
  double reference_step;                 /* at which classical RK4 is good to about 1e-13 */
};

/* The four problems of Luan, Chinomona and Reynolds (2020). In the last, u = cos 50t, v = sin 50t.
 */
extern const model REACTION_DIFFUSION, BRUSSELATOR, BIDIRECTIONAL, ONE_DIRECTIONAL;

/* Nonlinear, and forced so that its solution is a given function, bounded at all times. */
extern const model FORCED;

/* The model of the paper that has this name, or NULL. */
const model *paper_model(const char *name);

void apply_operator(const model *self, const double *u, double *out);

state solution_at(const model *self, double t);

/* Moves a state that lies on the solution along it, to time t. */
void follow_solution(const model *self, state *now, double t);

/* The largest |u - expected| / (1 + |expected|), or infinity for a NaN. */
double difference(const model *self, const double *u, const double *expected);

#endif
