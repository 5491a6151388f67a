/* Every row of reference/, on each integrator that has the row's method and can take its problem.
 */
#include "support/run.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 512, MAX_COLUMNS = 12 };
enum { PROBLEM, METHOD, STAGE_INNER, FINAL_INNER, STEP, SUBSTEPS, SLOW_EVALS, FAST_EVALS };

typedef struct {
  const char *path;
  int rows, has_counts;
  double tolerance;
} table;

typedef struct {
  const table *source;
  const char *columns[MAX_COLUMNS];
  int count;
} row;

static const table AUTHORS = {"tests/c/reference/authors-runs.csv", 53, 1, 1e-11};
static const table SUNDIALS = {"tests/c/reference/sundials-fixed-step.csv", 9, 0, 1e-10};

static double number(const row *expected, int column) {
  return strtod(expected->columns[column], NULL);
}

static void match_row(run *r) {
  const row *const expected = r->context;
  r->options.step = number(expected, STEP);
  r->options.substeps = (int)number(expected, SUBSTEPS);
  start(r);
  expect_status(r, integrate(r, r->model.end), MERK_OK);

  for (int k = 0; k < 3; ++k) {
    const double value = r->now.u[r->model.dimension == SMALL ? k : 200 + 40 * k];
    const double end = number(expected, expected->count - 3 + k);
    expect_near(r, value, end, expected->source->tolerance * (1 + fabs(end)));
  }
  if (expected->source->has_counts) {
    expect_equal(r, stats_of(r).slow_evals, number(expected, SLOW_EVALS));
    expect_equal(r, stats_of(r).fast_evals, number(expected, FAST_EVALS));
  }
}

/* Runs the row on the integrators that were generated from `problem`. */
static void match_row_on(row *expected, const char *problem) {
  const char *const *const column = expected->columns;
  const int mixed = strcmp(column[STAGE_INNER], column[FINAL_INNER]) != 0;
  char pattern[MAX_LINE];
  snprintf(pattern, sizeof pattern, "%s.%s.%s%s%s.*", problem, column[METHOD], column[STAGE_INNER],
           mixed ? "+" : "", mixed ? column[FINAL_INNER] : "");
  for_each_integrator(pattern, paper_model(column[PROBLEM]), match_row, expected);
}

static void on_generated(row *expected) {
  match_row_on(expected, expected->columns[PROBLEM]);
}

static void on_generic(row *expected) {
  match_row_on(expected, "generic");
}

/* The examples run on the kernel that `auto` picks; these integrators bring in the others. */
static void on_other_kernels(row *expected) {
  const char *const *const column = expected->columns;
  if (paper_model(column[PROBLEM])->dimension != SMALL ||
      strcmp(column[STAGE_INNER], column[FINAL_INNER]) != 0)
    return;
  match_row_on(expected, "matrix");
  if (matches(column[METHOD], "merk4"))
    match_row_on(expected, "callback");
  if (matches(column[METHOD], "merk5") && matches(column[PROBLEM], "bidirectional"))
    match_row_on(expected, "straight_line");
}

static void for_each_row(const table *source, void (*visit)(row *)) {
  FILE *const file = fopen(source->path, "r");
  cr_assert_not_null(file, "cannot read %s", source->path);
  char line[MAX_LINE];
  int rows = -1;
  while (fgets(line, sizeof line, file)) {
    row expected = {.source = source};
    for (char *field = strtok(line, ",\n"); field && expected.count < MAX_COLUMNS;
         field = strtok(NULL, ",\n"))
      expected.columns[expected.count++] = field;
    if (++rows > 0 && expected.count > SUBSTEPS)
      visit(&expected);
  }
  fclose(file);
  cr_expect_eq(rows, source->rows);
}

Test(reference, generated_code_matches_the_authors) {
  for_each_row(&AUTHORS, on_generated);
}

Test(reference, generic_code_matches_the_authors) {
  for_each_row(&AUTHORS, on_generic);
}

Test(reference, every_kernel_matches_the_authors) {
  for_each_row(&AUTHORS, on_other_kernels);
}

Test(reference, generated_code_matches_sundials) {
  for_each_row(&SUNDIALS, on_generated);
}

Test(reference, generic_code_matches_sundials) {
  for_each_row(&SUNDIALS, on_generic);
}

Test(reference, every_kernel_matches_sundials) {
  for_each_row(&SUNDIALS, on_other_kernels);
}
