/* GPX: a line for each track or route, and a part for each segment. expat does the syntax. It is
 * given no way to fetch anything, and a file that declares an entity is refused. */
#include "server/read/gpx.h"

#include "server/read/base/limits.h"
#include "server/read/gpx_names.h"
#include "server/read/values/moment.h"

#include <expat.h>
#include <inttypes.h>
#include <malloc.h>
#include <stdlib.h>

typedef enum { TEXT_NONE, TEXT_NAME, TEXT_TYPE, TEXT_TIME, TEXT_KINDS } TextKind;

typedef struct {
    Reading *reading;
    XML_Parser parser;
    bool failed; /* with the Error filled */
    int depth;
    GpxNames names;
    size_t idle; /* bytes since an element began or ended */
    bool in_line, in_segment;
    int point_depth; /* of the point in hand, or 0 */
    uint32_t line;
    Point point;
    TextKind collecting;
    Bytes texts[TEXT_KINDS];
    uint64_t bad_times;
} Gpx;

/* expat keeps every name that it meets, so its memory is counted. Its hooks take no context. */
static _Thread_local size_t xml_bytes;
static _Thread_local bool xml_over_limit;

static void *xml_resize(void *block, size_t size) {
    size_t others = xml_bytes - malloc_usable_size(block);
    xml_over_limit |= others + size > LIMIT_XML_MEMORY;
    void *resized = xml_over_limit ? NULL : realloc(block, size ? size : 1);
    if (resized)
        xml_bytes = others + malloc_usable_size(resized);
    return resized;
}

static void *xml_allocate(size_t size) {
    return xml_resize(NULL, size);
}

static void xml_free(void *block) {
    xml_bytes -= malloc_usable_size(block);
    free(block);
}

static void stop_unless(Gpx *gpx, bool ok) {
    if (!ok && !gpx->failed)
        XML_StopParser(gpx->parser, XML_FALSE);
    gpx->failed |= !ok;
}

static unsigned long line_number(const Gpx *gpx) {
    return (unsigned long)XML_GetCurrentLineNumber(gpx->parser);
}

static Cell text_of(const Gpx *gpx, TextKind kind) {
    const Bytes *text = &gpx->texts[kind];
    return text->size ? cell_trim((Cell){text->data, (uint32_t)text->size}) : CELL_EMPTY;
}

static bool check_root(const Gpx *gpx, Cell name) {
    if (cell_among(name, "gpx"))
        return true;
    const char *remedy =
        cell_among(name, "html") ? "a web page. Download the data file itself"
        : cell_among(name, "kml")
            ? "KML, which is not read. Convert it: ogr2ogr -f GeoJSON out.geojson FILE"
        : cell_among(name, "workbook") ? "an XML workbook. Save the sheet as CSV"
                                       : "XML, but not GPX. Convert it to GPX, GeoJSON or CSV";
    return error_set(gpx->reading->error, ERROR_UNREADABLE,
                     "The file, with its root <%.*s>, is %s.", CELL_SHOWN(name), remedy);
}

static bool start_point(Gpx *gpx, const char **attributes) {
    gpx->point = (Point){NAN, NAN};
    gpx->point_depth = gpx->depth;
    gpx->texts[TEXT_TIME].size = 0;
    for (; attributes[0]; attributes += 2) {
        int axis = cell_index(cell_of(attributes[0]), "lon lat");
        Cell text = cell_of(attributes[1]);
        /* Devices set to some languages write a decimal comma. */
        NumberFormat decimal = {strchr(attributes[1], ',') ? MARK_COMMA : MARK_POINT, true};
        if (axis >= 0 &&
            number_read(&decimal, text, true, axis ? &gpx->point.y : &gpx->point.x) > VALUE_MISSING)
            return error_set(
                gpx->reading->error, ERROR_UNREADABLE,
                "Line %lu of the GPX has %s=\"%.*s\", which must be a number of degrees.",
                line_number(gpx), attributes[0], CELL_SHOWN(text));
    }
    return true;
}

