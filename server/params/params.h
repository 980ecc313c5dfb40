/* The parameters of one request or command: parsed, checked, and written out again.
 *
 *     params_init, params_set for each, params_finish     no dataset needed
 *     params_bind                                         once its summary is known
 *
 * Every failure is an ERROR_PARAMETER that names the parameter and what would be accepted. */
#ifndef SERVER_PARAMS_PARAMS_H
#define SERVER_PARAMS_PARAMS_H

#include "engine/style.h"
#include "server/base/bytes.h"
#include "server/params/table.h"
#include "server/read/read.h"

enum {
    PARAMS_BY_GROUP = -1, /* clusters=group */
    PARAMS_MAX_ZOOM = 24,
    PARAMS_MAX_HIGHLIGHT_IDS = 256,
};

/* Owns nothing: its texts are borrowed from the caller of params_set. */
typedef struct {
    ParamGroups groups;
    const char *given[PARAM_COUNT]; /* as written, or NULL */

    ReadOptions upload; /* max_bytes is the caller's to set */

    Box bbox, rank_bbox;   /* after params_bind: the dataset's view where not given */
    int64_t width, height; /* 0 where not given */
    int64_t zoom;          /* -1 for a full view */
    bool retina, figure;

    Style style; /* as given: picture_open settles what depends on the data */
    bool auto_phi;
    int highlight_id_count;
    double max_delta_e;
    int64_t kernel, smooth;
    int clusters; /* 0, 2 to CLUSTERS_MAX, or PARAMS_BY_GROUP */
    int hue_count;
    const char *cluster_light[CLUSTERS_MAX]; /* each light.N as written, or NULL */
    int64_t highlight;

    const char *title, *xlabel, *ylabel; /* or NULL */

    const char *id;
    Point point; /* after params_bind */
    int64_t reach;
    int inliers_first;
    int64_t limit, offset; /* limit is -1 where not given */
    const char *version;

    int min_zoom, max_zoom;
    int64_t sample_lines, sample_points, sample_seed; /* the first two are 0 where not given */

    const char *highlight_ids[PARAMS_MAX_HIGHLIGHT_IDS];
} Params;

/* Sets the defaults. Only parameters of `groups` will be accepted. */
void params_init(Params *params, ParamGroups groups);

/* `value` may be NULL, for a name with no `=`, and must outlive `params`. */
bool params_set(Params *params, const char *name, const char *value, Error *error);

/* Checks the parameters against each other. */
bool params_finish(Params *params, Error *error);

/* The three steps above, for a command's `name=value` arguments, which must outlive `params`. */
bool params_from_arguments(Params *params, ParamGroups groups, int count, char *const *arguments,
                           Error *error);

/* Makes them the parameters of one zoom level, as `z` does, and refuses what tiles cannot do. It
 * may be called again for another level, before or after params_bind. */
bool params_use_zoom(Params *params, int zoom, Error *error);

/* Sets aside an automatic phi and scale, each of which costs a pass over the whole view, where no
 * colour is wanted. */
void params_drop_surveys(Params *params);

/* Reads what is written in the data's own units. */
bool params_bind(Params *params, const Summary *summary, Error *error);

/* Refuses hues, lights and `only` that name a cluster past `count`. params_finish does so for the
 * count that was asked for, but the data may have fewer. */
bool params_check_cluster_count(const Params *params, int count, Error *error);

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
