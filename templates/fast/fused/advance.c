/* `to` must differ from `from`. With `resumes`, it goes on from where the last call left p. */
static void advance(merk_solver *solver, int inner, int terms, const scalar *const *p, double H,
                    int resumes, micro_steps steps, const scalar *from, scalar *to) {
  const fast_problem given = {moments_for(inner), terms, p, H, resumes}, *const problem = &given;
  /* @parts */
}

static void follow(merk_solver *solver, int inner, const scalar *const *p, double H,
                   micro_steps steps, const scalar *from, scalar *to) {
  advance(solver, inner, method_of(solver).piece_terms, p, H, 0, steps, from, to);
}
