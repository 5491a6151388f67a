#include "fast/rational/lanes.c"

#include "fast/rational/memory.c"

#include "fast/rational/band.c"

#include "fast/rational/range.c"

#include "fast/rational/factor.c"

#include "fast/rational/sweeps.c"

#include "fast/rational/refine.c"

#include "fast/rational/solve.c"

#include "fast/rational/control.c"
