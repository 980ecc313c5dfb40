#include "server/routes/geojson.h"

#include "engine/geometry/longitude.h"
#include "server/routes/document.h"

/* The type comes before the coordinates, so a line is walked twice: first only to count its lists
 * of positions, with `body` NULL. */
typedef struct {
    Bytes *body;
    uint32_t lists;
    bool is_open; /* a list has begun, and ends at `at` */
    Point at;
    const double *times; /* or NULL. With them it writes each position's time in its place */
    double at_time;
} Writer;

static void write_text(const Writer *writer, const char *text) {
    if (writer->body)
        bytes_text(writer->body, text);
}

static void write_position(const Writer *writer, Point point, double time) {
    char x[DOCUMENT_NUMBER_SIZE], y[DOCUMENT_NUMBER_SIZE];
    if (writer->times)
        bytes_text(writer->body, isfinite(time) ? document_number(time, x) : "null");
    else if (writer->body)
        bytes_format(writer->body, "[%s,%s]", document_number(point.x, x),
                     document_number(point.y, y));
}

/* A list begins with its first step, so none is left with one position. */
static void step_to(Writer *writer, Point point, double time) {
    if (!writer->is_open) {
        write_text(writer, writer->lists++ ? ",[" : "[");
        write_position(writer, writer->at, writer->at_time);
        writer->is_open = true;
    }
    write_text(writer, ",");
    write_position(writer, point, time);
    writer->at = point;
    writer->at_time = time;
}

static void end_list(Writer *writer) {
    write_text(writer, writer->is_open ? "]" : "");
    writer->is_open = false;
}

/* Steps to `turn` degrees east of `to`, with a cut where that passes the antimeridian (section
 * 3.1.9). Returns how far east of `to` the writer is left: -180 may be written as 180. */
static double step_on_map(Writer *writer, Point to, double time, double turn) {
    Point from = writer->at;
    double x = to.x + turn;
    if (fabs(x) > 180) {
        double edge = copysign(180, x);
        double y = from.y + (to.y - from.y) * (edge - from.x) / (x - from.x);
        if (from.x != edge)
            step_to(writer, (Point){edge, y},
                    writer->at_time + (time - writer->at_time) * (edge - from.x) / (x - from.x));
        end_list(writer);
        writer->at = (Point){-edge, y};
        turn -= 2 * edge;
    }
    step_to(writer, (Point){to.x + turn, to.y}, time);
    return turn;
}

static void write_part(Writer *writer, const Lines *lines, uint32_t part, bool is_map) {
    uint32_t first = lines->first_point[part], end = lines->first_point[part + 1];
    const double *x = lines->x, *y = lines->y;
    writer->at = (Point){is_map ? longitude_wrap(x[first]) : x[first], y[first]};
    writer->at_time = writer->times ? writer->times[first] : NAN;
    if (end - first == 1)
        step_to(writer, writer->at, writer->at_time);
    double turn = 0;
    for (uint32_t i = first + 1; i < end; i++) {
        double time = writer->times ? writer->times[i] : NAN;
        if (is_map)
            turn = step_on_map(writer, (Point){longitude_wrap(x[i]), y[i]}, time,
                               turn + longitude_turn(lines, part, i));
        else
            step_to(writer, (Point){x[i], y[i]}, time);
    }
    end_list(writer);
}

/* Returns the number of lists. */
static uint32_t write_parts(Bytes *body, const Content *content, const double *times,
                            uint32_t line) {
    const Lines *lines = &content->lines;
    Writer writer = {.body = body, .times = times};
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++)
        write_part(&writer, lines, part, content->summary.kind == KIND_GEOGRAPHIC);
    return writer.lists;
}

void geojson_write_geometry(Bytes *body, const Content *content, uint32_t line) {
    bool several = write_parts(NULL, content, NULL, line) > 1;
    bytes_text(body, several ? "{\"type\":\"MultiLineString\",\"coordinates\":["
                             : "{\"type\":\"LineString\",\"coordinates\":");
    write_parts(body, content, NULL, line);
    bytes_text(body, several ? "]}" : "}");
}

void geojson_write_times(Bytes *body, const Content *content, uint32_t line) {
    const double *times = content_times(content);
    if (!times) {
        bytes_text(body, "null");
        return;
    }
    bool several = write_parts(NULL, content, NULL, line) > 1;
    bytes_text(body, several ? "[" : "");
    write_parts(body, content, times, line);
    bytes_text(body, several ? "]" : "");
}
