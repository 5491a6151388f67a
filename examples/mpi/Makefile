# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
# Then: mpirun -n 2 build/main
include merkgen.mk
$(call merkgen_integrator,front,front.lua,build)

MPICC ?= mpicc
CFLAGS ?= -O2

# The integrator itself is compiled without MPI.
build/main: main.c build/front.o
	$(MPICC) $(CFLAGS) -Ibuild $^ -lm -o $@
