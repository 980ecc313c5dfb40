/* The parameters of one request or command. parse.h fills them, rules.h checks them, and write.h
 * writes them out again.
 *
 *     params_init, params_set for each, params_finish     no dataset needed
 *     params_bind                                         once its summary is known
 *
 * Every failure is an ERROR_PARAMETER that names the parameter and what would be accepted. */
#ifndef SERVER_PARAMS_PARAMS_H
#define SERVER_PARAMS_PARAMS_H

#include "engine/drawing/style.h"
#include "server/filter/filter.h"
#include "server/model/content.h"
#include "server/read/base/options.h"

/* Each parameter is in one group, and a route or a command takes a set of groups. Where two
 * parameters of a set share a name, the earlier group has it, until params_finish settles whose
 * `bbox` it is. */
typedef enum {
    PARAMS_UPLOAD = 1 << 0,     /* format, id, x, y, bbox, grid and the rest */
    PARAMS_VIEW = 1 << 1,       /* bbox, width, height */
    PARAMS_LEVEL = 1 << 2,      /* z */
    PARAMS_RETINA = 1 << 3,     /* retina */
    PARAMS_STYLE = 1 << 4,      /* mu, sigma, eta, phi and the rest */
    PARAMS_CLUSTERS = 1 << 5,   /* clusters, only, group_by */
    PARAMS_HUES = 1 << 6,       /* hues */
    PARAMS_RANKING = 1 << 7,    /* rank_bbox, rank_by */
    PARAMS_LABELS = 1 << 8,     /* title, xlabel, ylabel */
    PARAMS_LINE = 1 << 9,       /* id */
    PARAMS_POINT = 1 << 10,     /* x, y, radius */
    PARAMS_ORDER = 1 << 11,     /* order */
    PARAMS_LIMIT = 1 << 12,     /* limit */
    PARAMS_OFFSET = 1 << 13,    /* offset */
    PARAMS_VERSION = 1 << 14,   /* v */
    PARAMS_TOKEN = 1 << 15,     /* token */
    PARAMS_FIGURE = 1 << 16,    /* figure */
    PARAMS_EXPORT = 1 << 17,    /* zooms */
    PARAMS_SAMPLE = 1 << 18,    /* lines, points, seed, from, to */
    PARAMS_FILTER = 1 << 19,    /* where, from, to, through, avoid, rank_within */
    PARAMS_SEARCH = 1 << 20,    /* q */
    PARAMS_HISTOGRAM = 1 << 21, /* of, bins */
    PARAMS_RETAIN = 1 << 22,    /* retain */
    PARAMS_FRESH = 1 << 23,     /* fresh */

    /* All that decides how lines look; all that makes a full render; all that shapes a list. */
    PARAMS_LOOK = PARAMS_STYLE | PARAMS_CLUSTERS | PARAMS_HUES | PARAMS_RANKING | PARAMS_FILTER,
    PARAMS_PICTURE = PARAMS_VIEW | PARAMS_LOOK,
    PARAMS_PAGE = PARAMS_LIMIT | PARAMS_OFFSET,
    PARAMS_LIST = PARAMS_RANKING | PARAMS_FILTER | PARAMS_CLUSTERS | PARAMS_SEARCH | PARAMS_PAGE,
    PARAMS_RANKED_LIST = PARAMS_LIST | PARAMS_ORDER,
} ParamGroup;

typedef unsigned ParamGroups;

