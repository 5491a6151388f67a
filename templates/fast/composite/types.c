/* ---- The kernels that a run chooses among ---- */

/* @kernels */

/* Rough times in nanoseconds. Only their ratios matter. */
typedef struct {
  double step, unit; /* of any step, and of each unit of work in it, such as a micro step */
  double upkeep;     /* more in an adaptive step */
  double setup;      /* once ... */
  double doubling;   /* ... and more for each doubling of H times L's radius ... */
  double ladder;     /* ... and this many times as much where H adapts */
} kernel_cost;

static const kernel_cost KERNEL_COSTS[KERNEL_COUNT] = {
    /* @costs */
};

typedef struct {
  int kernel;
  int is_set_up[KERNEL_COUNT];
  double missed[KERNEL_COUNT]; /* what each would have saved since this one took over */
  double last_length;
  double implicit_length;           /* of an implicit step, at the last look */
  double steps_to_a_look, patience; /* at whether the other kind of solve would be quicker */
} kernel_choice;
