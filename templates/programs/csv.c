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

/* Some columns in a row, which is the state and then its observables. */
typedef struct {
  size_t first, count;
} column_range;

/* What goes with a state: the columns to print, and a file of observables for a plot. */
typedef struct {
  column_range *ranges;
  size_t range_count;
  FILE *observed;
} row_format;

static row_format read_format(int keeps_observables) {
  row_format format = {.observed = keeps_observables ? open_file("observed", "wb") : NULL};
  format.ranges = read_array("columns", sizeof(column_range), &format.range_count);
  return format;
}

static void close_format(row_format *format) {
  require(!format->observed || fclose(format->observed) == 0, "observed");
  free(format->ranges);
}

/* Keeps a state's observables, and prints the last fields of its line if `is_printed`. */
static void finish_row(const row_format *format, merk_solver *solver, double t, const scalar *u,
                       size_t n, int is_printed) {
#if WITH_OBSERVABLES
  scalar observed[MERK_OBSERVABLE_COUNT];
  require(merk_observables(solver, t, u, observed) != MERK_ERROR_ARGUMENT, "observables");
  require(!format->observed || fwrite(observed, sizeof observed, 1, format->observed), "observed");
#else
  const scalar *const observed = u;
  (void)solver, (void)t;
#endif
  for (size_t k = 0; is_printed && k < format->range_count; ++k) {
    const column_range range = format->ranges[k];
    print_scalars(range.first < n ? u + range.first : observed + (range.first - n), range.count);
  }
  require(!is_printed || (putchar('\n') != EOF && !ferror(stdout)), "standard output");
}
