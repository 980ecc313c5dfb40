/* Cuts lines into runs. */
#ifndef ENGINE_GEOMETRY_CUTTING_H
#define ENGINE_GEOMETRY_CUTTING_H

#include "engine/geometry/runs.h"

/* Fills the scene's `runs`, `run_count`, `first_run` and `x_rises`. */
bool cutting_make_runs(Scene *scene, const Lines *lines, Job *job, Error *error);

/* The first segment of the run from `from` on that has a length, or `to` if none before it has. */
int cutting_skip_pause(const Scene *scene, const Run *run, int from, int to);

#endif
