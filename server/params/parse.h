/* Reads parameters from their names and values. */
#ifndef SERVER_PARAMS_PARSE_H
#define SERVER_PARAMS_PARSE_H

#include "server/params/params.h"

/* Sets the defaults. Only parameters of `groups` will be accepted. */
void params_init(Params *params, ParamGroups groups);

/* `value` may be NULL, for a name with no `=`, and must outlive `params`. */
bool params_set(Params *params, const char *name, const char *value, Error *error);

/* The two steps above and params_finish, for a command's `name=value` arguments, which must outlive
 * `params`. */
bool params_from_arguments(Params *params, ParamGroups groups, int count, char *const *arguments,
                           Error *error);

#endif