/* Only the elements at their places in the schema count, so extensions add nothing. */
static bool start_element(Gpx *gpx, Cell name, const char **attributes) {
    Reading *reading = gpx->reading;
    gpx->collecting = TEXT_NONE;
    if (++gpx->depth > LIMIT_NESTING)
        return error_set(reading->error, ERROR_TOO_LARGE,
                         "The XML is nested deeper than the limit of %d levels.", LIMIT_NESTING);
    if (gpx->depth == 1)
        return check_root(gpx, name);
    if (gpx->depth == 2) {
        reading->report.skipped[SKIP_NOT_A_LINE] += cell_among(name, "wpt");
        gpx->in_line = cell_among(name, "trk rte");
        gpx->texts[TEXT_NAME].size = gpx->texts[TEXT_TYPE].size = 0;
        return !gpx->in_line || builder_open_line(&reading->builder, &gpx->line, reading->error);
    }
    if (!gpx->in_line)
        return true;
    if (gpx->point_depth) {
        if (gpx->depth == gpx->point_depth + 1 && cell_among(name, "time"))
            gpx->collecting = TEXT_TIME;
    } else if (gpx->depth == 3 + gpx->in_segment && cell_among(name, "trkpt rtept")) {
        return start_point(gpx, attributes);
    } else if (gpx->depth == 3) {
        gpx->in_segment = cell_among(name, "trkseg");
        gpx->collecting = (TextKind)(TEXT_NAME + cell_index(name, "name type"));
    }
    gpx->texts[gpx->collecting].size = 0;
    return true;
}

static bool end_point(Gpx *gpx) {
    Reading *reading = gpx->reading;
    Cell time = text_of(gpx, TEXT_TIME);
    Moment moment = {.day_first = NAN};
    gpx->point_depth = 0;
    bool bad = time.size && (!moment_parse(time, &moment) || moment.year_last || !moment.has_date);
    if (bad && reading->settings.gap > 0)
        return error_set(reading->error, ERROR_UNREADABLE,
                         "Line %lu of the GPX has the time \"%.*s\", which must be ISO 8601.",
                         line_number(gpx), CELL_SHOWN(time));
    gpx->bad_times += bad;
    return reading_add_timed(reading, gpx->line, gpx->point, bad ? NAN : moment.day_first);
}

/* The options id and group choose between a track's name and its type. */
static Cell chosen_text(const Gpx *gpx, const char *option) {
    return text_of(gpx, (TextKind)(TEXT_NAME + cell_index(cell_of(option), "name type")));
}

static bool keep_texts(Gpx *gpx) {
    Reading *reading = gpx->reading;
    Kept *kept = &reading->builder.kept;
    bool all = reading->settings.keep_all;
    const char *list = all ? "name,type" : reading->options->keep;
    for (Cell name; kept_next_name(&list, &name);) {
        int index = cell_index(name, "name type");
        uint32_t column;
        if (!kept_find_column(kept, cell_of(index ? "type" : "name"), all, &column,
                              reading->error) ||
            !kept_set(kept, column, gpx->line, text_of(gpx, (TextKind)(TEXT_NAME + index)),
                      reading->error))
            return false;
    }
    return true;
}

static bool end_element(Gpx *gpx) {
    Reading *reading = gpx->reading;
    Builder *builder = &reading->builder;
    const ReadOptions *options = reading->options;
    int depth = gpx->depth--;
    gpx->collecting = TEXT_NONE;
    if (depth == gpx->point_depth)
        return end_point(gpx);
    if (depth == 3 && gpx->in_segment) {
        gpx->in_segment = false;
        return builder_break(builder, gpx->line, reading->error);
    }
    if (depth != 2 || !gpx->in_line)
        return true;
    return keep_texts(gpx) &&
           builder_close_line(builder, chosen_text(gpx, options->id ? options->id : "name"),
                              builder->pending_count, reading->error) &&
           (!options->group || builder_set_group(builder, gpx->line,
                                                 chosen_text(gpx, options->group), reading->error));
}

static void on_start(void *context, const char *name, const char **attributes) {
    Gpx *gpx = context;
    gpx->idle = 0;
    Cell own = gpx_names_enter(&gpx->names, gpx->depth + 1, name, attributes);
    stop_unless(gpx, gpx->failed || start_element(gpx, own, attributes));
}

static void on_end(void *context, const char *name) {
    (void)name;
    Gpx *gpx = context;
    gpx->idle = 0;
    stop_unless(gpx, gpx->failed || end_element(gpx));
}

static void on_text(void *context, const char *text, int size) {
    Gpx *gpx = context;
    if (gpx->collecting && !gpx->failed)
        stop_unless(gpx, bytes_append(&gpx->texts[gpx->collecting], text, (size_t)size) ||
                             error_memory(gpx->reading->error));
}

