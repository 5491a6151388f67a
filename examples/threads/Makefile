# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
include merkgen.mk
$(call merkgen_integrator,logistic,logistic.lua,build)

CFLAGS ?= -O2

build/main: main.c build/logistic.c
	$(CC) $(CFLAGS) -pthread -Ibuild $^ -lm -o $@
