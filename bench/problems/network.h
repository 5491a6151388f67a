/* network.lua, for solvers that take the equations from a generated integrator. */
enum { DIMENSION = SIZE };

static inline void set_initial(double *u) {
  unsigned long long seed = 1;
  for (int i = 0; i < DIMENSION; ++i) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    u[i] = (double)seed / 2147483648;
  }
}
