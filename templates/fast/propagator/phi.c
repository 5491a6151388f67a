/* For a diagonal L the exact maps are the phi functions of its entries. */

typedef struct map_work {
  size_t cell;
  wide entries[CELL_ENTRIES];
  map reached;
} map_work;

static void select_cell(merk_solver *solver, size_t cell) {
  solver->work->cell = cell;
  load_cell(solver, cell, solver->work->entries);
}

/* k! phi_k(z) = 1 + z / (k + 1) (1 + z / (k + 2) (...)), to round-off for |z| <= k + 1. */
static wide phi_by_series(wide z, int k) {
  const double size = MODULUS(z);
  int last = k;
  double term = 1;
  while (term > DBL_EPSILON / 8)
    term *= size / ++last;
  wide sum = 1;
  for (; last > k; --last)
    sum = 1 + z * sum / last;
  return sum;
}

/* out[k] = k! phi_k(z). The recurrence cancels for small z, and damps errors once |z| > k. */
static void scaled_phi(wide z, wide *out) {
#if WITH_COMPLEX
  /* exp(z) - 1, without the cancellation near multiples of 2 pi i. */
  const double half_sine = sin(cimag(z) / 2);
  out[0] = cexp(z);
  const wide less_one =
      expm1(creal(z)) * cos(cimag(z)) - 2 * half_sine * half_sine + cimag(out[0]) * I;
#else
  const wide less_one = expm1(z);
  out[0] = exp(z);
#endif
  for (int k = 1; k <= FORCING_TERMS; ++k) {
    if (MODULUS(z) <= (k > 1 ? k + 1 : 1e-3))
      out[k] = phi_by_series(z, k);
    else
      out[k] = k * (k > 1 ? out[k - 1] - 1 : less_one) / z;
  }
}

/* A forcing s^d adds H length^(d + 1) d! phi_(d + 1)(length H L). */
static const map *map_length(map_work *work, double H, double length) {
  for (int k = 0; k < CELL_ENTRIES; ++k) {
    wide phi[FORCING_TERMS + 1];
    double scale = H;
    scaled_phi(length * H * work->entries[k], phi);
    work->reached.part[0][k] = phi[0];
    for (int d = 1; d <= FORCING_TERMS; ++d) {
      scale *= length;
      work->reached.part[d][k] = scale / d * phi[d];
    }
  }
  return &work->reached;
}

/* The map from the start of a fast problem to the end of a leg. */
static const map *map_leg(map_work *work, int inner, double H, run steps) {
  (void)inner;
  return map_length(work, H, steps.s + (double)steps.count * steps.h + steps.rest);
}

static void follow_cell(map_work *work, int inner, const scalar *const *p, double H, run steps,
                        scalar *y) {
  (void)inner;
  apply_map(map_length(work, H, (double)steps.count * steps.h + steps.rest), work->cell, p, steps.s,
            y);
}
