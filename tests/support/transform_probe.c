/* Holds the transforms in p.c against FFTW's, on shapes and ends of its own choice, and prints the
 * count of shapes and the worst error, in ulps times log2 of twice the points. */
#include "p.c"

#define worse worst_of /* p.c has one of its own */
#include "worse.h"

#include <fftw3.h>
#include <stdio.h>

enum { PERIODIC_ENDS, KINDS = 9 };

static const struct {
  wave_family waves;
  fftw_r2r_kind kind;
} ENDS_OF[KINDS] = {
    {{0, 0, 0, 0, 0}, FFTW_R2HC},     {{1, 1, 2, 2, 1}, FFTW_RODFT00},
    {{1, 0, 0, 0, -1}, FFTW_REDFT00}, {{1, 1, 1, 2, 0}, FFTW_RODFT01},
    {{1, 0, 1, 0, 0}, FFTW_REDFT01},  {{1, 1, 2, 1, 0}, FFTW_RODFT10},
    {{1, 0, 0, 1, 0}, FFTW_REDFT10},  {{1, 1, 1, 1, 0}, FFTW_RODFT11},
    {{1, 0, 1, 1, 0}, FFTW_REDFT11},
};

static size_t draw(size_t count) {
  static uint64_t state = 20;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(state >> 33) % count;
}

/* In place, on complex numbers in the order of the points. */
static void transform_by_fftw(const basis *base, const size_t *kinds, fftw_complex *all) {
  double *const z = (double *)all;
  int stride = 2;
  for (int a = 0; a < base->axis_count; ++a) {
    const int n = (int)base->axes[a].points;
    const fftw_iodim line = {n, stride, stride};
    const fftw_iodim others[] = {{2 * (int)base->points / (n * stride), n * stride, n * stride},
                                 {stride / 2, 2, 2},
                                 {2, 1, 1}};
    fftw_plan plan =
        kinds[a] == PERIODIC_ENDS
            ? fftw_plan_guru_split_dft(1, &line, 2, others, z, z + 1, z, z + 1, FFTW_ESTIMATE)
            : fftw_plan_guru_r2r(1, &line, 3, others, z, z, &ENDS_OF[kinds[a]].kind, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    stride *= n;
  }
}

static double error_in_modes(const basis *base, const real *modes, const double *expected) {
  double error = 0;
  double size = 0;
  size_t count = 0;
  size_t wanted = 1;
  for (int a = 0; a < base->axis_count; ++a)
    wanted *= base->axes[a].modes;
  for (size_t line = 0; line < base->lines; ++line)
    for (size_t i = 0; i < base->length; ++i) {
      size_t place = 0;
      for (int a = base->axis_count; a-- > 0;)
        place = place * base->axes[a].points + wave_of(base, line, i, a);
      if (wave_of(base, line, i, 0) >= base->axes->modes)
        continue;
      ++count;
      for (size_t part = 0; part < MODE_PARTS; ++part) {
        const double found = (double)modes[line_start(base, line) + part * base->pitch + i];
        error = worst_of(error, fabs(found - expected[2 * place + part]));
        size = fmax(size, fabs(expected[2 * place + part]));
      }
    }
  return count == wanted ? error / size : HUGE_VAL;
}

static void place_field(p_solver *solver, size_t room, arena *memory) {
  basis *const base = solver->bases;
  solver->between = reserve_uncleared(memory, base->slabs * base->slab_step, sizeof(real));
  solver->bench = (workbench){reserve(memory, room, BENCH_PARTS * sizeof(real)), room};
  reserve_field(base, solver->bench, memory);
}

/* A transform of NaNs comes first, and must leave no trace. */
static double error_of(int axes, const size_t *points, const size_t *kinds) {
  static p_solver solver;
  basis *const base = solver.bases;
  *base = (basis){.axis_count = axes};
  for (int a = 0; a < axes; ++a)
    base->axes[a] = (basis_axis){.points = points[a], .waves = ENDS_OF[kinds[a]].waves};
  const size_t room = lay_out_field(base), count = base->points * SCALAR_PARTS;
  arena memory = {NULL, 0};
  place_field(&solver, room, &memory);
  memory = (arena){malloc(memory.used), 0};
  real *const values = malloc(count * sizeof(real)), *const back = malloc(count * sizeof(real));
  real *const modes = calloc(base->field_modes, sizeof(real));
  double *const expected = calloc(base->points, 2 * sizeof(double));
  if (!memory.base || !values || !back || !modes || !expected)
    abort();
  place_field(&solver, room, &memory);
  for (size_t i = 0; i < count; ++i) {
    values[i] = (real)((double)draw(2000) / 1000 - 0.9995);
    expected[i * 2 / SCALAR_PARTS] = (double)values[i];
    back[i] = (real)NAN;
  }
  field_to_modes(&solver, base, (scalar *)back, modes);
  field_to_points(&solver, base, modes, (scalar *)back);
  field_to_modes(&solver, base, (scalar *)values, modes);
  field_to_points(&solver, base, modes, (scalar *)back);
  transform_by_fftw(base, kinds, (fftw_complex *)expected);
  double error = error_in_modes(base, modes, expected);
  for (size_t i = 0; i < count; ++i)
    error = worst_of(error, fabs(base->scale * (double)back[i] - (double)values[i]));
  free(memory.base), free(values), free(back), free(modes), free(expected);
  return error / (double)REAL_EPSILON / log2(2 * (double)base->points);
}

static int shapes;
static double worst;

static void try_shape(int axes, size_t *points, size_t *kinds) {
  for (int a = 0; a < axes; ++a) {
    kinds[a] = kinds[a] == PERIODIC_ENDS && MODE_PARTS == 1 ? 1 + draw(KINDS - 1) : kinds[a];
    points[a] += kinds[a] == 2 && points[a] == 1; /* which FFTW refuses */
  }
  worst = worst_of(worst, error_of(axes, points, kinds));
  ++shapes;
}

static size_t any_ends(void) {
  return draw(2) ? PERIODIC_ENDS : draw(KINDS);
}

int main(void) {
  for (size_t n = 1; n <= 130; ++n) {
    for (size_t kind = 0; kind < KINDS; ++kind)
      try_shape(1, (size_t[]){n}, (size_t[]){kind});
    try_shape(2, (size_t[]){n, 1 + draw(35)}, (size_t[]){PERIODIC_ENDS, any_ends()});
    try_shape(2, (size_t[]){1 + draw(35), n}, (size_t[]){any_ends(), PERIODIC_ENDS});
    try_shape(2, (size_t[]){n, 1 + draw(35)}, (size_t[]){draw(KINDS), draw(KINDS)});
  }
  for (size_t k = 0; k < 30; ++k) {
    try_shape(1, (size_t[]){k < 8 ? (size_t)256 << k : 131 + draw(5000)}, (size_t[]){any_ends()});
    try_shape(3, (size_t[]){1 + draw(40), 1 + draw(20), 1 + draw(12)},
              (size_t[]){any_ends(), any_ends(), any_ends()});
  }
  try_shape(2, (size_t[]){360, 256}, (size_t[]){PERIODIC_ENDS, PERIODIC_ENDS});
  printf("%d %g\n", shapes, worst);
  fftw_cleanup();
  return 0;
}
