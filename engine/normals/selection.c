#include "engine/normals/selection.h"

#include <assert.h>
#include <math.h>

Focus focus_of(double mu, uint32_t count) {
    assert(mu >= 0 && mu <= 1);
    double centre = mu * (count ? count - 1 : 0);
    Focus focus = {(int32_t)count, (int32_t)ceil(2 * centre), (int32_t)centre, 0};
    if (focus.mirror == 2 * centre) {
        int32_t on_focus = focus.mirror % 2 == 0;
        int32_t lower = focus.below + 1 - on_focus, upper = focus.count - 1 - focus.below;
        focus.ties_end = on_focus + 2 * min(lower, upper);
    }
    return focus;
}

int32_t selection_count(double sigma, uint32_t count) {
    assert(sigma >= 0 && sigma <= 1);
    return (int32_t)floor(sigma * count + 0.5);
}
