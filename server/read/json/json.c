/* Every JSON format, by one walk. Objects at the top, or in a list of them, are items. Lists under
 * keys such as "coordinates" and "points" give an item its points. All else is a field of the item,
 * or is passed over. */
#include "server/read/json/json.h"

#include "server/read/base/limits.h"
#include "server/read/json/position.h"

typedef enum {
    FRAME_ITEMS,      /* a list of items, or the top level */
    FRAME_ITEM,       /* an object that may be a line, a record, or the wrapper of a list of them */
    FRAME_FIELDS,     /* an object within an item */
    FRAME_UNDECIDED,  /* a list in an item, until its first element */
    FRAME_POINTS,     /* a position, or a list of them, or of such lists */
    FRAME_POINT,      /* a position as an object */
    FRAME_GEOMETRIES, /* of a GeometryCollection */
    FRAME_TIMES,      /* the times of the item's points, perhaps in a list for each part */
    FRAME_SKIPPED,
} FrameKind;

/* What a key allows its list to be. */
enum { MAY_BE_ITEMS = 1, MAY_BE_POINTS = 2, COORDINATES = 4, ONLY_PAIRS = 8 };

typedef struct {
    FrameKind kind;
    int allowed;
    bool has_children; /* a list with lists or objects in it */
    bool ends_item;    /* a bare list that is a line */
    bool in_properties;
    bool points_only; /* a Point or MultiPoint */
    size_t first_point, path_size;
} Frame;

typedef struct {
    Reading *reading;
    Item item;
    Position position;
    Frame frames[LIMIT_NESTING + 1], *top;
    bool in_item;   /* false in a wrapper, once its list of items has begun */
    int item_depth; /* of the item in hand: 1 at the top level */
    Bytes path;     /* the keys from the item down, joined by points */
} Walk;

static Cell last_key(const Walk *walk) {
    return (Cell){walk->path.data + walk->top->path_size,
                  (uint32_t)(walk->path.size - walk->top->path_size)};
}

static Frame *push(Walk *walk, FrameKind kind) {
    Frame *parent = walk->top++;
    *walk->top = (Frame){kind, parent->allowed, .in_properties = parent->in_properties,
                         .first_point = walk->reading->builder.count, .path_size = walk->path.size};
    parent->has_children = true;
    return walk->top;
}

static void begin_item(Walk *walk) {
    item_reset(&walk->item);
    walk->in_item = true;
    walk->item_depth = (int)(walk->top - walk->frames);
    walk->path.size = walk->top->path_size = 0;
}

static int allowed_by_key(const Walk *walk, Cell key) {
    const char *geometry = walk->reading->options->geometry;
    bool outermost = walk->item_depth == 1 && !walk->item.has_line;
    if (geometry && cell_equal_folded(key, cell_of(geometry)))
        return MAY_BE_POINTS | COORDINATES;
    if (walk->top->in_properties)
        return 0;
    if (cell_among(key, "coordinates geometry rings") || (!outermost && cell_among(key, "paths")))
        return MAY_BE_POINTS | COORDINATES;
    if (cell_among(key, "points coords path positions polyline trajectory track line"))
        return MAY_BE_POINTS;
    if (cell_among(key, "values data"))
        return MAY_BE_POINTS | ONLY_PAIRS | (outermost ? MAY_BE_ITEMS : 0);
    bool lists_items =
        cell_among(key, "features") ||
        (outermost && cell_among(key, "lines result results records rows items series "
                                      "tracks trajectories trips paths routes value"));
    return lists_items && !walk->item.has_line ? MAY_BE_ITEMS : 0;
}

static bool open_member(Walk *walk, Event event) {
    Cell key = last_key(walk);
    bool own = walk->top->kind == FRAME_ITEM;
    if (!walk->in_item || (own && cell_among(key, "crs"))) {
        push(walk, FRAME_SKIPPED);
    } else if (event == EVENT_LIST && !walk->top->in_properties && cell_among(key, "geometries")) {
        push(walk, FRAME_GEOMETRIES);
    } else if (event == EVENT_LIST) {
        int allowed = allowed_by_key(walk, key);
        walk->item.has_histograms |= own && cell_among(key, "histograms");
        walk->item.is_query_result |=
            cell_among((Cell){walk->path.data, (uint32_t)walk->path.size}, "data.result");
        bool times = !walk->item.times.count && times_is_key(key);
        push(walk, allowed ? FRAME_UNDECIDED
                   : times ? FRAME_TIMES
                           : FRAME_SKIPPED)
            ->allowed = allowed;
    } else if (own && cell_among(key, "properties attributes metric")) {
        walk->item.is_metric |= cell_among(key, "metric");
        walk->path.size = 0;
        push(walk, FRAME_FIELDS)->in_properties = true;
    } else {
        bytes_text(&walk->path, ".");
        push(walk, FRAME_FIELDS);
    }
    return !walk->path.failed || error_memory(walk->reading->error);
}

