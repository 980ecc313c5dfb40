/* Parameters written out again: as a key, as a query and as help. */
#ifndef SERVER_PARAMS_WRITE_H
#define SERVER_PARAMS_WRITE_H

#include "server/base/bytes.h"
#include "server/params/definitions.h"

/* Appends, after params_bind, a text that is the same for all ways of writing the same values:
 * "&name=value" for each parameter of `groups` that is not at its default. */
bool params_write_key(const Params *params, ParamGroups groups, Bytes *key);

/* Appends the parameters of `groups` that were given, percent-encoded and under their plain
 * names: "?mu=1&eta=2", or nothing. */
bool params_write_query(const Params *params, ParamGroups groups, Bytes *url);

/* Appends `text`, percent-encoded for a query. */
bool params_escape(Bytes *url, const char *text);

/* Appends what a parameter does, what it takes and its default, as one paragraph. */
bool params_describe(const Param *param, Bytes *text);

/* Appends the parameters of `groups` as plain text for --help, within 80 columns. */
bool params_write_help(ParamGroups groups, Bytes *text);

#endif
