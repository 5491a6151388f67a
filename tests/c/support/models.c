#include "models.h"
#include "../../support/worse.h"

#include <math.h>
#include <string.h>

static void diffuse(const model *self, double t, const double *u, double *out) {
  const size_t last = self->dimension - 1;
  (void)t;
  for (size_t i = 0; i <= last; ++i)
    out[i] = 400 * (u[i > 0 ? i - 1 : 1] - 2 * u[i] + u[i < last ? i + 1 : last - 1]);
}

static void react(const model *self, double t, const double *u, double *out) {
  (void)t;
  for (size_t i = 0; i < self->dimension; ++i)
    out[i] = u[i] * u[i] * (1 - u[i]);
}

static void wave_front(double t, double *u) {
  (void)t;
  for (int i = 0; i < MAX_DIMENSION; ++i)
    u[i] = 1 / (1 + exp(5 * sqrt(2) * (i / 200.0 - 1)));
}

const model REACTION_DIFFUSION = {.name = "reaction_diffusion",
                                  .dimension = MAX_DIMENSION,
                                  .fast = diffuse,
                                  .slow = react,
                                  .end = 3,
                                  .solution = wave_front,
                                  .reference_step = 1e-3};

static void brusselator_slow(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[0] = 1 - (u[2] + 1) * u[0] + u[0] * u[0] * u[1];
  out[1] = u[2] * u[0] - u[0] * u[0] * u[1];
  out[2] = 350 - u[2] * u[0];
}

static void brusselator_start(double t, double *u) {
  (void)t;
  u[0] = 1.2, u[1] = 3.1, u[2] = 3;
}

const model BRUSSELATOR = {.name = "brusselator",
                           .dimension = SMALL,
                           .L = {[2][2] = -100},
                           .slow = brusselator_slow,
                           .end = 2,
                           .solution = brusselator_start,
                           .reference_step = 2e-5};

static void bidirectional_slow(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[0] = u[2];
  out[2] = -u[2];
}

static void bidirectional_start(double t, double *u) {
  (void)t;
  u[0] = 9001.0 / 10001, u[1] = -100000.0 / 10001, u[2] = 1000;
}

const model BIDIRECTIONAL = {.name = "bidirectional",
                             .dimension = SMALL,
                             .L = {{0, 100, 0}, {-100, 0, 0}, {1, 0, 0}},
                             .slow = bidirectional_slow,
                             .end = 2,
                             .solution = bidirectional_start,
                             .reference_step = 5e-6};

static void one_directional_slow(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[2] = -u[2];
}

static void one_directional_solution(double t, double *u) {
  u[0] = cos(50 * t);
  u[1] = sin(50 * t);
  u[2] = (5051 * exp(-t) - 49 * u[0] + 51 * u[1]) / 2501;
}

const model ONE_DIRECTIONAL = {.name = "one_directional",
                               .dimension = SMALL,
                               .L = {{0, -50, 0}, {50, 0, 0}, {1, 1, 0}},
                               .slow = one_directional_slow,
                               .end = 1,
                               .solution = one_directional_solution};

static void forced_solution(double t, double *u) {
  u[0] = cos(t);
  u[1] = sin(2 * t + 1) / 2;
  u[2] = exp(sin(t)) / 2;
}

static void couple(double t, const double *u, double *out) {
  out[0] = u[1] * u[2] - u[0] * sin(t);
  out[1] = -u[0] * u[0] * u[1];
  out[2] = sin(u[0] + t) - u[2] * u[2];
}

/* With y the solution, N(t, u) = couple(t, u) + y' - L y - couple(t, y), whatever L is. */
static void forced_slow(const model *self, double t, const double *u, double *out) {
  double y[SMALL], linear[SMALL], coupling[SMALL];
  forced_solution(t, y);
  const double slope[SMALL] = {-sin(t), cos(2 * t + 1), cos(t) * y[2]};
  apply_operator(self, y, linear);
  couple(t, y, coupling);
  couple(t, u, out);
  for (int i = 0; i < SMALL; ++i)
    out[i] += slope[i] - linear[i] - coupling[i];
}

const model FORCED = {.name = "forced",
                      .dimension = SMALL,
                      .L = {{-1, 3, 0}, {-3, -0.5, 1}, {0.5, 0, -1}},
                      .slow = forced_slow,
                      .end = 2,
                      .solution = forced_solution};

const model *paper_model(const char *name) {
  const model *const models[] = {&REACTION_DIFFUSION, &BRUSSELATOR, &BIDIRECTIONAL,
                                 &ONE_DIRECTIONAL};
  for (size_t k = 0; k < 4; ++k)
    if (strcmp(models[k]->name, name) == 0)
      return models[k];
  return NULL;
}

void apply_operator(const model *self, const double *u, double *out) {
  if (self->fast) {
    self->fast(self, 0, u, out);
    return;
  }
  for (int i = 0; i < SMALL; ++i)
    out[i] = self->L[i][0] * u[0] + self->L[i][1] * u[1] + self->L[i][2] * u[2];
}

static void take_rk4_step(const model *self, double t, double h, double *u) {
  static const double c[] = {0, 0.5, 0.5, 1, 0}, b[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
  const size_t n = self->dimension;
  double stage[MAX_DIMENSION], slow[MAX_DIMENSION], fast[MAX_DIMENSION], change[MAX_DIMENSION];
  memcpy(stage, u, n * sizeof *u);
  memset(change, 0, n * sizeof *u);
  for (int k = 0; k < 4; ++k) {
    memset(slow, 0, n * sizeof *u);
    memset(fast, 0, n * sizeof *u);
    self->slow(self, t + c[k] * h, stage, slow);
    apply_operator(self, stage, fast);
    for (size_t i = 0; i < n; ++i) {
      change[i] += b[k] * h * (slow[i] + fast[i]);
      stage[i] = u[i] + c[k + 1] * h * (slow[i] + fast[i]);
    }
  }
  for (size_t i = 0; i < n; ++i)
    u[i] += change[i];
}

void follow_solution(const model *self, state *now, double t) {
  if (self->reference_step == 0) {
    self->solution(t, now->u);
  } else {
    const double span = t - now->t, steps = ceil(fabs(span) / self->reference_step);
    for (int k = 0; k < (int)steps; ++k)
      take_rk4_step(self, now->t + span * k / steps, span / steps, now->u);
  }
  now->t = t;
}

state solution_at(const model *self, double t) {
  state now = {0};
  self->solution(0, now.u);
  follow_solution(self, &now, t);
  return now;
}

double difference(const model *self, const double *u, const double *expected) {
  double largest = 0;
  for (size_t i = 0; i < self->dimension; ++i) {
    const double error = fabs(u[i] - expected[i]) / (1 + fabs(expected[i]));
    largest = worse(largest, error);
  }
  return largest;
}
