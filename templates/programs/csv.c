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

/* The last fields of a line, and its end. */
static void print_state(const scalar *u, size_t n) {
  for (size_t i = 0; i < n; ++i) {
#if WITH_COMPLEX
    print_number(",", creal(u[i]));
    print_number(",", cimag(u[i]));
#else
    print_number(",", (double)u[i]);
#endif
  }
  require(putchar('\n') != EOF && !ferror(stdout), "standard output");
}
