/* Finds the integrators that tests.mk has built. */
#ifndef LIBRARY_INCLUDED
#define LIBRARY_INCLUDED

#include "interface.h"

enum { MAX_NAME = 32 };

typedef struct {
  const char *name; /* PROBLEM.METHOD.INNER.KERNEL */
  const interface *functions;
  char problem[MAX_NAME], method[MAX_NAME], stage_inner[MAX_NAME], final_inner[MAX_NAME];
} integrator;

/* Whether a name matches one of some shell patterns, which are parted by spaces. */
int matches(const char *name, const char *patterns);

/* Loads the first match from *position on, and moves past it. Returns 0 if there is none. */
int next_integrator(const char *patterns, size_t *position, integrator *found);

#endif
