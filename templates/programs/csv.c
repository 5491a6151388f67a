/* ---- CSV on standard output ---- */

/* With the fewest digits, from 15, that read back as x. */
static void print_number(const char *separator, double x) {
  char text[32];
  for (int digits = 15; digits <= 17; ++digits) {
    snprintf(text, sizeof text, "%.*g", digits, x);
    if (digits == 17 || strtod(text, NULL) == x)
      break;
  }
  fputs(separator, stdout);
  fputs(text, stdout);
}

static void print_heading(void) {
  size_t length = 0;
  char *const heading = read_array("heading", 1, &length);
  fwrite(heading, 1, length, stdout);
  free(heading);
}

static void print_scalars(const scalar *u, size_t n) {
  for (size_t i = 0; i < n; ++i) {
#if WITH_COMPLEX
    print_number(",", creal(u[i]));
    print_number(",", cimag(u[i]));
#else
    print_number(",", (double)u[i]);
#endif
  }
}

/* The last fields of a line, and its end: the state, and its observables. */
static void print_state(merk_solver *solver, double t, const scalar *u, size_t n) {
  print_scalars(u, n);
#if WITH_OBSERVABLES
  scalar observed[MERK_OBSERVABLE_COUNT];
  require(merk_observables(solver, t, u, observed) == MERK_OK, "observables");
  print_scalars(observed, MERK_OBSERVABLE_COUNT);
#else
  (void)solver, (void)t;
#endif
  require(putchar('\n') != EOF && !ferror(stdout), "standard output");
}
