/* Writes a sample one line at a time, so memory does not grow with the number of lines. */
#include "server/sample/sample.h"

#include "engine/base/random.h"
#include "server/sample/fleet.h"
#include "server/sample/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ID_BYTES = 32, DATE_BYTES = 24, ROW_BYTES = 80, DAY = 86400 };

static const time_t NEW_YEAR = 1704067200; /* 2024-01-01 */
static const double YEAR_9999 = 253370764800;

typedef struct {
    const char *name, *header;
    Shape *shape; /* NULL for the fleet */
    uint32_t lines, points;
    bool dated; /* x is written as a date */
} Sample;

static const Sample SAMPLES[] = {
    {"lanes", "id,lon,lat\n", sample_lane, 10000, 100, false},
    {"seasons", "id,date,value\n", sample_season, 2000, 52, true},
};
static const Sample FLEET = {"fleet", "host,time,cpu,role,rack\n", NULL, 300, 300, true};

typedef struct {
    const Sample *sample;
    uint32_t line_count, point_count, next_line;
    uint64_t seed, random;
    int64_t start; /* the time of the first point */
    Point *points;
    char (*dates)[DATE_BYTES];
    char *text; /* the rows of one line */
    size_t size, sent;
} Stream;

const char *sample_name(size_t index) {
    return index < sizeof SAMPLES / sizeof *SAMPLES ? SAMPLES[index].name : NULL;
}

/* Three decimals, and at most three digits before them. Ten times as fast as printf. */
static char *write_number(char *out, double value) {
    unsigned thousandths = (unsigned)((value < 0 ? -value : value) * 1000 + 0.5);
    *out = '-';
    out += value < 0 && thousandths;
    *out = (char)('0' + thousandths / 100000);
    out += thousandths >= 100000;
    *out = (char)('0' + thousandths / 10000 % 10);
    out += thousandths >= 10000;
    *out++ = (char)('0' + thousandths / 1000 % 10);
    *out++ = '.';
    *out++ = (char)('0' + thousandths / 100 % 10);
    *out++ = (char)('0' + thousandths / 10 % 10);
    *out++ = (char)('0' + thousandths % 10);
    return out;
}

static void write_line(Stream *stream) {
    uint32_t line = stream->next_line++;
    const char *family =
        stream->sample->shape(line, &stream->random, stream->points, stream->point_count);
    char id[ID_BYTES] = {0}, *out = stream->text;
    int id_size = snprintf(id, sizeof id, "%s-%u,", family, line + 1);
    for (uint32_t i = 0; i < stream->point_count; i++) {
        memcpy(out, id, sizeof id);
        out += id_size;
        out =
            stream->dates ? stpcpy(out, stream->dates[i]) : write_number(out, stream->points[i].x);
        *out++ = ',';
        out = write_number(out, stream->points[i].y);
        *out++ = '\n';
    }
    stream->size = (size_t)(out - stream->text);
    stream->sent = 0;
}

static void write_host(Stream *stream) {
    uint32_t host = stream->next_line++;
    char id[ID_BYTES], attributes[ID_BYTES], *out = stream->text;
    snprintf(id, sizeof id, "%s-%u,", fleet_role(host), host + 1);
    snprintf(attributes, sizeof attributes, ",%s,r%02u\n", fleet_role(host), fleet_rack(host));
    for (uint32_t i = 0; i < stream->point_count; i++) {
        int64_t time = stream->start + (int64_t)i * FLEET_STEP;
        out = stpcpy(stpcpy(out, id), stream->dates[i]);
        *out++ = ',';
        out = stpcpy(write_number(out, fleet_load(stream->seed, host, time)), attributes);
    }
    stream->size = (size_t)(out - stream->text);
    stream->sent = 0;
}

static ssize_t read_stream(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    Stream *stream = context;
    size_t given = 0;
    while (given < size &&
           (stream->sent < stream->size || stream->next_line < stream->line_count)) {
        if (stream->sent == stream->size)
            (stream->sample == &FLEET ? write_host : write_line)(stream);
        size_t left = stream->size - stream->sent, part = left < size - given ? left : size - given;
        memcpy((char *)buffer + given, stream->text + stream->sent, part);
        stream->sent += part;
        given += part;
    }
    return (ssize_t)given;
}

