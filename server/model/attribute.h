/* An attribute of lines, by name: one that the upload kept, or one that every line has. */
#ifndef SERVER_MODEL_ATTRIBUTE_H
#define SERVER_MODEL_ATTRIBUTE_H

#include "server/model/content.h"

typedef enum {
    SOURCE_KEPT,
    SOURCE_ID,
    SOURCE_GROUP,
    SOURCE_POINTS,
    SOURCE_LENGTH,
    SOURCE_START,
    SOURCE_END,
    SOURCE_DURATION,
} AttributeSource;

/* It borrows from its content. */
typedef struct {
    const char *name;
    AttributeType type;
    AttributeSource source;
    const double *values; /* of one that is kept */
    const Names *texts;   /* that the values of a text count among */
} Attribute;

const char *attribute_type_name(AttributeType type);

Attribute attribute_kept(const Content *content, uint32_t index);

/* One that is not kept. It has no name if these lines lack it. */
Attribute attribute_own(const Content *content, AttributeSource source);

/* By its very name, or else in another letter case. A kept one comes first. If there is none, the
 * ERROR_PARAMETER starts with `lead`, and lists those that there are. */
bool attribute_find(const Content *content, const char *name, const char *lead,
                    Attribute *attribute, Error *error);

/* As in Attributes.values. A length is in kilometres on a map, and elsewhere in data units. */
double attribute_value(const Content *content, const Attribute *attribute, uint32_t line);

enum { ATTRIBUTE_TEXT_SIZE = 40 };

/* A value that is not missing, as text. A time is in ISO 8601. */
const char *attribute_text(const Attribute *attribute, double value,
                           char buffer[ATTRIBUTE_TEXT_SIZE]);

typedef struct {
    char text[300];
} AttributeList;

/* As many of the attributes' names as fit, for a message. */
AttributeList attribute_list(const Content *content);

/* Of the points from `first` to `last`, which count from the first of all. It leaves out the jumps
 * between parts. */
double attribute_length(const Content *content, uint32_t line, uint32_t first, uint32_t last);

typedef struct {
    uint32_t text, lines;
} TextCount;

typedef struct {
    uint32_t count;
    TextCount *items; /* the commonest first, and equals in the order of their bytes; from malloc */
} TextCounts;

/* How many lines have each text of an attribute. `shown` has a byte for each line, or is NULL for
 * all. False when out of memory. */
bool attribute_count_texts(const Content *content, const Attribute *attribute, const uint8_t *shown,
                           TextCounts *counts);

#endif
