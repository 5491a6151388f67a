# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,fall,fall.lua,build,--fortran)

FC = gfortran
CFLAGS ?= -O2
FFLAGS ?= -O2

build/main: build/fall.f90 main.f90 build/fall.o
	$(FC) $(FFLAGS) -Jbuild $^ -o $@
