#include "families.h"
#include "../../support/worse.h"

#include <complex.h>
#include <math.h>

#define PI 3.14159265358979323846

const char *family_name(family kind) {
  static const char *const names[FAMILY_COUNT] = {
      "jump", "kink", "switch", "periodic", "threshold", "wall", "spring", "turning", "linear"};
  return names[kind];
}

/* SplitMix64. */
static double uniform(uint64_t *seed, double low, double high) {
  uint64_t bits = *seed += UINT64_C(0x9e3779b97f4a7c15);
  bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
  return low + (high - low) * ldexp((double)((bits ^ (bits >> 31)) >> 11), -53);
}

static double power_of_ten(uint64_t *seed, double low, double high) {
  return pow(10, uniform(seed, low, high));
}

static int chance(uint64_t *seed, double probability) {
  return uniform(seed, 0, 1) < probability;
}

/* Replaces L by G L G^-1 and the basis by G basis, where G adds `shear` times row j to row i. */
static void shear_basis(family_case *c, int i, int j, double shear) {
  for (int k = 0; k < 3; ++k) {
    c->L[i][k] += shear * c->L[j][k];
    c->basis[i][k] += shear * c->basis[j][k];
  }
  for (int k = 0; k < 3; ++k)
    c->L[k][j] -= shear * c->L[k][i];
}

/* Three shears make a rotation, which keeps L normal. */
static void mix_modes(family_case *c, uint64_t *seed) {
  const int normal = chance(seed, 0.5);
  for (int i = 0; i < 3; ++i) {
    const double angle = uniform(seed, -2, 2);
    shear_basis(c, i, (i + 1) % 3, -tan(angle / 2));
    shear_basis(c, (i + 1) % 3, i, normal ? sin(angle) : uniform(seed, -1, 1));
    shear_basis(c, i, (i + 1) % 3, -tan(angle / 2));
  }
}

static void draw_spectrum(family_case *c, uint64_t *seed) {
  c->decay = chance(seed, 0.3) ? 0 : power_of_ten(seed, -1, 1.5);
  c->turn = chance(seed, 0.4) ? 0 : power_of_ten(seed, 0, 1.7);
  c->rate = chance(seed, 0.3) ? 0 : power_of_ten(seed, -1, 2.5);
  if (c->kind == TURNING) {
    c->turn = power_of_ten(seed, 1, 2.5);
    c->decay = c->rate = 0;
  } else if (c->kind == LINEAR && chance(seed, 0.3)) {
    c->rate = -uniform(seed, 0, 10);
  } else if (c->kind == THRESHOLD || c->kind == WALL || c->kind == SPRING) {
    c->decay = c->turn = c->rate = 0;
  }
  c->L[0][0] = c->L[1][1] = -c->decay;
  c->L[1][0] = c->turn;
  c->L[0][1] = c->kind == WALL || c->kind == SPRING ? 1 : -c->turn;
  c->L[2][2] = -c->rate;
  if (c->kind == LINEAR)
    mix_modes(c, seed);
}

