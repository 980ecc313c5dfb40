#include "tests/read/rules.h"

#include "server/read/state/name_table.h"
#include "server/store/layout.h"

#include <jansson.h>
#include <math.h>

ReadOptions rules_parse_options(char *query) {
    ReadOptions o = {0};
    const char **fields[] = {&o.format,    &o.encoding, &o.separator, &o.decimal, &o.header,
                             &o.layout,    &o.dayfirst, &o.id,        &o.x,       &o.y,
                             &o.time,      &o.geometry, &o.group,     &o.kind,    &o.gap,
                             &o.y_scale,   &o.bbox,     &o.grid,      &o.radius,  &o.keep,
                             &o.normalize, &o.resample};
    for (char *value; (value = strsep(&query, "&"));) {
        Cell name = cell_of(strsep(&value, "="));
        o.is_remote_write |= cell_among(name, "remote_write");
        int index =
            cell_index(name, "format encoding separator decimal header layout dayfirst id x y "
                             "time geometry group kind gap y_scale bbox grid radius keep "
                             "normalize resample");
        if (index >= 0)
            *fields[index] = value;
    }
    return o;
}

static bool rises_to(const uint32_t *starts, uint32_t count, uint32_t end) {
    for (uint32_t i = 0; i < count; i++)
        if (starts[i] >= starts[i + 1])
            return false;
    return count > 0 && starts[0] == 0 && starts[count] == end;
}

static bool are_distinct_texts(const Names *names) {
    NameTable seen = {0};
    Error error;
    bool ok = true;
    for (uint32_t i = 0, index; ok && i < names->count; i++) {
        Cell name = cell_of(names_at(names, i));
        json_t *string = json_string(name.text);
        ok = string && name.size > 0 && name.size + 1 == names->offset[i + 1] - names->offset[i] &&
             name_table_add(&seen, name, &index, &error) && index == i;
        json_decref(string);
    }
    name_table_clear(&seen);
    return ok;
}

static bool is_report(const char *text) {
    json_t *report = json_loads(text, 0, NULL);
    bool ok = json_is_object(json_object_get(json_object_get(report, "read_as"), "columns")) &&
              json_is_object(json_object_get(report, "skipped")) &&
              json_is_array(json_object_get(report, "warnings"));
    json_decref(report);
    return ok;
}

static const char *check_points(const Content *content) {
    const Summary *summary = &content->summary;
    const Lines *lines = &content->lines;
    Box seen = {INFINITY, INFINITY, -INFINITY, -INFINITY}, bounds = summary->bounds;
    for (uint32_t i = 0; i < lines->point_count; i++) {
        double x = lines->x[i], y = lines->y[i];
        if (!isfinite(x) || !isfinite(y))
            return "coordinates are finite";
        seen = (Box){fmin(seen.x0, x), fmin(seen.y0, y), fmax(seen.x1, x), fmax(seen.y1, y)};
    }
    if (seen.x0 != bounds.x0 || seen.y0 != bounds.y0 || seen.x1 != bounds.x1 ||
        seen.y1 != bounds.y1)
        return "the bounds are those of the points";
    if (summary->kind == KIND_GEOGRAPHIC &&
        (seen.x0 < -360 || seen.x1 > 360 || seen.y0 < -90 || seen.y1 > 90))
        return "positions are on the globe";
    return summary->y_is_log && seen.y0 <= 0 ? "values on a log axis are positive" : NULL;
}

