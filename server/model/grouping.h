/* Lines in groups, by the value of an attribute. */
#ifndef SERVER_MODEL_GROUPING_H
#define SERVER_MODEL_GROUPING_H

#include "server/model/attribute.h"

/* It owns its arrays, each from malloc. Groups are numbered as they first appear, as an upload's
 * are.
 */
typedef struct {
    Names names;
    uint32_t *of_line;
} Grouping;

/* Of the `count` lines in `lines`, or if that is NULL the first `count`. The caller clears
 * `grouping`, on failure too. */
bool grouping_create(const Content *content, const Attribute *attribute, const uint32_t *lines,
                     uint32_t count, Grouping *grouping, Error *error);
void grouping_clear(Grouping *grouping);

#endif
