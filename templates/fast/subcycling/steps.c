/* From s: `count` micro steps of length h, then one of length `rest` unless that is 0. */
typedef struct {
  double s, h;
  long long count;
  double rest;
} micro_steps;
