/* Measured orders, on a nonlinear problem that depends on t. With few micro steps, the error of the
 * inner tableaux counts too. */
#include "../support/worse.h"
#include "support/run.h"

#include <string.h>

typedef struct {
  const char *name;
  int order;
} declaration;

static const declaration METHODS[] = {{"merk2", 2},   {"merk3", 3},       {"merk3q", 3},
                                      {"merk4", 4},   {"merk5", 5},       {"merk6", 6},
                                      {"mis_kw3", 3}, {"exprk4s6", 4},    {"mis_three_eighths", 3},
                                      {"mis_rk4", 2}, {"krogstad4", 4},   {"merk5s", 5},
                                      {"merk6s", 6},  {"shared_nodes", 4}};

static const declaration TABLEAUX[] = {
    {"euler", 1},  {"ralston2", 2},      {"erk33", 3},      {"knoth_wolke3", 3},
    {"rk4", 4},    {"three_eighths", 4}, {"cash_karp5", 5}, {"dormand_prince5", 5},
    {"verner6", 6}};

static int declared_order(const char *method) {
  for (size_t k = 0; k < COUNT(METHODS); ++k)
    if (strcmp(METHODS[k].name, method) == 0)
      return METHODS[k].order;
  return 0;
}

static double largest_error(run *r, int steps) {
  double largest = 0;
  r->options.step = r->model.end / steps;
  start(r);
  for (int k = 1; k <= steps; ++k) {
    expect_status(r, integrate(r, k * r->options.step), MERK_OK);
    largest = worse(largest, error_of(r));
  }
  return largest;
}

/* From one halving of H, at steps short enough to show the order and clear of round-off. */
static void expect_order(run *r, int order) {
  const int steps = 1 << (order < 5 ? 12 - order : 11 - order);
  const double measured = log2(largest_error(r, steps) / largest_error(r, 2 * steps));
  expect_near(r, measured, order, 0.2);
}

TestEach(order, is_the_declared_one, EVERY_METHOD, FORCED) {
  r->options.substeps = 5;
  expect_order(r, declared_order(r->integrator.method));
}

TestEach(order, is_at_most_that_of_the_final_tableau, "generic.merk6.*", FORCED) {
  r->options.substeps = 1;
  for (size_t k = 0; k < COUNT(TABLEAUX); ++k) {
    r->options.final_inner = TABLEAUX[k].name;
    expect_order(r, TABLEAUX[k].order);
  }
}

TestEach(order, is_at_most_one_above_that_of_the_stage_tableau, "generic.merk6.*", FORCED) {
  r->options.substeps = 1;
  for (size_t k = 0; k < COUNT(TABLEAUX); ++k) {
    r->options.stage_inner = TABLEAUX[k].name;
    expect_order(r, TABLEAUX[k].order < 6 ? TABLEAUX[k].order + 1 : 6);
  }
}
