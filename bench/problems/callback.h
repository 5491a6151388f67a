/* callback.lua, by hand. Every solver calls the same function for L. */
#define L_IS_CALLBACK

#include "stencil.h"