family_case draw_case(family kind, uint64_t seed, int order) {
  family_case c = {.kind = kind, .basis = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  seed = seed * FAMILY_COUNT + kind;
  seed *= UINT64_C(0xd1342543de82ef95);
  c.place = chance(&seed, 0.2) ? 1 - power_of_ten(&seed, -3, -1) : uniform(&seed, 0.02, 1);
  c.width = power_of_ten(&seed, -3, -1.3);
  c.height = power_of_ten(&seed, -1, 1);
  c.tolerance = power_of_ten(&seed, -fmin(1.5 + 1.5 * order, 9), -3.5);
  if (kind == PERIODIC) {
    static const double periods[] = {2, 4, 6, 10, 12, 16, 25, 32, 50, 60, 64, 100};
    c.width = 1 / periods[(int)uniform(&seed, 0, order > 2 ? 12 : 4)];
  }
  draw_spectrum(&c, &seed);
  const int is_scaled = chance(&seed, 0.5);
  c.time_scale = is_scaled ? pow(10, round(uniform(&seed, -15, 15))) : 1;
  c.size_scale = is_scaled ? pow(10, round(uniform(&seed, -15, 15))) : 1;
  c.end = c.time_scale;
  for (int i = 0; i < 9; ++i)
    c.L[i / 3][i % 3] /= c.time_scale;
  return c;
}

/* ---- In units of the scales ---- */

/* log(1 + exp(x)), without overflow. */
static double soft_ramp(double x) {
  return fmax(x, 0) + log1p(exp(-fabs(x)));
}

/* The integral of exp(z (t - s)) s^k from 0 to t, for k = 0 or 1. */
static double complex response(double complex z, double t, int k) {
  double complex sum = 0, term = k ? t * t / 2 : t;
  if (cabs(z * t) > 0.5)
    return k ? (cexp(z * t) - 1 - z * t) / (z * z) : (cexp(z * t) - 1) / z;
  for (int j = k + 2; j < 20; ++j) {
    sum += term;
    term *= z * t / j;
  }
  return sum;
}

/* The forcing of a mode with eigenvalue z, in the families that depend on t alone. */
static double complex drive(const family_case *c, double complex z, double t) {
  const double x = (t - c->place) / c->width;
  switch (c->kind) {
  case JUMP:
    return t > c->place ? c->height : 0;
  case KINK:
    return c->height * fmax(t - c->place, 0);
  case SWITCH:
    return c->height * (1 / (1 + exp(-x)) - z * c->width * soft_ramp(x));
  default:
    return c->height * (1 - cos(2 * PI * t / c->width));
  }
}

static double complex driven(const family_case *c, double complex z, double t) {
  const double complex beat = 2 * PI * I / c->width;
  switch (c->kind) {
  case JUMP:
  case KINK:
    return c->height * response(z, fmax(t - c->place, 0), c->kind == KINK);
  case SWITCH:
    return c->height * c->width * soft_ramp((t - c->place) / c->width);
  default:
    return c->height * (response(z, t, 0) - cexp(beat * t) * response(z - beat, t, 0) / 2 -
                        cexp(-beat * t) * response(z + beat, t, 0) / 2);
  }
}

static void unscaled_slow(const family_case *c, double t, const double *x, double *out) {
  const double complex pair = -c->decay + c->turn * I;
  out[0] = out[1] = out[2] = 0;
  if (c->kind <= PERIODIC) {
    out[0] = creal(drive(c, pair, t));
    out[1] = cimag(drive(c, pair, t));
    out[2] = creal(drive(c, -c->rate, t));
  } else if (c->kind == THRESHOLD) {
    out[0] = 1 - 5 * c->height * fmax(x[0] - c->place, 0);
    out[1] = x[1] < 1 - c->place ? 1 : c->height;
  } else if (c->kind == WALL) {
    out[1] = -exp(x[0] / c->width) / c->width;
  } else if (c->kind == SPRING) {
    out[1] = -fmax(x[0], 0) / (c->width * c->width);
  } else if (c->kind == TURNING) {
    const double loss = c->width * (x[0] * x[0] + x[1] * x[1]);
    out[0] = -loss * x[0];
    out[1] = -loss * x[1];
    out[2] = c->height;
  }
}

/* A particle arrives with speed 1, and turns back at `place`. */
static void bounce(const family_case *c, double t, double *x) {
  const double phase = (t - c->place) / c->width;
  if (c->kind == WALL) {
    x[0] = c->width * (log(2) + phase - 2 * soft_ramp(phase));
    x[1] = -tanh(phase / 2);
  } else {
    const double inside = fmin(fabs(phase), PI / 2);
    x[0] = c->width * (cos(inside) - (fabs(phase) - inside));
    x[1] = -copysign(sin(inside), phase);
  }
}

static void unscaled_solution(const family_case *c, double t, double *x) {
  const double complex z = -c->decay + c->turn * I;
  double complex pair = cexp(z * t);
  double single = exp(-c->rate * t);
  if (c->kind <= PERIODIC) {
    pair = driven(c, z, t);
    single = creal(driven(c, -c->rate, t));
  } else if (c->kind == THRESHOLD) {
    const double level =
        fmin(t, c->place) + creal(response(-5 * c->height, fmax(t - c->place, 0), 0));
    pair = level + (fmin(t, 1 - c->place) + c->height * fmax(t - 1 + c->place, 0)) * I;
  } else if (c->kind == TURNING) {
    pair /= sqrt(1 + 2 * c->width * t);
    single = c->height * t;
  }
  for (int i = 0; i < 3; ++i)
    x[i] = c->basis[i][0] * creal(pair) + c->basis[i][1] * cimag(pair) + c->basis[i][2] * single;
  if (c->kind == WALL || c->kind == SPRING)
    bounce(c, t, x);
}

/* ---- In the solver's units ---- */

void case_slow(const family_case *c, double t, const double *u, double *out) {
  const double x[3] = {u[0] / c->size_scale, u[1] / c->size_scale, u[2] / c->size_scale};
  unscaled_slow(c, t / c->time_scale, x, out);
  for (int i = 0; i < 3; ++i)
    out[i] *= c->size_scale / c->time_scale;
}

void case_solution(const family_case *c, double t, double *u) {
  unscaled_solution(c, t / c->time_scale, u);
  for (int i = 0; i < 3; ++i)
    u[i] *= c->size_scale;
}

double case_error(const family_case *c, double t, const double *u) {
  double expected[3], worst = 0;
  case_solution(c, t, expected);
  for (int i = 0; i < 3; ++i) {
    const double error =
        fabs(u[i] - expected[i]) / (c->tolerance * (c->size_scale + fabs(expected[i])));
    worst = worse(worst, error);
  }
  return worst;
}
