-- Waves that neither grow nor decay, as a stencil.
return { name = "chain", dimension = 101, L = { stencil = { -1, 0, 1 }, boundary = "dirichlet" } }
