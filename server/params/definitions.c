#include "server/params/definitions.h"

#include "engine/colour/colormap.h"
#include "server/read/values/duration.h"
#include "server/sample/sample.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

/* In the order of the enums that they stand for. */
static const char *const WEIGHTS[] = {"count", "cde", "column", NULL};
static const char *const DETAILS[] = {"auto", "exact", NULL};
static const char *const COLOURS[] = {"full", "256", NULL};
static const char *const SHADINGS[] = {"lab", "rgb", "rgb-scaled", "none", NULL};
static const char *const IMINS[] = {"ridge", "image", NULL};
static const char *const WITHINS[] = {"filter", "dataset", NULL};
static const char *const ORDERS[] = {"outliers", "inliers", NULL};

#define BOX_FORM "x0,y0,x1,y1 in data units: degrees, numbers, or ISO dates on a time axis"
#define TIME_FORM                                                                                  \
    "an ISO 8601 time, Unix seconds or milliseconds, or now less a duration, as in now-1h"
#define LIGHT_FORM                                                                                 \
    "adaptive, upper, AZIMUTH,ELEVATION or AZIMUTH,ELEVATION,SPREAD, in degrees, with an "         \
    "azimuth from -360 to 360, an elevation above 0 and up to 90, and a spread from 0 to 180"

#define AT(field) .offset = offsetof(Params, field)
#define ROW(name_, group_, type_) .name = (name_), .group = (group_), .type = (type_)
#define RANGE(low_, high_) .low = (low_), .high = (high_)
/* The readers check these, since what is valid depends on the file. */
#define UPLOAD(field) ROW(#field, PARAMS_UPLOAD, TYPE_TEXT), AT(upload.field)

