/* For each mode along one axis. */
typedef struct {
  real *numbers, *odd_numbers; /* for even derivatives, and for odd ones */
  real *kept;                  /* 1 where the two-thirds rule keeps it, and else 0 */
} wave_numbers;
