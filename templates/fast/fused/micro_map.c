/* ---- Fused: a micro step from s is the affine map y <- R(h L) y + sum_k s^k Q_k ---- */

typedef struct {
  const moments *tableau;
  int terms;
  const scalar *const *p; /* the forcing's coefficients */
  double H;
  int resumes; /* it goes on from where the last call left the same problem */
} fast_problem;

/* The coefficients of polynomials in h L. */
typedef struct {
  int degree;
  double h;
  double R[POWERS + 1];
  double Q[FORCING_TERMS][FORCING_TERMS][POWERS]; /* Q_k = sum_d Q[k][d](h L) p_d */
} micro_map;

static void map_micro_step(micro_map *map, const fast_problem *problem, double ds) {
  const moments *const tableau = problem->tableau;
  map->degree = tableau->degree;
  map->h = problem->H * ds;
  map->R[0] = 1;
  for (int j = 0; j < map->degree; ++j)
    map->R[j + 1] = tableau->of[j][0];
  for (int k = 0; k < problem->terms; ++k) {
    double factor = map->h; /* h C(d, k) ds^(d - k) */
    for (int d = k; d < problem->terms; ++d) {
      for (int j = 0; j < map->degree; ++j)
        map->Q[k][d][j] = factor * tableau->of[j][d - k];
      factor *= ds * (d + 1) / (d + 1 - k);
    }
  }
}

/* The coefficient of (h L)^j p_d in the micro step from s. */
static double forcing_weight(const micro_map *map, int d, int j, double s) {
  double weight = 0;
  for (int k = d; k >= 0; --k)
    weight = weight * s + map->Q[k][d][j];
  return weight;
}
