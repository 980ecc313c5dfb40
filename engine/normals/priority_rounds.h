/* A scene's lines in rounds of rising priority, so that a block can stop looking at lines wherever
 * those of earlier rounds have claimed its pixels. */
#ifndef ENGINE_NORMALS_PRIORITY_ROUNDS_H
#define ENGINE_NORMALS_PRIORITY_ROUNDS_H

#include "engine/drawing/drawing.h"
#include "engine/geometry/rounds.h"
#include "engine/normals/selection.h"

/* It never falls as the priority rises, and lines that tie share a round. */
int priority_round(const Focus *focus, int32_t priority);

/* Holds the Rounds of the lines that the drawing shows and ranks, from its memo if it has one. Its
 * scene has tubes. */
bool priority_rounds_hold(const Drawing *drawing, Held *held, Job *job, Error *error);

#endif
