# make -I PREFIX/include, where merkgen was installed under PREFIX; plain make for /usr/local.
# Then: PYTHONPATH=build python3 main.py
include merkgen.mk
$(call merkgen_integrator,growth,growth.lua,build,--python)

CFLAGS ?= -O2

build/libgrowth.so: build/growth.c build/growth.py
	$(CC) $(CFLAGS) -shared -fPIC $< -lm -o $@
