/* The weights of every mode, for fast problems of one length. */
typedef struct {
  real *planes;
  size_t parts;
} mode_table;

typedef struct {
  double H;         /* infinite if the slot is empty */
  double condition; /* how many times round-off has been magnified in its tables */
  mode_table tables[TABLE_COUNT];
} table_slot;
