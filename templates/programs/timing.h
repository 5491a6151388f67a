/* The wall clock, and the way that every figure of speed is taken. It needs POSIX. */
#ifndef TIMING_INCLUDED
#define TIMING_INCLUDED

#include <math.h>
#include <time.h>

static inline double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The shortest time of `run`, which is repeated until `seconds` have passed or it returns anything
 * but 0. `prepare` comes before each run and is not timed; it may be NULL. */
static inline double shortest_time(void (*prepare)(void *), int (*run)(void *), void *context,
                                   double seconds) {
  const double deadline = seconds_now() + seconds;
  double shortest = HUGE_VAL;
  int failed = 0;
  do {
    if (prepare)
      prepare(context);
    const double start = seconds_now();
    failed = run(context);
    shortest = fmin(shortest, seconds_now() - start);
  } while (!failed && seconds_now() < deadline);
  return shortest;
}

#endif
