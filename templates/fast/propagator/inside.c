static const scalar *mapped_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  const passage way = {.p = problem->forcing,
                       .terms = method_of(solver).piece_terms,
                       .H = path->H,
                       .from = problem->start,
                       .to = solver->spare[2]};
  pass_exactly(solver, &way, along);
  return way.to;
}
