/* Runs the stage that makes each layer of a sheet, unless the memo has its result. */
#ifndef ENGINE_RENDER_LAYERS_H
#define ENGINE_RENDER_LAYERS_H

#include "engine/render/sheets.h"

/* Makes sure of a layer of the current sheet. LAYER_TIE stays empty where it is not needed. */
bool layers_load(Sheets *sheets, LayerKind kind, Job *job, Error *error);

#endif
