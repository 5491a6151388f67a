-- Any problem at all: the test gives the dimension, L and N.
return { name = "callback", dimension = "runtime", L = "callback" }
