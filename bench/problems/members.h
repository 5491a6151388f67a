/* A problem made of SIZE members of three components, whose states lie one after another. Each has
 * its own value of one parameter, evenly spread over a range. The header that includes this one
 * gives START, the state of every member, and the ranges of a parameter in N and of one in L. */
enum { MEMBERS = SIZE, DIMENSION = 3 * MEMBERS };
#define HAS_MEMBERS

static inline double swept_value(const double *range, int member) {
  return range[0] + (range[1] - range[0]) * member / (MEMBERS - 1);
}

static inline void set_initial(double *u) {
  for (int i = 0; i < DIMENSION; ++i)
    u[i] = START[i % 3];
}
