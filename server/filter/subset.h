/* A selection as content of its own: what an upload of just those rows would hold, with the same
 * view and grid. */
#ifndef SERVER_FILTER_SUBSET_H
#define SERVER_FILTER_SUBSET_H

#include "server/filter/selection.h"

/* The selection is not empty. The subset has no report, and the caller clears it, always. */
bool subset_create(const Content *whole, const Selection *selection, Content *subset, Error *error);

#endif
