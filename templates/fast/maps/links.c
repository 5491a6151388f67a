/* @gives make_links */
/* Makes each of LINKS, for a step of H. */
static void make_links(const merk_solver *solver, const block_group *blocks, map_real H,
                       map links[LINK_COUNT + 1]) {
  for (int k = 0; k < LINK_COUNT; ++k)
    if (LINKS[k].is_joined)
      join_maps(solver, blocks, &links[LINKS[k].first], &links[LINKS[k].second], LINKS[k].share,
                &links[k]);
    else
      map_exactly(solver, blocks, LINKS[k].reach * H, &links[LINK_COUNT], &links[k]);
}
