/* A sweep over a parameter. Each thread has its own solver, and solvers share nothing. */
#include "logistic.h"

#include <pthread.h>
#include <stdio.h>

enum { THREADS = 4 };

typedef struct {
  pthread_t thread;
  double rate, u;
  int status;
} experiment;

static void *run(void *argument) {
  experiment *const job = argument;
  logistic_options options = logistic_default_options();
  options.rtol = 1e-10;
  options.parameters.rate = job->rate;

  logistic_solver *solver = NULL;
  double t = 0;
  job->status = logistic_create(&solver, &options);
  if (job->status == LOGISTIC_OK)
    job->status = logistic_integrate(solver, &t, 1, &job->u);
  logistic_destroy(solver);
  return NULL;
}

int main(void) {
  experiment jobs[THREADS];
  int started = 0, succeeded = 0;
  for (; started < THREADS; ++started) {
    jobs[started] = (experiment){.rate = started + 1, .u = 0.1};
    if (pthread_create(&jobs[started].thread, NULL, run, &jobs[started]) != 0)
      break;
  }
  for (int k = 0; k < started; ++k) {
    pthread_join(jobs[k].thread, NULL);
    succeeded += jobs[k].status == LOGISTIC_OK;
    printf("rate %g = %.9f (%s)\n", jobs[k].rate, jobs[k].u, logistic_strerror(jobs[k].status));
  }
  return succeeded != THREADS;
}
