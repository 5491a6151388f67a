/* `to` must differ from `from`. */
static void advance(merk_solver *solver, fast_problem given, run steps, const scalar *from,
                    scalar *to) {
  const fast_problem *const problem = &given;
  /* @parts */
}

static void follow(merk_solver *solver, int inner, const scalar *const *p, double H, run steps,
                   const scalar *from, scalar *to) {
  /* @terms */
  advance(solver, (fast_problem){moments_for(inner), terms, p, H, 0}, steps, from, to);
}