/* GPX needs no definitions, and entities and default attributes can both multiply the input. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_definitions) {
    (void)name, (void)system_id, (void)public_id;
    Gpx *gpx = context;
    stop_unless(gpx, !has_definitions ||
                         error_set(gpx->reading->error, ERROR_UNREADABLE,
                                   "The XML has a DOCTYPE that can define entities, which are "
                                   "never expanded or fetched. Remove the DOCTYPE."));
}

static bool refuse_syntax(const Gpx *gpx, bool at_end) {
    Error *error = gpx->reading->error;
    enum XML_Error code = XML_GetErrorCode(gpx->parser);
    if (gpx->failed)
        return false;
    if (xml_over_limit)
        return error_set(error, ERROR_TOO_LARGE,
                         "The XML has more different names than fit in the limit of %d MB.",
                         LIMIT_XML_MEMORY >> 20);
    if (code == XML_ERROR_NO_MEMORY)
        return error_memory(error);
    if (at_end && (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                   code == XML_ERROR_UNCLOSED_CDATA_SECTION))
        return error_set(error, ERROR_UNREADABLE,
                         "The XML is cut short. Send the whole file again.");
    return error_set(
        error, ERROR_UNREADABLE,
        "The XML is malformed in line %lu: %s. If the file is a table, pass format=csv.",
        line_number(gpx), XML_ErrorString(code));
}

static bool parse(Gpx *gpx) {
    Input *input = &gpx->reading->input;
    Error *error = gpx->reading->error;
    XML_SetUserData(gpx->parser, gpx);
    XML_SetElementHandler(gpx->parser, on_start, on_end);
    XML_SetCharacterDataHandler(gpx->parser, on_text);
    XML_SetStartDoctypeDeclHandler(gpx->parser, on_doctype);
    /* XML allows no blank before its declaration, but people leave some. */
    input_consume(
        input, (size_t)(cell_trim((Cell){input->text, (uint32_t)input->size}).text - input->text));
    do {
        /* Pieces that grow with a long token keep its cost linear. */
        size_t room = LIMIT_TOKEN_BYTES - gpx->idle;
        if (!input_fill(input, 1 + (gpx->idle < room ? gpx->idle : room), error))
            return false;
        gpx->idle += input->size;
        if (XML_Parse(gpx->parser, input->text, (int)input->size, input->ended) != XML_STATUS_OK)
            return refuse_syntax(gpx, input->ended);
        input_consume(input, input->size);
        if (gpx->idle > LIMIT_TOKEN_BYTES)
            return error_set(error, ERROR_TOO_LARGE,
                             "A tag, text or comment in the XML is longer than the limit of %d MB.",
                             LIMIT_TOKEN_BYTES >> 20);
    } while (!input->ended);
    return true;
}

static bool check_options(Reading *reading) {
    const char *id = reading->options->id, *group = reading->options->group;
    if (id && !cell_among(cell_of(id), "name type none"))
        return error_set(reading->error, ERROR_PARAMETER, "In GPX, id must be name, type or none.");
    if (group && !cell_among(cell_of(group), "name type"))
        return error_set(reading->error, ERROR_PARAMETER, "In GPX, group must be name or type.");
    const char *list = reading->settings.keep_all ? NULL : reading->options->keep;
    for (Cell name; kept_next_name(&list, &name);)
        if (!cell_among(name, "name type"))
            return error_set(reading->error, ERROR_PARAMETER,
                             "In GPX, keep must be all, or a list of name and type.");
    return reading_forbid(reading, "separator decimal header layout x y time geometry", "GPX");
}

bool gpx_read(Reading *reading) {
    static const XML_Memory_Handling_Suite memory = {xml_allocate, xml_resize, xml_free};
    if (!check_options(reading))
        return false;
    report_choice(&reading->report, "format", "gpx");
    report_choice(&reading->report, "layout", "tracks");
    reading->traits.degrees = DEGREES_YES;
    reading->traits.times_are_unix = reading->traits.lists_lines = true;
    reading->builder.kept.decimal.mark = MARK_POINT;
    xml_over_limit = false;
    /* The input is decoded already, whatever its declaration says. */
    Gpx gpx = {reading, .parser = XML_ParserCreate_MM("UTF-8", &memory, NULL)};
    bool ok = gpx.parser ? parse(&gpx) : error_memory(reading->error);
    XML_ParserFree(gpx.parser);
    for (int kind = 0; kind < TEXT_KINDS; kind++)
        bytes_clear(&gpx.texts[kind]);
    if (gpx.bad_times)
        report_warn(&reading->report,
                    "%" PRIu64
                    " points have a time that is not ISO 8601, and are kept without one.",
                    gpx.bad_times);
    return ok &&
           (reading->builder.pending_count ||
            error_set(reading->error, ERROR_UNREADABLE,
                      "The GPX file has no track or route. Waypoints are not joined into lines."));
}
