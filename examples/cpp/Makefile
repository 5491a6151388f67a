# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,spring,spring.lua,build)
$(call merkgen_integrator,phase,phase.lua,build)

CFLAGS ?= -O2
CXXFLAGS ?= -O2

# The integrators are compiled as C, and their headers serve C++.
build/main: main.cpp build/spring.o build/phase.o
	$(CXX) $(CXXFLAGS) -Ibuild $^ -o $@
