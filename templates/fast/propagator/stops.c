typedef struct {
  double span; /* in s, from the stop before */
  scalar *y;   /* NULL if the last stop is not wanted */
} chain_stop;