/* Answers and formats that look like lines, and are not. */
static bool check_wrapper(Walk *walk, Cell key, Cell value) {
    const char *problem = NULL;
    walk->item.is_query_result |= cell_among(key, "resulttype");
    if (cell_among(key, "type") && cell_among(value, "topology"))
        problem = "The file is TopoJSON, which is not read. Convert it: ogr2ogr -f GeoJSON "
                  "out.geojson FILE";
    else if (cell_among(key, "resulttype") && cell_among(value, "vector scalar string"))
        problem = "This answers an instant query of Prometheus. Ask /api/v1/query_range instead.";
    else if (cell_among(key, "errortype"))
        problem = "This is an error from Prometheus, not data. Correct the query.";
    return !problem || error_set(walk->reading->error, ERROR_UNREADABLE, "%s", problem);
}

static bool add_member(Walk *walk, Cell value) {
    Frame *frame = walk->top;
    Cell key = last_key(walk);
    if (!walk->in_item)
        return true;
    if (walk->item_depth == 1 && !walk->item.records && !check_wrapper(walk, key, value))
        return false;
    if (!frame->in_properties && key.size == 4 && cell_among(key, "type")) {
        frame->points_only = cell_among(value, "point multipoint");
        walk->item.is_feature |= frame->kind == FRAME_ITEM && cell_among(value, "feature");
    }
    return item_add_field(&walk->item, (Cell){walk->path.data, (uint32_t)walk->path.size}, value,
                          frame->in_properties);
}

/* The first element shows what a list holds. */
static bool decide_list(Walk *walk, Event event) {
    Frame *frame = walk->top;
    bool nested = event == EVENT_OBJECT || event == EVENT_LIST;
    bool as_items = frame->allowed & MAY_BE_ITEMS, as_points = frame->allowed & MAY_BE_POINTS;
    if (as_items && as_points)
        as_items = event == EVENT_OBJECT || (event == EVENT_LIST && walk->item.field_count == 0);
    if (as_items && (nested || event == EVENT_END)) {
        frame->kind = FRAME_ITEMS;
        walk->in_item = false;
        return item_separate(&walk->item);
    }
    bool lone_position = !nested && event != EVENT_NULL && event != EVENT_END;
    bool empty_record_field = !nested && walk->item.records > walk->item.lines;
    if (!as_points || (lone_position ? !(frame->allowed & COORDINATES) : empty_record_field)) {
        frame->kind = FRAME_SKIPPED;
        return true;
    }
    frame->kind = FRAME_POINTS;
    position_reset(&walk->position);
    return lone_position || item_open_line(&walk->item);
}

static bool open_item(Walk *walk, Event event) {
    bool at_top = walk->top == walk->frames;
    if (event != EVENT_OBJECT && event != EVENT_LIST)
        return event == EVENT_NULL ||
               error_set(walk->reading->error, ERROR_UNREADABLE,
                         "The JSON has a lone value where a line or a record should be. A line is "
                         "a list of [x, y] pairs. If the file is a table, pass format=csv.");
    Frame *frame = push(walk, event == EVENT_OBJECT ? FRAME_ITEM
                              : at_top              ? FRAME_ITEMS
                                                    : FRAME_POINTS);
    frame->allowed = 0;
    if (frame->kind != FRAME_ITEMS)
        begin_item(walk);
    if (frame->kind != FRAME_POINTS)
        return true;
    frame->ends_item = true;
    position_reset(&walk->position);
    return item_open_line(&walk->item);
}

/* Nulls that stand among a list's points are breaks. */
static bool flush_nulls(Walk *walk) {
    if (walk->position.any_value)
        return position_refuse(&walk->item, "has a lone value among its points, which must be "
                                            "[x, y] pairs.");
    return walk->position.count == 0 || position_end(&walk->position, &walk->item);
}

static bool add_to_points(Walk *walk, Event event, Cell text) {
    if (event != EVENT_LIST && event != EVENT_OBJECT)
        return position_add(&walk->position, &walk->item, event, text);
    if (!flush_nulls(walk))
        return false;
    push(walk, event == EVENT_LIST ? FRAME_POINTS : FRAME_POINT);
    return true;
}

/* With layout=long, a Point feature is a record. */
static bool end_lone_position(Walk *walk) {
    Point at = walk->position.at;
    if (!(walk->top[-1].kind == FRAME_FIELDS && walk->reading->settings.layout == LAYOUT_LONG))
        return true;
    Bytes *text = &walk->item.id;
    text->size = 0;
    return (bytes_format(text, "POINT (%.17g %.17g)", at.x, at.y) ||
            error_memory(walk->reading->error)) &&
           item_add_field(&walk->item, cell_of("geometry"),
                          (Cell){text->data, (uint32_t)text->size}, false);
}

