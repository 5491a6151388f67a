/* examples/stiff/pollu.lua, for solvers that take the equations from a generated integrator. */
enum { DIMENSION = 20 };

static inline void set_initial(double *u) {
  const double initial[DIMENSION] = {
      [1] = 0.2, [3] = 0.04, [6] = 0.1, [7] = 0.3, [8] = 0.01, [16] = 0.007};
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = initial[i];
}
