# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,soliton,soliton.lua,build)

CFLAGS ?= -O2

build/main: main.c build/soliton.c
	$(CC) $(CFLAGS) -Ibuild $^ -lfftw3 -lm -o $@
