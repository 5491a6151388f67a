# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,tanks,tanks.lua,build)

CFLAGS ?= -O2

build/main: main.c build/tanks.c build/tanks.h
	$(CC) $(CFLAGS) -Ibuild main.c build/tanks.c -lm -o $@