// clang-format off
const Param PARAM_TABLE[PARAM_COUNT] = {
    [PARAM_FORMAT] = {UPLOAD(format),
        .help = "The file's format, in place of the one detected: csv, json, geojson or gpx."},
    [PARAM_ENCODING] = {UPLOAD(encoding),
        .help = "The text's encoding, such as utf-8, utf-16 or windows-1252."},
    [PARAM_SEPARATOR] = {UPLOAD(separator),
        .help = "What separates a table's fields: comma, semicolon, tab, space, pipe or colon."},
    [PARAM_DECIMAL] = {UPLOAD(decimal),
        .help = "The decimal mark of a table's numbers: point or comma."},
    [PARAM_HEADER] = {UPLOAD(header),
        .help = "Whether a table has a row of column names: true, false, or that row's number."},
    [PARAM_LAYOUT] = {UPLOAD(layout),
        .help = "How a table holds its lines: long (a row for each point), columns (a column for "
                "each line), rows (a row for each line) or geometry (a line in one cell)."},
    [PARAM_DAYFIRST] = {UPLOAD(dayfirst),
        .help = "Whether 03/04/2020 is the third of April: true or false."},
    [PARAM_ID_COLUMN] = {UPLOAD(id),
        .help = "The column that names each line, by name or by number from 1, or a GeoJSON "
                "property. A list such as a,b joins columns, and none uses no column."},
    [PARAM_X_COLUMN] = {UPLOAD(x), .help = "The column of x, or of longitude."},
    [PARAM_Y_COLUMN] = {UPLOAD(y), .help = "The column of y, or of latitude."},
    [PARAM_TIME_COLUMN] = {UPLOAD(time), .help = "The column that orders each line's points."},
    [PARAM_GEOMETRY_COLUMN] = {UPLOAD(geometry),
        .help = "The column that holds each line as WKT or as a JSON list of pairs."},
    [PARAM_GROUP_COLUMN] = {UPLOAD(group),
        .help = "The column or property that holds a category, for clusters=group."},
    [PARAM_KEEP] = {UPLOAD(keep),
        .help = "The columns, properties or labels to keep as attributes of each line, as in a,b, "
                "or all. Whoever can read the dataset sees them."},
    [PARAM_KIND] = {UPLOAD(kind), .help = "What the lines are: geographic, series or plane."},
    [PARAM_GAP] = {UPLOAD(gap),
        .help = "Starts a new line after a pause of more than this many seconds."},
    [PARAM_Y_SCALE] = {UPLOAD(y_scale), .help = "The y axis of series: linear or log."},
    [PARAM_NORMALIZE] = {UPLOAD(normalize),
        .help = "Rescales each series: none, zscore, minmax, or first, which makes it a multiple "
                "of its first value."},
    [PARAM_RESAMPLE] = {UPLOAD(resample),
        .help = "Replaces each series by its mean in each step: a number in the units of x, or a "
                "duration such as 15m."},
    [PARAM_HOME_BBOX] = {UPLOAD(bbox),
        .help = "The default view, which is also the ranking window, as " BOX_FORM ". Where the "
                "same call draws a picture and no grid is given, it is only the box to draw."},
    [PARAM_GRID] = {UPLOAD(grid),
        .help = "The ranking grid, which is also the default picture size, as WIDTHxHEIGHT."},
    [PARAM_RADIUS] = {UPLOAD(radius),
        .help = "How far a line's influence reaches in the ranking, in pixels of the grid."},
    [PARAM_RETAIN] = {ROW("retain", PARAMS_RETAIN, TYPE_SPECIAL),
        .accepts = "a duration such as 24h, in " DURATION_UNITS ", a number above 0 in the units "
                   "of the times or of x, or none",
        .help = "Drops the points that are older than this, counted from the newest, and the lines "
                "that have none left. It holds until a batch gives another."},

    [PARAM_BBOX] = {ROW("bbox", PARAMS_VIEW, TYPE_BOX), AT(bbox), .accepts = BOX_FORM,
        .help = "The box to draw, by default the dataset's view. On a map, west above east "
                "crosses the antimeridian."},
    [PARAM_WIDTH] = {ROW("width", PARAMS_VIEW, TYPE_INTEGER), AT(width), RANGE(1, 8192),
        .help = "The picture's width in pixels, by default that of the dataset's grid. Given "
                "alone, it keeps the aspect ratio."},
    [PARAM_HEIGHT] = {ROW("height", PARAMS_VIEW, TYPE_INTEGER), AT(height), RANGE(1, 8192),
        .help = "The picture's height in pixels. With both sizes and no bbox, a map's view widens "
                "so that shapes are kept."},
    [PARAM_Z] = {ROW("z", PARAMS_LEVEL, TYPE_INTEGER), AT(zoom), RANGE(0, PARAMS_MAX_ZOOM),
        .help = "Answers for the tiles of this zoom level, in place of a full view."},
    [PARAM_RETINA] = {ROW("retina", PARAMS_RETINA, TYPE_SWITCH), AT(retina), .fallback = "false",
        .help = "Means the @2x tiles of 512 pixels."},

    [PARAM_MU] = {ROW("mu", PARAMS_STYLE, TYPE_NUMBER), AT(style.mu), RANGE(0, 1),
        .aliases = {"μ", "µ"}, .fallback = "0.6",
        .help = "Outlier focus: which lines lie on top, from the most typical (0) to the most "
                "unusual (1)."},
    [PARAM_SIGMA] = {ROW("sigma", PARAMS_STYLE, TYPE_NUMBER), AT(style.sigma), RANGE(0, 1),
        .aliases = {"σ"}, .fallback = "0.5",
        .help = "Structure emphasis: the share of the lines that stand out as ridges."},
    [PARAM_ETA] = {ROW("eta", PARAMS_STYLE, TYPE_NUMBER), AT(style.eta), RANGE(0, 100),
        .above_low = true, .aliases = {"η"}, .fallback = "3", .help = "Slope exaggeration."},
    [PARAM_PHI] = {ROW("phi", PARAMS_STYLE, TYPE_SPECIAL), AT(style.phi), RANGE(-100, 100),
        .aliases = {"φ", "ϕ"}, .fallback = "-20", .accepts = "a number from -100 to 100, or auto",
        .help = "The strength of the shading, in units of CIELAB lightness. auto takes the "
                "strongest from -40 to 0 that stays within max_delta_e."},
    [PARAM_MAX_DELTA_E] = {ROW("max_delta_e", PARAMS_STYLE, TYPE_NUMBER), AT(max_delta_e),
        RANGE(0, 100), .fallback = "3",
        .help = "With phi=auto, the mean CIEDE2000 difference from the plain plot to allow."},
    [PARAM_KERNEL] = {ROW("kernel", PARAMS_STYLE, TYPE_SPECIAL), AT(kernel), RANGE(1, 15),
        .fallback = "3", .accepts = "an odd number from 1 to 15",
        .help = "The width of a line in pixels."},
    [PARAM_COLORMAP] = {ROW("colormap", PARAMS_STYLE, TYPE_SPECIAL), .fallback = "magma_r",
        .help = "The colours of density, from sparse to dense. Not with clusters."},
    [PARAM_SCALE] = {ROW("scale", PARAMS_STYLE, TYPE_SPECIAL), RANGE(0, 100), .above_low = true,
        .fallback = "auto",
        .accepts = "auto, linear, sqrt, cbrt, log, eq_hist, or an exponent above 0 and up to 100",
        .help = "How density maps onto the colormap."},
    [PARAM_VMAX] = {ROW("vmax", PARAMS_STYLE, TYPE_NUMBER), AT(style.scale.vmax),
        RANGE(0, DBL_MAX), .above_low = true, .accepts = "a number above 0",
        .help = "The density at the end of the colormap. By default, the largest in the picture "
                "or the zoom level."},
    [PARAM_WEIGHT] = {ROW("weight", PARAMS_STYLE, TYPE_CHOICE), AT(style.weight),
        .choices = WEIGHTS, .fallback = "count",
        .help = "What a line adds to the density: 1 to each pixel (count), 1 for each segment "
                "(cde), or 1 for each pixel column (column)."},
    [PARAM_DETAIL] = {ROW("detail", PARAMS_STYLE, TYPE_CHOICE), AT(style.detail),
        .choices = DETAILS, .fallback = "auto",
        .help = "auto may draw a sample where very many lines overlap, and very long series by their envelopes. exact does neither."},
    [PARAM_BACKGROUND] = {ROW("background", PARAMS_STYLE, TYPE_COLOUR), AT(style.background),
        .help = "The colour of empty pixels. By default white, and transparent on tiles."},
    [PARAM_COLORS] = {ROW("colors", PARAMS_STYLE, TYPE_CHOICE), AT(style.colours),
        .choices = COLOURS, .fallback = "full",
        .help = "256 makes a render or a tile an indexed PNG, which is much smaller. All tiles of "
                "a style share the palette."},
    [PARAM_SHADING] = {ROW("shading", PARAMS_STYLE, TYPE_CHOICE), AT(style.shading),
        .choices = SHADINGS, .fallback = "lab",
        .help = "How light changes a colour: its CIELAB lightness (lab), its sRGB values (rgb and "
                "rgb-scaled), or not at all (none)."},
    [PARAM_IMIN] = {ROW("imin", PARAMS_STYLE, TYPE_CHOICE), AT(style.imin), .choices = IMINS,
        .fallback = "ridge",
        .help = "What gets the full shift of phi: the darkest that a ridge can be, or the darkest "
                "pixel of the image. Tiles take ridge only."},
    [PARAM_LIGHT] = {ROW("light", PARAMS_STYLE, TYPE_SPECIAL), .fallback = "adaptive",
        .accepts = LIGHT_FORM,
        .help = "Where the light stands: to the left of each line (adaptive), on its upper left "
                "side (upper), or at an azimuth, clockwise from the top, from which it may turn "
                "by the spread."},
    [PARAM_CLUSTER_LIGHT] = {ROW("light.N", PARAMS_STYLE, TYPE_SPECIAL), .accepts = LIGHT_FORM,
        .help = "The light of cluster N, counted from 1. By default, the same as light."},
    [PARAM_SMOOTH] = {ROW("smooth", PARAMS_STYLE, TYPE_INTEGER), AT(smooth),
        RANGE(0, STYLE_MAX_SMOOTH), .fallback = "0",
        .help = "Blurs the lines' orientation over this many more pixels, against speckle."},
    [PARAM_ONLY] = {ROW("only", PARAMS_CLUSTERS, TYPE_SPECIAL), RANGE(1, CLUSTERS_MAX),
        .accepts = "a list of clusters from 1 to 16, such as 1,3",
        .help = "Draws and lists these clusters only."},
    [PARAM_HIGHLIGHT] = {ROW("highlight", PARAMS_STYLE, TYPE_SPECIAL), AT(highlight),
        RANGE(0, 100000), .fallback = "0", .accepts = "a whole number from 0 to 100000, or flagged",
        .help = "Draws this many of the top lines in the accent colour. flagged draws the lines "
                "that the anomaly score flags, each with its odd stretch stronger than the rest."},
    [PARAM_HIGHLIGHT_ID] = {ROW("highlight_id", PARAMS_STYLE, TYPE_SPECIAL),
        .help = "Draws the line with this id in the accent colour. Repeat it for more lines."},
    [PARAM_HIGHLIGHT_COLOR] = {ROW("highlight_color", PARAMS_STYLE, TYPE_COLOUR),
        AT(style.highlight_color), .help = "The accent colour of highlighted lines."},
    [PARAM_CONTEXT] = {ROW("context", PARAMS_STYLE, TYPE_SWITCH), AT(context), .fallback = "false",
        .help = "Draws what the filters remove in pale grey underneath."},
    [PARAM_CLUSTERS] = {ROW("clusters", PARAMS_CLUSTERS, TYPE_SPECIAL), RANGE(2, CLUSTERS_MAX),
        .accepts = "a whole number from 2 to 16, or group",
        .help = "Splits the lines into this many clusters, or by the upload's group column. Each "
                "cluster gets a hue."},
    [PARAM_GROUP_BY] = {ROW("group_by", PARAMS_CLUSTERS, TYPE_TEXT), AT(group_by),
        .help = "The attribute that is each line's group, for clusters=group."},
    [PARAM_HUES] = {ROW("hues", PARAMS_HUES, TYPE_SPECIAL), RANGE(-360, 360),
        .accepts = "a list of up to 16 angles from -360 to 360, such as 30,150,270",
        .help = "The clusters' CIELAB hues in degrees, from cluster 1 on. Those left out keep "
                "their own."},
    [PARAM_RANK_BBOX] = {ROW("rank_bbox", PARAMS_RANKING, TYPE_BOX), AT(rank_bbox),
        .accepts = BOX_FORM,
        .help = "Ranks the lines within this box, to find what is unusual locally, and leaves out "
                "those that do not enter it. By default, the dataset's own ranking is used."},
    [PARAM_RANK_BY] = {ROW("rank_by", PARAMS_RANKING, TYPE_SPECIAL), .fallback = "outlierness",
        .accepts = "outlierness, anomaly, or the name of a numeric attribute",
        .help = "What orders the lines, and so what mu, sigma, highlight and the ranking follow."},

    [PARAM_WHERE] = {ROW("where", PARAMS_FILTER, TYPE_SPECIAL),
        .help = "Keeps the lines whose attributes satisfy this expression, in the text form of "
                "CQL2: = <> < <= > >=, AND, OR, NOT, IN, BETWEEN, LIKE and IS NULL, as in "
                "type IN ('cargo','tanker') AND draught > 8."},
    [PARAM_FROM] = {ROW("from", PARAMS_FILTER, TYPE_SPECIAL), .accepts = TIME_FORM,
        .help = "Keeps the points from this time on. It also frames a series that has no bbox."},
    [PARAM_TO] = {ROW("to", PARAMS_FILTER, TYPE_SPECIAL), .accepts = TIME_FORM,
        .help = "Keeps the points up to this time. It also frames a series that has no bbox."},
    [PARAM_THROUGH] = {ROW("through", PARAMS_FILTER, TYPE_SPECIAL), .accepts = BOX_FORM,
        .help = "Keeps the lines that enter this box. Repeat it for more boxes."},
    [PARAM_AVOID] = {ROW("avoid", PARAMS_FILTER, TYPE_SPECIAL), .accepts = BOX_FORM,
        .help = "Keeps the lines that never enter this box. Repeat it for more boxes."},
    [PARAM_RANK_WITHIN] = {ROW("rank_within", PARAMS_FILTER, TYPE_CHOICE), AT(rank_within),
        .choices = WITHINS, .fallback = "filter",
        .help = "Ranks what the filters leave afresh, or keeps the whole dataset's scores and "
                "clusters, which is quick enough for a slider."},
    [PARAM_SEARCH] = {ROW("q", PARAMS_SEARCH, TYPE_TEXT), AT(search),
        .help = "Lists the lines whose id or text attributes contain this, in any letter case."},
    [PARAM_OF] = {ROW("of", PARAMS_HISTOGRAM, TYPE_TEXT), AT(of), .required = true,
        .help = "The attribute to count the lines by, or time."},
    [PARAM_BINS] = {ROW("bins", PARAMS_HISTOGRAM, TYPE_INTEGER), AT(bins), RANGE(1, 1000),
        .fallback = "50", .help = "The most bins for a number or a time."},

    [PARAM_TITLE] = {ROW("title", PARAMS_LABELS, TYPE_TEXT), AT(title),
        .help = "The figure's title."},
    [PARAM_XLABEL] = {ROW("xlabel", PARAMS_LABELS, TYPE_TEXT), AT(xlabel),
        .help = "The label of the figure's x axis."},
    [PARAM_YLABEL] = {ROW("ylabel", PARAMS_LABELS, TYPE_TEXT), AT(ylabel),
        .help = "The label of the figure's y axis."},

    [PARAM_ID] = {ROW("id", PARAMS_LINE, TYPE_TEXT), AT(id), .required = true,
        .help = "The line's id."},
    [PARAM_X] = {ROW("x", PARAMS_POINT, TYPE_SPECIAL), .required = true,
        .accepts = "a number, or an ISO date on a time axis",
        .help = "The point's x or longitude, in data units."},
    [PARAM_Y] = {ROW("y", PARAMS_POINT, TYPE_NUMBER), AT(point.y), RANGE(-DBL_MAX, DBL_MAX),
        .required = true, .accepts = "a number",
        .help = "The point's y or latitude, in data units."},
    [PARAM_REACH] = {ROW("radius", PARAMS_POINT, TYPE_INTEGER), AT(reach),
        RANGE(0, (int)(STYLE_MAX_KERNEL / 2)), .fallback = "0",
        .help = "Where no line is under the point, lists the nearest within this many pixels."},
    [PARAM_ORDER] = {ROW("order", PARAMS_ORDER, TYPE_CHOICE), AT(inliers_first),
        .choices = ORDERS, .fallback = "outliers", .help = "Which lines come first."},
    [PARAM_LIMIT] = {ROW("limit", PARAMS_LIMIT, TYPE_INTEGER), AT(limit), RANGE(0, UINT32_MAX),
        .help = "The most entries to list. By default 100, 20 in metrics, and all in CSV."},
    [PARAM_OFFSET] = {ROW("offset", PARAMS_OFFSET, TYPE_INTEGER), AT(offset),
        RANGE(0, UINT32_MAX), .fallback = "0", .help = "How many entries to pass over first."},
    [PARAM_VERSION] = {ROW("v", PARAMS_VERSION, TYPE_TEXT), AT(version),
        .help = "The dataset's version. While it is current, a render or a tile is marked "
                "immutable, unless its scores lag, or it uses the anomaly score or a time counted "
                "from now."},
    [PARAM_FRESH] = {ROW("fresh", PARAMS_FRESH, TYPE_SWITCH), AT(fresh), .fallback = "false",
        .help = "On a live dataset, waits for scores that cover every acknowledged batch, or in "
                "the answer to a batch for an exact description."},
    [PARAM_TOKEN] = {ROW("token", PARAMS_TOKEN, TYPE_SPECIAL),
        .help = "The read token, for clients that cannot send a header."},

    [PARAM_FIGURE] = {ROW("figure", PARAMS_FIGURE, TYPE_SWITCH), AT(figure), .fallback = "false",
        .help = "Adds axes, labels and a colour bar."},
    [PARAM_ZOOMS] = {ROW("zooms", PARAMS_EXPORT, TYPE_SPECIAL), RANGE(0, PARAMS_MAX_ZOOM),
        .fallback = "0-8", .accepts = "a zoom level from 0 to 24, or a range such as 0-8",
        .help = "The zoom levels to write."},
    [PARAM_LINES] = {ROW("lines", PARAMS_SAMPLE, TYPE_INTEGER), AT(sample_lines),
        RANGE(1, SAMPLE_MAX_LINES), .help = "The number of lines."},
    [PARAM_POINTS] = {ROW("points", PARAMS_SAMPLE, TYPE_INTEGER), AT(sample_points),
        RANGE(2, SAMPLE_MAX_POINTS), .help = "The number of points on each line."},
    [PARAM_SEED] = {ROW("seed", PARAMS_SAMPLE, TYPE_INTEGER), AT(sample_seed), RANGE(0, 1e15),
        .fallback = "1", .help = "The same seed gives the same lines."},
    [PARAM_SAMPLE_FROM] = {ROW("from", PARAMS_SAMPLE, TYPE_SPECIAL), .accepts = TIME_FORM,
        .help = "The time at which the fleet's points start."},
    [PARAM_SAMPLE_TO] = {ROW("to", PARAMS_SAMPLE, TYPE_SPECIAL), .accepts = TIME_FORM,
        .help = "The time at which the fleet's points end."},
};
// clang-format on

