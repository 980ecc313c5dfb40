/* The one table of parameters. It drives parsing, validation, cache keys, --help and OpenAPI. */
#ifndef SERVER_PARAMS_DEFINITIONS_H
#define SERVER_PARAMS_DEFINITIONS_H

#include "server/params/params.h"

#include <stddef.h>

typedef enum {
    TYPE_TEXT,    /* kept as written */
    TYPE_NUMBER,  /* a double from `low` to `high` */
    TYPE_INTEGER, /* an int64_t from `low` to `high` */
    TYPE_CHOICE,  /* one of `choices`, kept as its index in an int or an enum */
    TYPE_SWITCH,  /* a bool */
    TYPE_COLOUR,  /* an Rgba */
    TYPE_BOX,     /* a Box, read once the dataset is known */
    TYPE_SPECIAL, /* has a grammar of its own */
} ParamType;

typedef struct {
    const char *name;
    const char *aliases[2];
    ParamGroup group;
    ParamType type;
    size_t offset; /* of the value in Params */
    double low, high;
    bool above_low;             /* `low` itself is refused */
    bool required;              /* wherever its group is taken */
    const char *const *choices; /* ends with NULL */
    const char *fallback;       /* the default as a user would write it, where it is a constant */
    const char *accepts;        /* completes "NAME must be ...", where the type does not say */
    const char *help;           /* whole sentences */
} Param;

extern const Param PARAM_TABLE[PARAM_COUNT];

/* Whether a route or a command that takes `groups` takes this parameter. */
bool param_is_taken(ParamId id, ParamGroups groups);

/* Completes "NAME must be ...", perhaps in `buffer`. Empty where any text will do. */
enum { PARAM_ACCEPTS_SIZE = 320 };
const char *param_accepts(const Param *param, char buffer[PARAM_ACCEPTS_SIZE]);

#endif
