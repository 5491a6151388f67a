/* The functions of any integrator, in the types of the generic one. */
#ifndef INTERFACE_INCLUDED
#define INTERFACE_INCLUDED

#include "merk_generic.h"

typedef struct {
  const char *(*check_options)(const merk_options *);
  size_t (*memory_size)(const merk_options *);
  int (*create)(merk_solver **, const merk_options *);
  int (*create_in)(merk_solver **, const merk_options *, void *, size_t);
  void (*destroy)(merk_solver *);
  /* Tells the solver that options->fast now applies another L. */
  int (*change_operator)(merk_solver *, const merk_options *);
  int (*step)(merk_solver *, double, double, double *);
  int (*integrate)(merk_solver *, double *, double, double *);
  int (*sample)(merk_solver *, double *, double *, const double *, size_t, double *);
  int (*observe)(merk_solver *, double *, double *, const double *, size_t, merk_observer *);
  int (*event_direction)(const merk_solver *, size_t);
  int (*apply_slow)(merk_solver *, double, const double *, double *);
  int (*apply_fast)(merk_solver *, const double *, double *);
  merk_stats (*get_stats)(const merk_solver *);
} interface;

#endif
