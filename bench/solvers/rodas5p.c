/* Rodas5P, the Rosenbrock method of G. Steinebach (BIT 63, 2023), for equations without t. Its
 * coefficients are those that OrdinaryDiffEq.jl lists. The controller is that of Hairer and
 * Wanner's RODAS, with Gustafsson's prediction. */
#include "harness.h"

#include "kinetics.h"

enum { STAGES = 8, FREE_STAGES = 6, ESTIMATE_ORDER = 5 };

static const double DIAGONAL = 0.21193756319429014;

/* Each later stage starts from the one before, plus that one's increment. */
static const double A[FREE_STAGES][FREE_STAGES] = {
    {0},
    {3.0},
    {2.849394379747939, 0.45842242204463923},
    {-6.954028509809101, 2.489845061869568, -10.358996098473584},
    {2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
    {-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256,
     0.030198172008377946}};

static const double C[STAGES][STAGES] = {
    {0},
    {-14.155112264123755},
    {-17.97296035885952, -2.859693295451294},
    {147.12150275711716, -1.41221402718213, 71.68940251302358},
    {165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
    {24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125,
     -0.6610691825249471},
    {30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783,
     -19.097331116725623, -28.087943162872662},
    {37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
     -40.06618937091002, -54.66780262877968, -9.48861652309627}};

/* Returns the error in tolerances. */
static inline double attempt(ours_solver *system, double h, double tolerance, const double *u,
                             const double *first_slope, double *RESTRICT next) {
  double k[STAGES][DIMENSION], slope[DIMENSION];
  const double tau = DIAGONAL * h;
  (void)factor_in_order(system, tau);
  for (int i = 0; i < DIMENSION; ++i)
    k[0][i] = tau * first_slope[i];
  solve_in_order(system, k[0]);
#pragma GCC unroll 8
  for (int s = 1; s < STAGES; ++s) {
    for (int i = 0; i < DIMENSION; ++i) {
      double sum = s < FREE_STAGES ? u[i] : next[i] + k[s - 1][i];
      for (int j = 0; j < s && s < FREE_STAGES; ++j)
        sum += A[s][j] * k[j][i];
      next[i] = sum;
    }
    find_slope(system, next, slope);
    for (int i = 0; i < DIMENSION; ++i) {
      double sum = 0;
      for (int j = 0; j < s; ++j)
        sum += DIAGONAL * C[s][j] * k[j][i];
      k[s][i] = sum + tau * slope[i];
    }
    solve_in_order(system, k[s]);
  }
  double squares = 0;
  for (int i = 0; i < DIMENSION; ++i) {
    next[i] += k[STAGES - 1][i];
    const double error = k[STAGES - 1][i] / (1 + larger(fabs(u[i]), fabs(next[i])));
    squares += error * error;
  }
  return squares <= DBL_MAX ? sqrt(squares / DIMENSION) / tolerance : 1e10;
}

/* A hundredth of the time in which u would change by its own size. */
static double first_step(const double *u, const double *slope, double span) {
  double rate = 1 / span;
  for (int i = 0; i < DIMENSION; ++i)
    rate = larger(rate, fabs(slope[i]) / (1 + fabs(u[i])));
  return 0.01 / rate;
}

outcome solve(const settings *run, double *u, effort *spent) {
  ours_solver *const system = equations();
  double slope[DIMENSION], next[DIMENSION];
  find_tangent(system, u, slope);
  system->entries = system->jacobian;
  double t = 0, h = first_step(u, slope, run->t_end), last_h = 0, last_root = 1;
  int was_rejected = 0;
  *spent = (effort){0};
  while (t < run->t_end) {
    const int lands = t + 1.05 * h >= run->t_end;
    h = lands ? run->t_end - t : h;
    if (t + h == t || spent->steps > 1000000)
      return GAVE_UP;
    const double error = attempt(system, h, run->tolerance, u, slope, next);
    const double root = exp2(log2(larger(error, 1e-20)) / ESTIMATE_ORDER);
    double growth = 0.9 / root;
    spent->slow_evals += STAGES - (error > 1);
    if (error <= 1) {
      if (last_h > 0)
        growth *= smaller(h / last_h * last_root / root, 1);
      last_h = h;
      last_root = larger(root, 0.4);
      t = lands ? run->t_end : t + h;
      ++spent->steps;
      memcpy(u, next, sizeof next);
      find_tangent(system, u, slope);
    }
    h *= larger(0.2, smaller(growth, was_rejected ? 1 : 6));
    was_rejected = error > 1;
  }
  return SOLVED;
}
