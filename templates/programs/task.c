/* ---- What the programs share: they read a task from their folder, and write an outcome ---- */

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define _XOPEN_SOURCE 700 /* for clock_gettime */

/* @header */

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* @timing */

typedef merk_scalar scalar;

/* A solution has one row of `dimension` components for each time. The first time is the start. */
typedef struct {
  size_t dimension, count;
  double *times, *parameters;
  scalar *initial;
} task;

/* For what the machine denies: memory, or a file. */
static void require(int granted, const char *what) {
  if (!granted) {
    perror(what);
    exit(EXIT_FAILURE);
  }
}

static void *allocate(size_t count, size_t size) {
  void *const memory = calloc(count > 0 ? count : 1, size);
  require(memory != NULL, "memory");
  return memory;
}

static FILE *open_file(const char *name, const char *mode) {
  FILE *const file = fopen(name, mode);
  require(file != NULL, name);
  return file;
}

/* All the items of a binary file. */
static void *read_array(const char *name, size_t size, size_t *count) {
  FILE *const file = open_file(name, "rb");
  require(fseek(file, 0, SEEK_END) == 0, name);
  *count = (size_t)ftell(file) / size;
  rewind(file);
  void *const items = allocate(*count, size);
  require(fread(items, size, *count, file) == *count && fclose(file) == 0, name);
  return items;
}

static task read_task(void) {
  task work;
  work.times = read_array("times", sizeof(double), &work.count);
  work.initial = read_array("initial", sizeof(scalar), &work.dimension);
  size_t parameter_count = 0;
  work.parameters = read_array("parameters", sizeof(double), &parameter_count);
  return work;
}

static inline merk_options default_options(const task *work) {
  merk_options options = merk_default_options();
#if WITH_RUNTIME_DIMENSION
  options.dimension = work->dimension;
#endif
#if WITH_PARAMETERS && !WITH_GENERIC
  memcpy(options.parameters.values, work->parameters, sizeof options.parameters.values);
#endif
  (void)work;
  return options;
}

static void free_task(task *work) {
  free(work->times);
  free(work->parameters);
  free(work->initial);
}

#include "programs/distance.c"

/* The outcome has a line "name value" for each figure, and "failure cause" if there was one. */
static void report(FILE *outcome, const char *name, double value) {
  fprintf(outcome, "%s %.17g\n", name, value);
}

static void close_outcome(FILE *outcome, const char *failure, double t) {
  report(outcome, "t", t);
  if (failure)
    fprintf(outcome, "failure %s\n", failure);
  require(fclose(outcome) == 0, "outcome");
}
