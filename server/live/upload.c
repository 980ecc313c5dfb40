#include "server/live/upload.h"

#include "engine/base/minmax.h"
#include "server/live/counts.h"
#include "server/model/attribute.h"
#include "server/read/lines/frame.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const Content *content;
    const double *keys; /* or NULL */
    NumberFormat decimal;
    Segment *segment;
    size_t spare_rows; /* for missing values */
    Error *error;
} Upload;

/* NULL unless every point has one, and they never fall along a line. */
static const double *find_keys(const Content *content) {
    const Lines *lines = &content->lines;
    const double *keys = content_times(content);
    bool rise = true;
    for (uint32_t line = 0; keys && rise && line < lines->count; line++) {
        uint32_t first = lines_start(lines, line), end = lines_start(lines, line + 1);
        rise = !isnan(keys[first]);
        for (uint32_t i = first + 1; i < end; i++)
            rise &= keys[i] >= keys[i - 1];
    }
    return rise ? keys : NULL;
}

/* Whether gap cut this line from the one before it, and named it after the segment's last. */
static bool goes_on(const Upload *upload, uint32_t line, double gap) {
    const Builder *rows = &upload->segment->rows;
    const double *times = content_times(upload->content);
    uint32_t first = lines_start(&upload->content->lines, line);
    if (line == 0 || !times || !(gap > 0 && times[first] - times[first - 1] > gap))
        return false;
    Cell id = name_table_at(&rows->ids, (uint32_t)rows->pending_count - 1);
    const char *own = names_at(&upload->content->ids, line);
    return strncmp(own, id.text, id.size) == 0 && own[id.size] == '#' && own[id.size + 1] &&
           !own[id.size + 1 + strspn(own + id.size + 1, "0123456789")];
}

static bool add_attribute(const Upload *upload, uint32_t column, uint32_t line) {
    Attribute attribute = attribute_kept(upload->content, column);
    char buffer[ATTRIBUTE_TEXT_SIZE];
    double value = attribute.values[line];
    if (isnan(value))
        return true;
    const char *text = attribute_text(&attribute, value, buffer);
    if (attribute.type == ATTRIBUTE_NUMBER) {
        /* An exponent keeps a long number from being taken for a code. */
        if (strtod(buffer, NULL) != value)
            snprintf(buffer, sizeof buffer, "%.16e", value);
        char *point = strchr(buffer, '.');
        if (point && upload->decimal.mark == MARK_COMMA)
            *point = ',';
    }
    return kept_set(&upload->segment->rows.kept, column, segment_line_count(upload->segment) - 1,
                    cell_of(text), upload->error);
}

static bool add_line(const Upload *upload, uint32_t line) {
    const Content *content = upload->content;
    uint32_t number = segment_line_count(upload->segment);
    bool ok = segment_add_line(upload->segment, cell_of(names_at(&content->ids, line)),
                               (SegmentLine){number, -INFINITY, -INFINITY}, upload->error) &&
              (!content->group_of_line ||
               builder_set_group(&upload->segment->rows, number,
                                 cell_of(names_at(&content->groups, content->group_of_line[line])),
                                 upload->error));
    for (uint32_t column = 0; ok && column < content->attributes.names.count; column++)
        ok = add_attribute(upload, column, line);
    return ok;
}

/* The upload has the break before `point`, but not the missing values that made it. Where a series
 * keeps a steady step, one is put at each step, so that late points can close the break. */
static bool add_break(Upload *upload, uint32_t line, uint32_t point) {
    const Lines *lines = &upload->content->lines;
    const double *keys = upload->keys;
    Builder *rows = &upload->segment->rows;
    uint32_t own = segment_line_count(upload->segment) - 1;
    if (!keys)
        return builder_add(rows, own, NAN, NAN, NAN, upload->error);
    double from = keys[point - 1], length = keys[point] - from, step = length / 2;
    if (point - 1 > lines_start(lines, line))
        step = min(from - keys[point - 2], step);
    if (point + 1 < lines_start(lines, line + 1))
        step = min(keys[point + 1] - keys[point], step);
    double steps = length / step;
    if (lines->time || steps != floor(steps) || !(steps <= (double)upload->spare_rows)) {
        double key = nextafter(from, keys[point]);
        return builder_add(rows, own, key, NAN, key, upload->error);
    }
    upload->spare_rows -= (size_t)steps;
    for (size_t i = 1; i < (size_t)steps; i++)
        if (!builder_add(rows, own, from + (double)i * step, NAN, NAN, upload->error))
            return false;
    return true;
}