bool param_is_taken(ParamId id, ParamGroups groups) {
    if (!(PARAM_TABLE[id].group & groups))
        return false;
    for (ParamId earlier = 0; earlier < id; earlier++) {
        if ((PARAM_TABLE[earlier].group & groups) &&
            strcmp(PARAM_TABLE[earlier].name, PARAM_TABLE[id].name) == 0)
            return false;
    }
    return true;
}

static void append(char *buffer, const char *first, const char *second) {
    size_t used = strlen(buffer);
    snprintf(buffer + used, PARAM_ACCEPTS_SIZE - used, "%s%s", first, second);
}

const char *param_accepts(const Param *param, char buffer[PARAM_ACCEPTS_SIZE]) {
    if (param->accepts)
        return param->accepts;
    if (param->type == TYPE_SWITCH)
        return "true or false";
    if (param->type == TYPE_COLOUR)
        return "a hex colour such as ffffff, or transparent";
    buffer[0] = '\0';
    if (param->type == TYPE_NUMBER || param->type == TYPE_INTEGER) {
        snprintf(buffer, PARAM_ACCEPTS_SIZE, "a %snumber %s %.16g %s %.16g",
                 param->type == TYPE_INTEGER ? "whole " : "", param->above_low ? "above" : "from",
                 param->low, param->above_low ? "and up to" : "to", param->high);
    } else if (param->type == TYPE_CHOICE) {
        for (const char *const *choice = param->choices; *choice; choice++)
            append(buffer, choice == param->choices ? "" : choice[1] ? ", " : " or ", *choice);
    } else if (param == &PARAM_TABLE[PARAM_COLORMAP]) {
        for (size_t i = 0; colormap_name(i); i++)
            append(buffer, i ? ", " : "one of ", colormap_name(i));
        append(buffer, ", each also with _r, ", "or hex stops such as ffffcc,800026");
    }
    return buffer;
}
