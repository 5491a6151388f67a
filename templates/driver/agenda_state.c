struct {
  double at[EVENT_COUNT], every[EVENT_COUNT], count[EVENT_COUNT]; /* when the file's events fire */
  double before[EVENT_COUNT], after[EVENT_COUNT];                 /* the conditions, around one */
  int is_due[EVENT_COUNT];
  int has_started;
  double first_start;                                   /* the earliest of any call */
  void (*listener)(size_t event, double t, void *user); /* the Python package's, or NULL */
} agenda;
