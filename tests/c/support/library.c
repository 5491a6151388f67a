#include "library.h"

#include "integrators.h"

#include <criterion/criterion.h>
#include <dlfcn.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

enum { MAX_PATH = 1024 };

static int reset_generic(merk_solver *solver, const merk_options *options) {
  (void)options;
  merk_reset(solver);
  return MERK_OK;
}

static const interface GENERIC = {
    merk_check_options,   merk_memory_size, merk_create,     merk_create_in, merk_destroy,
    reset_generic,        merk_step,        merk_integrate,  merk_sample,    merk_observe,
    merk_event_direction, merk_apply_slow,  merk_apply_fast, merk_get_stats};

static const interface *open_adapter(const char *name) {
  char path[MAX_PATH];
  snprintf(path, sizeof path, "%s/%s/integrator.so", LIBRARY_DIRECTORY, name);
  void *const library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  cr_assert_not_null(library, "%s", dlerror());
  return dlsym(library, "adapter");
}

static integrator load(const char *name) {
  integrator loaded = {.name = name};
  const int fields = sscanf(name, "%31[^.].%31[^.].%31[^.+]+%31[^.]", loaded.problem, loaded.method,
                            loaded.stage_inner, loaded.final_inner);
  if (fields < 4)
    memcpy(loaded.final_inner, loaded.stage_inner, MAX_NAME);
  loaded.functions = matches(name, "generic.*") ? &GENERIC : open_adapter(name);
  return loaded;
}

int matches(const char *name, const char *patterns) {
  char pattern[MAX_PATH];
  for (int length = 0; sscanf(patterns, "%1023s%n", pattern, &length) == 1; patterns += length)
    if (fnmatch(pattern, name, 0) == 0)
      return 1;
  return 0;
}

int next_integrator(const char *patterns, size_t *position, integrator *found) {
  static const char *const names[] = {INTEGRATOR_NAMES};
  while (*position < sizeof names / sizeof *names) {
    const char *const name = names[(*position)++];
    if (matches(name, patterns)) {
      *found = load(name);
      return 1;
    }
  }
  return 0;
}