typedef enum {
    PARAM_FORMAT,
    PARAM_ENCODING,
    PARAM_SEPARATOR,
    PARAM_DECIMAL,
    PARAM_HEADER,
    PARAM_LAYOUT,
    PARAM_DAYFIRST,
    PARAM_ID_COLUMN,
    PARAM_X_COLUMN,
    PARAM_Y_COLUMN,
    PARAM_TIME_COLUMN,
    PARAM_GEOMETRY_COLUMN,
    PARAM_GROUP_COLUMN,
    PARAM_KEEP,
    PARAM_KIND,
    PARAM_GAP,
    PARAM_Y_SCALE,
    PARAM_NORMALIZE,
    PARAM_RESAMPLE,
    PARAM_HOME_BBOX,
    PARAM_GRID,
    PARAM_RADIUS,
    PARAM_RETAIN,
    PARAM_BBOX,
    PARAM_WIDTH,
    PARAM_HEIGHT,
    PARAM_Z,
    PARAM_RETINA,
    PARAM_MU,
    PARAM_SIGMA,
    PARAM_ETA,
    PARAM_PHI,
    PARAM_MAX_DELTA_E,
    PARAM_KERNEL,
    PARAM_COLORMAP,
    PARAM_SCALE,
    PARAM_VMAX,
    PARAM_WEIGHT,
    PARAM_DETAIL,
    PARAM_BACKGROUND,
    PARAM_COLORS,
    PARAM_SHADING,
    PARAM_IMIN,
    PARAM_LIGHT,
    PARAM_CLUSTER_LIGHT,
    PARAM_SMOOTH,
    PARAM_ONLY,
    PARAM_HIGHLIGHT,
    PARAM_HIGHLIGHT_ID,
    PARAM_HIGHLIGHT_COLOR,
    PARAM_CONTEXT,
    PARAM_CLUSTERS,
    PARAM_GROUP_BY,

    PARAM_HUES,
    PARAM_RANK_BBOX,
    PARAM_RANK_BY,
    PARAM_WHERE,
    PARAM_FROM,
    PARAM_TO,
    PARAM_THROUGH,
    PARAM_AVOID,
    PARAM_RANK_WITHIN,
    PARAM_SEARCH,
    PARAM_OF,
    PARAM_BINS,
    PARAM_TITLE,
    PARAM_XLABEL,
    PARAM_YLABEL,
    PARAM_ID,
    PARAM_X,
    PARAM_Y,
    PARAM_REACH,
    PARAM_ORDER,
    PARAM_LIMIT,
    PARAM_OFFSET,
    PARAM_VERSION,
    PARAM_FRESH,
    PARAM_TOKEN,
    PARAM_FIGURE,
    PARAM_ZOOMS,
    PARAM_LINES,
    PARAM_POINTS,
    PARAM_SEED,
    PARAM_SAMPLE_FROM,
    PARAM_SAMPLE_TO,
    PARAM_COUNT
} ParamId;

enum {
    PARAMS_BY_GROUP = -1, /* clusters=group */
    PARAMS_MAX_ZOOM = 24,
    PARAMS_MAX_HIGHLIGHT_IDS = 256,
};

typedef enum { SCORE_OUTLIERNESS, SCORE_ANOMALY, SCORE_ATTRIBUTE } Score;

typedef enum { WITHIN_FILTER, WITHIN_DATASET } RankWithin;

/* Owns nothing: its texts are borrowed from the caller of params_set. */
typedef struct {
    ParamGroups groups;
    const char *given[PARAM_COUNT]; /* as written, or NULL */

    ReadOptions upload; /* max_bytes is the caller's to set */
    double retain;      /* 0 where not given, and INFINITY for none */

    Box bbox, rank_bbox;   /* after params_bind: the dataset's view where not given */
    int64_t width, height; /* 0 where not given */
    int64_t zoom;          /* -1 for a full view */
    bool retina, figure, fresh;

    Style style; /* as given: picture_open settles what depends on the data */
    bool auto_phi;
    int highlight_id_count;
    double max_delta_e;
    int64_t kernel, smooth;
    int clusters; /* 0, 2 to CLUSTERS_MAX, or PARAMS_BY_GROUP */
    int hue_count;
    const char *cluster_light[CLUSTERS_MAX]; /* each light.N as written, or NULL */
    int64_t highlight;
    bool highlight_flagged, context;
    const char *group_by; /* or NULL */

    Score score; /* an attribute's name is given[PARAM_RANK_BY] */
    RankWithin rank_within;
    Filter filter;                               /* its times and boxes are read by params_bind */
    const char *filter_boxes[FILTER_MOST_BOXES]; /* each as written */
    int64_t now;                                 /* in Unix seconds, for a time such as now-1h */
    bool is_relative;                            /* after params_bind: it has such a time */
    const char *search, *of;                     /* or NULL */
    int64_t bins;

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

static inline bool params_use_anomalies(const Params *params) {
    return params->score == SCORE_ANOMALY || params->highlight_flagged;
}

#endif
