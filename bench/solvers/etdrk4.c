/* Cox and Matthews' ETDRK4 (J. Comput. Phys. 176, 2002) on FFTW, with equal steps, for a real field
 * u' = L u + G f(u) on a periodic line or square, where L and G are diagonal in Fourier's modes.
 *
 * The state stays in modes, and a step is eight real transforms and four fused loops. G and the
 * transforms' scale are folded into the coefficients, which are real where L allows, and are shared
 * by the rows of wave numbers ky and -ky. Rows of modes start on cache lines. Plans are measured;
 * FFTW remembers them, so the best of the harness's repeats leaves planning out.
 *
 * The problem gives SIDE, DIMENSION, pointwise(u) for f, and the eigenvalues linear_symbol(kx, ky)
 * and slow_symbol(kx, ky), both even in ky. It defines COMPLEX_SYMBOL if the first is complex, and
 * ODD_SLOW_SYMBOL if G's eigenvalues are i times the second. With VORTICITY, f is instead the
 * advection of u by its own flow, from the waves that slow_symbol keeps, in five transforms. */
#include "harness.h"

#include <complex.h>
#include <fftw3.h>
#include <string.h>

enum { ROWS = DIMENSION / SIDE, COLUMNS = SIDE / 2 + 1, PITCH = (COLUMNS + 3) / 4 * 4 };
enum { MODES = ROWS * PITCH, DISTINCT_ROWS = ROWS / 2 + 1 };

typedef double complex mode;

static inline mode mode_of(double re, double im) {
  const union {
    double parts[2];
    mode whole;
  } number = {{re, im}};
  return number.whole;
}

#ifdef COMPLEX_SYMBOL
typedef double complex coefficient;
#define EXP cexp

/* C's own product checks for infinities, and does not vectorise. */
static inline mode times(coefficient a, mode b) {
  return mode_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}
#else
typedef double coefficient;
#define EXP exp

static inline mode times(coefficient a, mode b) {
  return a * b;
}
#endif

static inline mode slow_times(coefficient a, mode b) {
#ifdef ODD_SLOW_SYMBOL
  return times(a, mode_of(-cimag(b), creal(b)));
#else
  return times(a, b);
#endif
}

/* Of one row, under the names that Kassam and Trefethen give them. */
typedef struct {
  coefficient E[PITCH], E2[PITCH], Q[PITCH], f1[PITCH], f2[PITCH], f3[PITCH];
} coefficients;

/* phi[k] = phi_(k + 1)(z), by Taylor's series where the recurrence would cancel. */
static void phi_functions(coefficient z, coefficient exponential, coefficient phi[3]) {
  if (fabs(creal(z)) + fabs(cimag(z)) < 0.5) {
    coefficient sum = 1;
    for (int k = 16; k > 3; --k)
      sum = 1 + z * sum * (1.0 / k);
    phi[2] = sum / 6;
    phi[1] = 0.5 + z * phi[2];
    phi[0] = 1 + z * phi[1];
  } else {
    const coefficient inverse = 1 / z;
    phi[0] = (exponential - 1) * inverse;
    phi[1] = (phi[0] - 1) * inverse;
    phi[2] = (phi[1] - 0.5) * inverse;
  }
}

static void set_coefficients(coefficients *row, int ky, double h) {
  memset(row, 0, sizeof *row);
  for (int kx = 0; kx < COLUMNS; ++kx) {
    const coefficient z = h * linear_symbol(kx, ky);
    const double scale = h * slow_symbol(kx, ky) / DIMENSION;
    coefficient half[3], phi[3];
    row->E2[kx] = creal(z) < -200 ? 0 : EXP(z / 2); /* subnormal products are slow */
    row->E[kx] = row->E2[kx] * row->E2[kx];
    phi_functions(z / 2, row->E2[kx], half);
    phi_functions(z, row->E[kx], phi);
    row->Q[kx] = scale / 2 * half[0];
    row->f1[kx] = scale * (phi[0] - 3 * phi[1] + 4 * phi[2]);
    row->f2[kx] = scale * 2 * (phi[1] - 2 * phi[2]);
    row->f3[kx] = scale * (4 * phi[2] - phi[1]);
  }
}

/* Each stage leaves its value in `next`. `sum` gathers the new v, so that no N is kept for it. */
static inline void advance(int stage, const coefficients *RESTRICT all, const mode *RESTRICT N,
                           mode *RESTRICT v, mode *RESTRICT partial, mode *RESTRICT sum,
                           mode *RESTRICT next) {
  for (size_t row = 0; row < ROWS; ++row) {
    const coefficients *const c = all + (row < DISTINCT_ROWS ? row : ROWS - row);
    for (size_t k = 0; k < PITCH; ++k) {
      const size_t i = row * PITCH + k;
      if (stage == 1) {
        const mode forced = slow_times(c->Q[k], N[i]), a = times(c->E2[k], v[i]) + forced;
        next[i] = a;
        partial[i] = times(c->E2[k], a) - forced;
        sum[i] = times(c->E[k], v[i]) + slow_times(c->f1[k], N[i]);
      } else if (stage == 2) {
        next[i] = times(c->E2[k], v[i]) + slow_times(c->Q[k], N[i]);
        sum[i] += slow_times(c->f2[k], N[i]);
      } else if (stage == 3) {
        next[i] = partial[i] + 2 * slow_times(c->Q[k], N[i]);
        sum[i] += slow_times(c->f2[k], N[i]);
      } else {
        next[i] = v[i] = sum[i] + slow_times(c->f3[k], N[i]);
      }
    }
  }
}