static bool end_points(Walk *walk) {
    Frame *frame = walk->top, *parent = frame - 1;
    Position *position = &walk->position;
    if (frame->has_children || (!position->any_value && position->count != 2))
        return flush_nulls(walk) &&
               (!walk->item.has_line ||
                builder_break(&walk->reading->builder, walk->item.line, walk->reading->error));
    if (parent->kind == FRAME_ITEM || parent->kind == FRAME_FIELDS) {
        walk->reading->report.skipped[SKIP_NOT_A_LINE] += walk->item.has_line;
        return end_lone_position(walk);
    }
    /* What seemed a list of lines is the points of one. */
    if (frame->ends_item) {
        *parent = (Frame){FRAME_POINTS, ONLY_PAIRS, .has_children = true, .ends_item = true};
        frame->ends_item = false;
    }
    if (position->count < 2 || (position->count > 2 && (parent->allowed & ONLY_PAIRS)))
        return position_refuse(&walk->item, "has a point that is not a pair of x and y.");
    if ((frame->allowed & COORDINATES) && !walk->reading->traits.degrees)
        walk->reading->traits.degrees = DEGREES_IF_THEY_FIT;
    return position_end(position, &walk->item);
}

/* The type of a geometry may follow its coordinates, so points are taken back at its end. */
static void drop_loose_points(Walk *walk) {
    Builder *builder = &walk->reading->builder;
    if (!walk->item.has_line)
        return;
    builder_truncate(builder, walk->top->first_point);
    walk->item.has_line = builder->pending[walk->item.line].size > 0;
    walk->reading->report.skipped[SKIP_NOT_A_LINE] += walk->item.has_line;
    if (!walk->item.has_line)
        builder_drop_line(builder);
}

static bool end_frame(Walk *walk) {
    Frame *frame = walk->top;
    if (frame->kind == FRAME_POINTS && !end_points(walk))
        return false;
    if (frame->kind == FRAME_POINT) {
        if (!walk->position.x_rank || !walk->position.y_rank)
            return position_refuse(&walk->item, "has a point without x and y, lon and lat, or time "
                                                "and value.");
        if (!position_end(&walk->position, &walk->item))
            return false;
    }
    if (frame->points_only && walk->in_item) {
        drop_loose_points(walk);
        walk->item.is_feature |=
            frame->kind == FRAME_ITEM && !walk->item.records && walk->item.field_count == 1;
    }
    walk->top--;
    if (!walk->in_item || (frame->kind != FRAME_ITEM && !frame->ends_item))
        return true;
    walk->in_item = false;
    return item_end(&walk->item);
}

static bool set_key(Walk *walk, Cell key) {
    walk->path.size = walk->top->path_size;
    if (walk->path.size + key.size > LIMIT_ID_BYTES)
        return error_set(
            walk->reading->error, ERROR_TOO_LARGE,
            "A JSON key, with the keys above it, is longer than the limit of %d bytes.",
            LIMIT_ID_BYTES);
    return bytes_append(&walk->path, key.text, key.size) || error_memory(walk->reading->error);
}

static bool on_event(void *context, Event event, Cell text) {
    Walk *walk = context;
    if (walk->top->kind == FRAME_UNDECIDED && !decide_list(walk, event))
        return false;
    FrameKind kind = walk->top->kind;
    bool nested = event == EVENT_OBJECT || event == EVENT_LIST;
    if (event == EVENT_END)
        return end_frame(walk);
    if (kind == FRAME_POINTS)
        return add_to_points(walk, event, text);
    if (kind == FRAME_ITEMS)
        return open_item(walk, event);
    if (kind == FRAME_TIMES && nested)
        return push(walk, event == EVENT_LIST ? FRAME_TIMES : FRAME_SKIPPED) != NULL;
    if (kind == FRAME_TIMES)
        return times_add(&walk->item.times, text, walk->reading->error);
    if (event == EVENT_KEY)
        return kind == FRAME_SKIPPED || (kind != FRAME_POINT && !walk->in_item) ||
               set_key(walk, text);
    if (kind == FRAME_ITEM || kind == FRAME_FIELDS)
        return nested ? open_member(walk, event) : add_member(walk, text);
    if (nested)
        push(walk,
             kind == FRAME_GEOMETRIES && event == EVENT_OBJECT ? FRAME_FIELDS : FRAME_SKIPPED);
    else if (kind == FRAME_POINT)
        return position_add_member(&walk->position, &walk->item, last_key(walk), event, text);
    return true;
}

bool json_read(Reading *reading) {
    Walk walk = {reading, .item = {.reading = reading},
                 .position = {.timeline = {.order = reading->settings.date_order}}};
    walk.top = walk.frames;
    report_choice(&reading->report, "format", "json");
    bool ok = reading_forbid(reading, "separator header", "JSON") &&
              (bytes_reserve(&walk.path, 64) || error_memory(reading->error)) &&
              events_parse(&reading->input, on_event, &walk, reading->error) &&
              item_finish(&walk.item) && position_finish(&walk.position, reading);
    const Item *item = &walk.item;
    if (item->features || (item->lines && reading->traits.degrees == DEGREES_IF_THEY_FIT))
        report_choice(&reading->report, "format", "geojson");
    else if (item->metrics)
        report_choice(&reading->report, "format", "prometheus");
    if (item->lines)
        report_choice(&reading->report, "layout", item->features ? "features" : "lines");
    item_clear(&walk.item);
    bytes_clear(&walk.path);
    return ok;
}