/* The fleet's steps, or even ones through a year: whole days where the points are few enough. */
static void write_dates(Stream *stream) {
    bool fleet = stream->sample == &FLEET, daily = !fleet && stream->point_count <= 364;
    for (uint32_t i = 0; i < stream->point_count; i++) {
        time_t time = stream->start + (fleet ? (time_t)i * FLEET_STEP
                                             : (time_t)i * 364 * DAY / stream->point_count);
        struct tm date;
        gmtime_r(&time, &date);
        strftime(stream->dates[i], DATE_BYTES, daily ? "%Y-%m-%d" : "%Y-%m-%dT%H:%M:%SZ", &date);
    }
}

static const Sample *choose(const SampleOptions *options, Error *error) {
    if (options->lines > SAMPLE_MAX_LINES) {
        error_set(error, ERROR_PARAMETER, "lines must be at most %d.", SAMPLE_MAX_LINES);
        return NULL;
    }
    if (options->points > SAMPLE_MAX_POINTS) {
        error_set(error, ERROR_PARAMETER, "points must be at most %d.", SAMPLE_MAX_POINTS);
        return NULL;
    }
    for (size_t i = 0; sample_name(i); i++)
        if (strcmp(options->name, SAMPLES[i].name) == 0)
            return &SAMPLES[i];
    if (strcmp(options->name, FLEET.name) == 0)
        return &FLEET;
    error_set(error, ERROR_PARAMETER, "There is no sample \"%s\": choose lanes, seasons or fleet.",
              options->name);
    return NULL;
}

/* Sets the time of the first point, and the number of points where the range has both ends. */
static bool settle_times(const SampleOptions *options, SampleRange range, int64_t *start,
                         uint32_t *points, Error *error) {
    if (strcmp(options->name, FLEET.name) != 0)
        return error_set(error, ERROR_PARAMETER, "from and to apply only to the sample fleet.");
    double first = ceil(range.from / FLEET_STEP), last = floor(range.to / FLEET_STEP);
    if (!range.has_from)
        first = last - (*points - 1);
    else if (!range.has_to)
        last = first + (*points - 1);
    else if (options->points)
        return error_set(error, ERROR_PARAMETER, "Give at most two of from, to and points.");
    if (!(first >= 0 && last * FLEET_STEP < YEAR_9999))
        return error_set(error, ERROR_PARAMETER, "The times must lie between 1970 and 9998.");
    if (last < first || last - first >= SAMPLE_MAX_POINTS)
        return error_set(error, ERROR_PARAMETER,
                         "from and to must span 1 to %d points, which come every %d seconds.",
                         SAMPLE_MAX_POINTS, FLEET_STEP);
    *start = (int64_t)first * FLEET_STEP;
    *points = (uint32_t)(last - first) + 1;
    return true;
}

bool sample_open(const SampleOptions *options, Source *source, Error *error) {
    return sample_open_range(options, (SampleRange){0}, source, error);
}

bool sample_open_range(const SampleOptions *options, SampleRange range, Source *source,
                       Error *error) {
    *source = (Source){0};
    const Sample *sample = choose(options, error);
    if (!sample)
        return false;
    int64_t start = NEW_YEAR;
    uint32_t points = options->points ? options->points : sample->points;
    if ((range.has_from || range.has_to) && !settle_times(options, range, &start, &points, error))
        return false;
    Stream *stream = calloc(1, sizeof *stream);
    if (!stream)
        return error_memory(error);
    *source = (Source){read_stream, stream};
    stream->sample = sample;
    stream->line_count = options->lines ? options->lines : sample->lines;
    stream->point_count = points;
    stream->start = start;
    uint64_t seed = stream->seed = options->seed;
    stream->random = random_next(&seed);
    stream->points = calloc(stream->point_count, sizeof *stream->points);
    stream->text = calloc(stream->point_count, ROW_BYTES);
    stream->dates = sample->dated ? calloc(stream->point_count, DATE_BYTES) : NULL;
    if (!stream->points || !stream->text || (sample->dated && !stream->dates)) {
        sample_close(source);
        return error_memory(error);
    }
    if (sample->dated)
        write_dates(stream);
    stream->size = (size_t)(stpcpy(stream->text, sample->header) - stream->text);
    return true;
}

void sample_close(Source *source) {
    Stream *stream = source ? source->context : NULL;
    if (!stream)
        return;
    free(stream->points);
    free(stream->dates);
    free(stream->text);
    free(stream);
    *source = (Source){0};
}