static bool add_points(Upload *upload, uint32_t line) {
    const Lines *lines = &upload->content->lines;
    Builder *rows = &upload->segment->rows;
    uint32_t own = segment_line_count(upload->segment) - 1;
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
        uint32_t first = lines->first_point[part];
        if (part > lines->first_part[line] && !add_break(upload, line, first))
            return false;
        uint32_t count = lines->first_point[part + 1] - first;
        if (rows->count + count > rows->capacity &&
            !builder_reserve(rows, (rows->count + count) * 3 / 2, upload->error))
            return false;
        builder_move_points(rows, rows->count,
                            &(Builder){.x = lines->x, .y = lines->y, .time = lines->time}, first,
                            count);
        rows->count += count;
        rows->pending[own].size += count;
    }
    segment_note_newest(upload->segment, own, rows->count - 1, rows->count, upload->keys);
    return true;
}

static Segment *make_segment(const Content *content, const double *keys, const Inherited *inherited,
                             Error *error) {
    enum { LEAST_SPARE_ROWS = 4096 };
    const Lines *lines = &content->lines;
    Upload upload = {content,
                     keys,
                     inherited_decimal(inherited),
                     segment_create(lines->time, error),
                     (size_t)lines->point_count + LEAST_SPARE_ROWS,
                     error};
    bool ok = upload.segment &&
              builder_reserve(&upload.segment->rows,
                              (size_t)lines->point_count + lines->part_count - lines->count, error);
    for (uint32_t column = 0, own; ok && column < content->attributes.names.count; column++)
        ok = kept_find_column(&upload.segment->rows.kept,
                              cell_of(names_at(&content->attributes.names, column)),
                              inherited->settings.keep_all, &own, error);
    double gap = inherited_transforms(inherited) ? 0 : inherited->settings.gap;
    for (uint32_t line = 0; ok && line < lines->count; line++)
        ok = (goes_on(&upload, line, gap) || add_line(&upload, line)) && add_points(&upload, line);
    if (ok && segment_seal(upload.segment, error))
        return upload.segment;
    segment_release(upload.segment);
    return NULL;
}

Segment *upload_segment(const Content *content, const Inherited *inherited, Error *error) {
    return make_segment(content, find_keys(content), inherited, error);
}

/* Whether the lines would get the frame that they have, under the reading's settings. */
static bool has_frame(const Content *content, Reading *reading, bool *has_it) {
    Content framed = *content;
    bool ok = frame_lines(reading, &framed);
    report_clear(&reading->report);
    const Summary *own = &content->summary, *usual = &framed.summary;
    *has_it = own->view.x0 == usual->view.x0 && own->view.x1 == usual->view.x1 &&
              own->view.y0 == usual->view.y0 && own->view.y1 == usual->view.y1 &&
              own->grid_width == usual->grid_width && own->grid_height == usual->grid_height;
    return ok;
}

/* Format 1 does not say whether bbox or grid was given, but the frame that it has shows it. */
static bool find_frame_flags(const Content *content, const Inherited *inherited, int64_t *flags,
                             Job *job, Error *error) {
    Reading reading = {&inherited->options, .settings = inherited->settings,
                       .progress = {.job = job}, .error = error};
    bool has_it = json_object_get(inherited->report, "options") != NULL;
    if (!has_it && !has_frame(content, &reading, &has_it))
        return false;
    if (has_it)
        return true;
    reading.settings.grid_width = content->summary.grid_width;
    reading.settings.grid_height = content->summary.grid_height;
    bool ok = has_frame(content, &reading, &has_it);
    *flags |= has_it ? MANIFEST_FIXED_GRID : MANIFEST_FIXED_FRAME;
    return ok;
}

Manifest *upload_manifest(const Content *content, const char *version, const Inherited *inherited,
                          Job *job, Error *error) {
    const double *keys = find_keys(content);
    Manifest *manifest = manifest_copy(NULL, 2, error);
    Segment *segment =
        manifest && find_frame_flags(content, inherited, &manifest->head.flags, job, error)
            ? make_segment(content, keys, inherited, error)
            : NULL;
    if (!segment) {
        manifest_destroy(manifest);
        return NULL;
    }
    manifest->entries[manifest->count++] =
        (ManifestEntry){segment, MANIFEST_UPLOAD, MANIFEST_NO_FLOOR};
    snprintf(manifest->upload, sizeof manifest->upload, "%s", version);
    manifest->head.flags |= MANIFEST_UPLOADED | (keys != NULL) * MANIFEST_KEYED |
                            segment->rows.has_times * MANIFEST_TIMED |

                            inherited_is_metrics(inherited) * MANIFEST_METRICS;
    manifest->head.next_line = segment_line_count(segment);
    counts_renew(manifest);
    return manifest;
}
