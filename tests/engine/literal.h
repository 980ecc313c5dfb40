/* The method's definitions, computed one pixel at a time in double precision, for small pictures
 * of lines in a plane. It shares only the colour conversions with the engine. */
#ifndef TESTS_ENGINE_LITERAL_H
#define TESTS_ENGINE_LITERAL_H

#include "tests/engine/set.h"

Image literal_draw(const Set *set);

#endif
