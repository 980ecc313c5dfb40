/* Styles that between them use every option. */
#ifndef TESTS_ENGINE_VARIANTS_H
#define TESTS_ENGINE_VARIANTS_H

#include "tests/engine/set.h"

/* Gives the set the style with this number, and returns its name; NULL past the last. */
const char *variant_apply(Set *set, int index);

#endif
