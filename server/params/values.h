/* The grammar of each parameter's value. Private to this folder. */
#ifndef SERVER_PARAMS_VALUES_H
#define SERVER_PARAMS_VALUES_H

#include "server/params/definitions.h"

const Params *params_defaults(void);

/* Stores the value in `params`. False if the text is not what the parameter accepts. */
bool value_parse(Params *params, ParamId id, const char *text);
bool value_parse_light(const char *text, Light *light);

/* Where the table says that a parameter's value is kept. */
static inline const void *value_of(const Params *params, ParamId id) {
    return (const char *)params + PARAM_TABLE[id].offset;
}

#endif
