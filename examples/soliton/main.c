/* A moving soliton by a spectral method, with FFTW inside N, against its closed form. */
#include "soliton.h" /* first: after <complex.h>, fftw_complex is C's own complex type */

#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MODES = SOLITON_DIMENSION };

/* The plans work in place on `field`, so the solver's arrays need no special alignment. */
typedef struct {
  double complex field[MODES];
  fftw_plan to_space, to_modes;
} transforms;

static double complex closed_form(double t, double x) {
  const double speed = 2;
  return cexp(I * (speed * x + (1 - speed * speed) * t / 2)) / cosh(x - speed * t);
}

static double position(int j, double length) {
  return length * ((double)j / MODES - 0.5);
}

static void load_modes(transforms *fft, const double complex *u) {
  memcpy(fft->field, u, sizeof fft->field);
  fftw_execute(fft->to_space);
}

static void store_modes(transforms *fft, double complex *u) {
  fftw_execute(fft->to_modes);
  for (int j = 0; j < MODES; ++j)
    u[j] = fft->field[j] / MODES;
}

/* The modes of i |psi|^2 psi. */
static int focusing(double t, const double complex *u, double complex *out, void *user) {
  transforms *const fft = user;
  (void)t;
  load_modes(fft, u);
  for (int j = 0; j < MODES; ++j)
    fft->field[j] *= I * creal(fft->field[j] * conj(fft->field[j]));
  store_modes(fft, out);
  return 0;
}

static int propagate(transforms *fft) {
  soliton_options options = soliton_default_options();
  options.rtol = options.atol = 1e-10;
  options.slow = focusing;
  options.user = fft;
  const double length = options.parameters.length;

  double t = 0;
  double complex u[MODES];
  for (int j = 0; j < MODES; ++j)
    fft->field[j] = closed_form(t, position(j, length));
  store_modes(fft, u);

  soliton_solver *solver = NULL;
  int status = soliton_create(&solver, &options);
  if (status == SOLITON_OK)
    status = soliton_integrate(solver, &t, 3, u);
  const soliton_stats stats = soliton_get_stats(solver);
  soliton_destroy(solver);

  double error = 0;
  load_modes(fft, u);
  for (int j = 0; j < MODES; ++j) {
    const double gap = cabs(fft->field[j] - closed_form(t, position(j, length)));
    error = isnan(gap) ? HUGE_VAL : fmax(error, gap);
  }
  printf("t = %g\nerror = %.2e\nsteps = %lld\n", t, error, stats.steps);
  return status;
}

int main(void) {
  static transforms fft;
  fft.to_space = fftw_plan_dft_1d(MODES, fft.field, fft.field, FFTW_BACKWARD, FFTW_ESTIMATE);
  fft.to_modes = fftw_plan_dft_1d(MODES, fft.field, fft.field, FFTW_FORWARD, FFTW_ESTIMATE);
  const int status = propagate(&fft);
  fftw_destroy_plan(fft.to_space);
  fftw_destroy_plan(fft.to_modes);
  if (status != SOLITON_OK)
    fprintf(stderr, "%s\n", soliton_strerror(status));
  return status != SOLITON_OK;
}
