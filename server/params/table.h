/* The one table of parameters. It drives parsing, validation, cache keys, --help and OpenAPI. */
#ifndef SERVER_PARAMS_TABLE_H
#define SERVER_PARAMS_TABLE_H

#include <stdbool.h>
#include <stddef.h>

/* Each parameter is in one group, and a route or a command takes a set of groups. Where two
 * parameters of a set share a name, the earlier group has it, until params_finish settles whose
 * `bbox` it is. */
typedef enum {
    PARAMS_UPLOAD = 1 << 0,   /* format, id, x, y, bbox, grid and the rest */
    PARAMS_VIEW = 1 << 1,     /* bbox, width, height */
    PARAMS_LEVEL = 1 << 2,    /* z */
    PARAMS_RETINA = 1 << 3,   /* retina */
    PARAMS_STYLE = 1 << 4,    /* mu, sigma, eta, phi and the rest */
    PARAMS_CLUSTERS = 1 << 5, /* clusters */
    PARAMS_HUES = 1 << 6,     /* hues */
    PARAMS_RANKING = 1 << 7,  /* rank_bbox */
    PARAMS_LABELS = 1 << 8,   /* title, xlabel, ylabel */
    PARAMS_LINE = 1 << 9,     /* id */
    PARAMS_POINT = 1 << 10,   /* x, y, radius */
    PARAMS_ORDER = 1 << 11,   /* order */
    PARAMS_LIMIT = 1 << 12,   /* limit */
    PARAMS_OFFSET = 1 << 13,  /* offset */
    PARAMS_VERSION = 1 << 14, /* v */
    PARAMS_TOKEN = 1 << 15,   /* token */
    PARAMS_FIGURE = 1 << 16,  /* figure */
    PARAMS_EXPORT = 1 << 17,  /* zooms */
    PARAMS_SAMPLE = 1 << 18,  /* lines, points, seed */

    /* All that decides how lines look; all that makes a full render; all that shapes a list. */
    PARAMS_LOOK = PARAMS_STYLE | PARAMS_CLUSTERS | PARAMS_HUES | PARAMS_RANKING,
    PARAMS_PICTURE = PARAMS_VIEW | PARAMS_LOOK,
    PARAMS_PAGE = PARAMS_LIMIT | PARAMS_OFFSET,
    PARAMS_RANKED_LIST = PARAMS_RANKING | PARAMS_CLUSTERS | PARAMS_ORDER | PARAMS_PAGE,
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
    PARAM_KIND,
    PARAM_GAP,
    PARAM_Y_SCALE,
    PARAM_HOME_BBOX,
    PARAM_GRID,
    PARAM_RADIUS,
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
    PARAM_BACKGROUND,
    PARAM_SHADING,
    PARAM_IMIN,
    PARAM_LIGHT,
    PARAM_CLUSTER_LIGHT,
    PARAM_SMOOTH,
    PARAM_ONLY,
    PARAM_HIGHLIGHT,
    PARAM_HIGHLIGHT_ID,
    PARAM_HIGHLIGHT_COLOR,
    PARAM_CLUSTERS,
    PARAM_HUES,
    PARAM_RANK_BBOX,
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
    PARAM_TOKEN,
    PARAM_FIGURE,
    PARAM_ZOOMS,
    PARAM_LINES,
    PARAM_POINTS,
    PARAM_SEED,
    PARAM_COUNT
} ParamId;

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
