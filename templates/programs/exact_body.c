/* The exact solution, from the problem file. */
int merkgen_exact(double t, merk_scalar *out, size_t n, void *user) {
  (void)t, (void)out, (void)n, (void)user;
  /* @parameters */
  {
    /* In a block of its own, the body may declare any name. */
    /* @body */
  }
  return 0;
}
