#include "engine/normals/structural_map.h"

#include "engine/normals/contributor_block.h"
#include "engine/normals/selection.h"

#include <math.h>

/* The fraction of Eq. 12 tends to a limit as eta falls, and below this floats would lose it. */
static const double MIN_ETA = 1e-6;

StructuralMap structural_map_of(const Drawing *drawing) {
    const Style *style = drawing->style;
    /* The ridge exp(-d^2 / 2b^2) is steepest at d = b, where its slope is exp(-1/2) / b. */
    double eta = fmax(style->eta, MIN_ETA), b = style->kernel / 4.0;
    int32_t selected = selection_count(style->sigma, drawing->ranking->ranked);
    return (StructuralMap){(float)eta, (float)(eta * exp(-0.5) / b / 127),
                           selected << KEY_CLUSTER_BITS};
}