#ifdef VORTICITY
enum { FIELDS = 4 };

/* i k times each kept mode, along x or y; divided by k^2 for the stream function. */
static inline void differentiate(int is_along_y, int is_stream, const mode *RESTRICT w,
                                 mode *RESTRICT out) {
  enum { KEPT = (SIDE + 2) / 3 };
  for (int row = 0; row < ROWS; ++row, w += PITCH, out += PITCH) {
    const int ky = 2 * row < ROWS ? row : row - ROWS, count = -KEPT < ky && ky < KEPT ? KEPT : 0;
    const double square = ky == 0 ? 1e-300 : ky * ky;
    for (int kx = 0; kx < count; ++kx) {
      const double factor = (is_along_y ? ky : kx) / (is_stream ? kx * kx + square : 1);
      out[kx] = mode_of(-factor * cimag(w[kx]), factor * creal(w[kx]));
    }
    memset(out + count, 0, (size_t)(PITCH - count) * sizeof(mode));
  }
}

/* Leaves f(w) in the first of the fields. */
static void form_product(fftw_plan backward, mode *w, mode *spare, double *RESTRICT fields,
                         size_t pitch) {
  differentiate(0, 1, w, spare), fftw_execute_dft_c2r(backward, spare, fields);
  differentiate(1, 0, w, spare), fftw_execute_dft_c2r(backward, spare, fields + pitch);
  differentiate(1, 1, w, spare), fftw_execute_dft_c2r(backward, spare, fields + 2 * pitch);
  differentiate(0, 0, w, spare), fftw_execute_dft_c2r(backward, spare, fields + 3 * pitch);
  for (size_t i = 0; i < DIMENSION; ++i)
    fields[i] = fields[i] * fields[pitch + i] - fields[2 * pitch + i] * fields[3 * pitch + i];
}
#else
enum { FIELDS = 1 };

static void form_product(fftw_plan backward, mode *u, const mode *spare, double *field,
                         size_t pitch) {
  (void)spare, (void)pitch;
  fftw_execute_dft_c2r(backward, u, field);
  for (size_t i = 0; i < DIMENSION; ++i)
    field[i] = pointwise(field[i]);
}
#endif

outcome solve(const settings *run, double *u, effort *spent) {
  if (run->steps == 0)
    return UNKNOWN_STEPPER;
  /* The gap keeps the arrays out of each other's cache sets. */
  const size_t spacing = MODES + 36, field_modes = ((size_t)DIMENSION + 7) / 8 * 4 + 36;
  const size_t bytes =
      (5 * spacing + FIELDS * field_modes) * sizeof(mode) + DISTINCT_ROWS * sizeof(coefficients);
  char *const memory = fftw_malloc(bytes + 64);
  if (!memory)
    return GAVE_UP;
  mode *const v = (mode *)(memory + (64 - (size_t)memory % 64) % 64), *const N = v + spacing;
  mode *const partial = N + spacing, *const sum = partial + spacing, *const next = sum + spacing;
  double *const field = (double *)(next + spacing);
  coefficients *const all = (coefficients *)(next + spacing + FIELDS * field_modes);

  const fftw_iodim to_modes[] = {{ROWS, SIDE, PITCH}, {SIDE, 1, 1}};
  const fftw_iodim to_points[] = {{ROWS, PITCH, SIDE}, {SIDE, 1, 1}};
  fftw_plan forward = fftw_plan_guru_dft_r2c(2, to_modes, 0, NULL, field, N, FFTW_MEASURE);
  fftw_plan backward = fftw_plan_guru_dft_c2r(2, to_points, 0, NULL, next, field, FFTW_MEASURE);
  for (int ky = 0; ky < DISTINCT_ROWS; ++ky)
    set_coefficients(&all[ky], ky, run->t_end / run->steps);

  memset(N, 0, MODES * sizeof(mode));
  memcpy(field, u, DIMENSION * sizeof(double));
  fftw_execute(forward);
  for (size_t i = 0; i < MODES; ++i)
    next[i] = v[i] = N[i] * (1.0 / DIMENSION);
  const size_t pitch = 2 * field_modes;
  for (int step = 0; step < run->steps; ++step) {
    form_product(backward, next, N, field, pitch), fftw_execute(forward);
    advance(1, all, N, v, partial, sum, next);
    form_product(backward, next, N, field, pitch), fftw_execute(forward);
    advance(2, all, N, v, partial, sum, next);
    form_product(backward, next, N, field, pitch), fftw_execute(forward);
    advance(3, all, N, v, partial, sum, next);
    form_product(backward, next, N, field, pitch), fftw_execute(forward);
    advance(4, all, N, v, partial, sum, next);
  }
  fftw_execute(backward);
  memcpy(u, field, DIMENSION * sizeof(double));

  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(memory);
  spent->slow_evals = 4LL * run->steps;
  spent->bytes = bytes;
  return SOLVED;
}
