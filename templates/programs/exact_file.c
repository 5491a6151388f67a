/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define _XOPEN_SOURCE 700 /* for Bessel functions */

/* @header */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* @exact */