const char *rules_check_content(const Content *content) {
    const Summary *summary = &content->summary;
    const Lines *lines = &content->lines;
    View view = summary_grid(summary).view;
    if (!rises_to(lines->first_part, lines->count, lines->part_count) ||
        !rises_to(lines->first_point, lines->part_count, lines->point_count))
        return "every line has a part, and every part a point";
    if (summary->line_count != lines->count || summary->point_count != lines->point_count)
        return "the summary counts the lines and points";
    if (content->ids.count != lines->count || !are_distinct_texts(&content->ids) ||
        !are_distinct_texts(&content->groups))
        return "ids and groups are distinct UTF-8 texts";
    for (uint32_t line = 0; content->group_of_line && line < lines->count; line++)
        if (content->group_of_line[line] >= content->groups.count)
            return "a line's group exists";
    if (!are_distinct_texts(&content->attributes.names) ||
        !are_distinct_texts(&content->attributes.texts))
        return "the attributes' names and texts are distinct UTF-8 texts";
    Shape shape = layout_shape(content);
    if (!lines->time != !summary->times || !layout_content_is_valid(&shape, content))
        return "the store takes the times and the attributes";
    if (!view_is_valid(&view) || view.width > RANKING_MAX_GRID || view.height > RANKING_MAX_GRID)
        return "the view and the grid are valid";
    if (summary->kind == KIND_GEOGRAPHIC &&
        fmax(-summary->view.y0, summary->view.y1) > VIEW_MAX_LATITUDE)
        return "a map's view is within the Mercator limit";
    return is_report(summary->report) ? check_points(content) : "the report has its three parts";
}

const char *rules_check_error(const Error *error) {
    if (error->kind != ERROR_PARAMETER && error->kind != ERROR_UNREADABLE &&
        error->kind != ERROR_TOO_LARGE)
        return "a refusal is the sender's fault";
    return strlen(error->message) < 12 ? "a refusal says why" : NULL;
}

static bool same_bytes(const void *a, const void *b, size_t size) {
    return size == 0 || memcmp(a, b, size) == 0;
}

static bool same_names(const Names *a, const Names *b) {
    return a->count == b->count &&
           (!a->count || (a->offset[a->count] == b->offset[b->count] &&
                          same_bytes(a->text, b->text, a->offset[a->count])));
}

static bool same_attributes(const Attributes *a, const Attributes *b, size_t lines) {
    return same_names(&a->names, &b->names) && same_names(&a->texts, &b->texts) &&
           same_bytes(a->type, b->type, a->names.count * sizeof *a->type) &&
           same_bytes(a->values, b->values, a->names.count * lines * sizeof *a->values);
}

bool rules_same_kept(const Content *a, const Content *b) {
    const Lines *p = &a->lines, *q = &b->lines;
    return a->summary.times == b->summary.times &&
           same_bytes(p->time, q->time, p->time ? p->point_count * sizeof(double) : 0) &&
           same_attributes(&a->attributes, &b->attributes, p->count);
}

bool rules_same_lines(const Content *a, const Content *b) {
    const Lines *p = &a->lines, *q = &b->lines;
    return a->summary.kind == b->summary.kind && a->summary.x_is_time == b->summary.x_is_time &&
           p->count == q->count && p->part_count == q->part_count &&
           p->point_count == q->point_count &&
           same_bytes(p->first_part, q->first_part, p->count * sizeof(uint32_t)) &&
           same_bytes(p->first_point, q->first_point, p->part_count * sizeof(uint32_t)) &&
           same_bytes(p->x, q->x, p->point_count * sizeof(double)) &&
           same_bytes(p->y, q->y, p->point_count * sizeof(double)) &&
           same_names(&a->ids, &b->ids) && same_names(&a->groups, &b->groups);
}

typedef struct {
    const char *at, *end;
    size_t piece;
} Pieces;

static ssize_t next_piece(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    Pieces *pieces = context;
    size_t given = 0;
    while (given < size && given < pieces->piece && pieces->at < pieces->end)
        ((char *)buffer)[given++] = *pieces->at++;
    return (ssize_t)given;
}

bool rules_read_in_pieces(const void *data, size_t size, size_t piece, const ReadOptions *options,
                          Content *content, Error *error) {
    Pieces pieces = {data, (const char *)data + size, piece};
    return read_content(&(Source){next_piece, &pieces}, options, content, &(Job){0}, error);
}
