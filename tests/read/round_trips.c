/* Seeded random lines, written out in many ways, must be read back as they were. */
#include "tests/read/cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Every line has a point at each step, so the same lines fit long and wide tables. */
typedef struct {
    uint64_t seed;
    int lines, steps;
    double *x, *y; /* by line, then by step */
} Truth;

/* How a table is saved. */
typedef struct {
    char separator;
    bool comma, quote_all, padded;
    const char *line_end, *time_format;
} Dialect;

enum { FIRST_TIME = 1704067200, TIME_STEP = 13 * 86400 + 61 };

static int pick(Truth *truth, int count) {
    return (int)(support_random(&truth->seed) * count);
}

static Truth make_truth(uint64_t seed, int lines, int steps) {
    Truth truth = {seed, lines, steps, NULL, NULL};
    size_t count = (size_t)truth.lines * truth.steps;
    truth.x = support_alloc(count, sizeof(double));
    truth.y = support_alloc(count, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        truth.x[i] = support_random(&truth.seed) * 360 - 180;
        truth.y[i] = support_random(&truth.seed) * 180 - 90;
    }
    return truth;
}

typedef struct {
    char text[48];
} Text;

static Text id_of(int line) {
    static const char *const starts[] = {"v",  "00",  "a, b;", "say \"",    "\u00e9\u20ac",
                                         "=A", "<&>", "NaN ",  "two\nrows "};
    Text id;
    snprintf(id.text, sizeof id.text, "%s%d", starts[line % 9], line);
    return id;
}

/* Writes the text with each of the characters in `special` replaced. */
static void put_escaped(Bytes *file, const char *text, const char *special,
                        const char *const *replacements) {
    for (; *text; text++) {
        const char *found = strchr(special, *text);
        if (found)
            bytes_text(file, replacements[found - special]);
        else
            bytes_append(file, text, 1);
    }
}

static void put_cell(Bytes *file, const Dialect *dialect, const char *text, bool last) {
    const char *quote =
        dialect->quote_all || strchr(text, dialect->separator) || strpbrk(text, "\"\n") ? "\"" : "";
    const char *pad = dialect->padded ? "  " : "";
    bytes_format(file, "%s%s", pad, quote);
    put_escaped(file, text, "\"", (const char *const[]){"\"\""});
    bytes_format(file, "%s%s%s", quote, pad,
                 last ? dialect->line_end : (char[]){dialect->separator, 0});
}

static void put_number(Bytes *file, const Dialect *dialect, double value, bool last) {
    char text[32];
    snprintf(text, sizeof text, "%.17g", value);
    if (dialect->comma && strchr(text, '.'))
        *strchr(text, '.') = ',';
    put_cell(file, dialect, text, last);
}

static void put_time(Bytes *file, const Dialect *dialect, int step, bool last) {
    char text[48];
    struct tm date;
    time_t seconds = FIRST_TIME + (time_t)step * TIME_STEP;
    gmtime_r(&seconds, &date);
    size_t (*const write_time)(char *, size_t, const char *, const struct tm *) = strftime;
    if (dialect->time_format)
        write_time(text, sizeof text, dialect->time_format, &date);
    else
        snprintf(text, sizeof text, "%lld000", (long long)seconds);
    put_cell(file, dialect, text, last);
}

static Dialect begin_table(Truth *truth, Bytes *file) {
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    static const char *const times[] = {"%FT%TZ", "%d/%m/%Y %T", "%m/%d/%Y %I:%M:%S %p",
                                        "%d %b %Y %T", NULL};
    Dialect dialect = {.separator = ",;\t|"[pick(truth, 4)]};
    dialect.comma = pick(truth, 2);
    dialect.quote_all = pick(truth, 2);
    dialect.padded = pick(truth, 2);
    dialect.line_end = ends[pick(truth, 3)];
    dialect.time_format = times[pick(truth, 5)];
    if (pick(truth, 3) == 0)
        bytes_format(file, "Export of May%s%s", dialect.line_end, dialect.line_end);
    return dialect;
}

/* The first rows name the lines in order. The rest are shuffled. */
static void write_long(Truth *truth, Bytes *file) {
    Dialect dialect = begin_table(truth, file);
    static const char *const names[][4] = {{"id", "time", "lon", "lat"},
                                           {"TRACK_ID", "Time Stamp", "LONGITUDE", "LATITUDE"}};
    for (int i = 0, style = pick(truth, 2); i < 4; i++)
        put_cell(file, &dialect, names[style][i], i == 3);
    int count = truth->lines * truth->steps, *order = support_alloc((size_t)count, sizeof(int));
    for (int i = 0; i < count; i++) {
        int other = i < truth->lines ? i : truth->lines + pick(truth, i + 1 - truth->lines);
        order[i] = order[other];
        order[other] = i;
    }
    for (int i = 0; i < count; i++) {
        int line = order[i] % truth->lines, step = truth->steps - 1 - order[i] / truth->lines;
        put_cell(file, &dialect, id_of(line).text, false);
        put_time(file, &dialect, step, false);
        put_number(file, &dialect, truth->x[line * truth->steps + step], false);
        put_number(file, &dialect, truth->y[line * truth->steps + step], true);
    }
    free(order);
}

static void write_columns(Truth *truth, Bytes *file) {
    Dialect dialect = begin_table(truth, file);
    for (int line = -1; line < truth->lines; line++)
        put_cell(file, &dialect, line < 0 ? "Date" : id_of(line).text, line + 1 == truth->lines);
    for (int step = truth->steps; step-- > 0;) {
        put_time(file, &dialect, step, false);
        for (int line = 0; line < truth->lines; line++)
            put_number(file, &dialect, truth->y[line * truth->steps + step],
                       line + 1 == truth->lines);
    }
}

static void write_rows(Truth *truth, Bytes *file) {
    Dialect dialect = begin_table(truth, file);
    dialect.time_format = dialect.time_format ? dialect.time_format : "%F %T";
    put_cell(file, &dialect, "name", false);
    for (int step = 0; step < truth->steps; step++)
        put_time(file, &dialect, step, step + 1 == truth->steps);
    for (int i = 0; i < truth->lines * truth->steps; i++) {
        if (i % truth->steps == 0)
            put_cell(file, &dialect, id_of(i / truth->steps).text, false);
        put_number(file, &dialect, truth->y[i], (i + 1) % truth->steps == 0);
    }
}

static void put_points(const Truth *truth, int line, const char *const around[4], Bytes *file) {
    for (int i = line * truth->steps; i < (line + 1) * truth->steps; i++)
        bytes_format(file, "%s%s%.17g%s%.17g%s", i % truth->steps ? around[3] : "", around[0],
                     truth->x[i], around[1], truth->y[i], around[2]);
}

static void write_wkt(Truth *truth, Bytes *file) {
    Dialect dialect = begin_table(truth, file);
    put_cell(file, &dialect, "id", false);
    put_cell(file, &dialect, "shape", true);
    for (int line = 0; line < truth->lines; line++) {
        Bytes wkt = cases_text("LINESTRING (");
        put_points(truth, line, (const char *const[]){"", " ", "", ", "}, &wkt);
        bytes_text(&wkt, ")");
        put_cell(file, &dialect, id_of(line).text, false);
        put_cell(file, &dialect, wkt.data, true);
        bytes_clear(&wkt);
    }
}

static void write_geojson(Truth *truth, Bytes *file) {
    bool collected = pick(truth, 2);
    bytes_text(file, collected ? "{\"type\": \"FeatureCollection\", \"features\": [" : "");
    for (int line = 0; line < truth->lines; line++) {
        bytes_format(file, "%s{\"geometry\": {\"coordinates\": [", line && collected ? "," : "");
        put_points(truth, line, (const char *const[]){"[", ", ", "]", ","}, file);
        bytes_text(file, "], \"type\": \"LineString\"}, \"type\": \"Feature\", \"id\": \"");
        put_escaped(file, id_of(line).text, "\"\n", (const char *const[]){"\\\"", "\\n"});
        bytes_text(file, "\"}\r\n");
    }
    bytes_text(file, collected ? "]}" : "");
}

static void write_gpx(Truth *truth, Bytes *file) {
    bytes_text(file, "<gpx>");
    for (int line = 0; line < truth->lines; line++) {
        bytes_text(file, "<trk><name>");
        put_escaped(file, id_of(line).text, "<&", (const char *const[]){"&lt;", "&amp;"});
        bytes_text(file, "</name><trkseg>");
        put_points(truth, line, (const char *const[]){"<trkpt lon='", "' lat='", "'/>", "\n"},
                   file);
        bytes_text(file, "</trkseg></trk>");
    }
    bytes_text(file, "</gpx>");
}

static void expect_truth(const Truth *truth, const Content *content, bool timed) {
    const Lines *lines = &content->lines;
    assert_int_equal(content->summary.kind, timed ? KIND_SERIES : KIND_GEOGRAPHIC);
    assert_int_equal(lines->count, truth->lines);
    assert_int_equal(lines->part_count, truth->lines);
    assert_int_equal(lines->point_count, truth->lines * truth->steps);
    for (int line = 0; line < truth->lines; line++) {
        assert_string_equal(names_at(&content->ids, (uint32_t)line), id_of(line).text);
        assert_int_equal(lines->first_point[line], line * truth->steps);
    }
    for (int i = 0; i < truth->lines * truth->steps; i++) {
        double x = timed ? FIRST_TIME + (double)(i % truth->steps) * TIME_STEP : truth->x[i];
        assert_that(lines->x[i] == x && lines->y[i] == truth->y[i], "point %d differs", i);
    }
}

static void round_trip(Truth truth, void (*write)(Truth *, Bytes *)) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-8",
                                            "WINDOWS-1252"};
    int encoding = pick(&truth, 5);
    Bytes file = cases_text(encoding < 3 ? "\ufeff" : "");
    write(&truth, &file);
    cases_encode(&file, encodings[encoding]);
    if (pick(&truth, 4) == 0)
        cases_gzip(&file);
    Content content = cases_read("", &file), again;
    expect_truth(&truth, &content, write == write_columns || write == write_rows);
    Error error;
    assert_ok(rules_read_in_pieces(file.data, file.size, 1 + (size_t)pick(&truth, 5000),
                                   &(ReadOptions){0}, &again, &error),
              error);
    assert_true(rules_same_lines(&content, &again));
    assert_string_equal(content.summary.report, again.summary.report);
    content_clear(&content);
    content_clear(&again);
    bytes_clear(&file);
    free(truth.x);
    free(truth.y);
}

static void (*const WRITERS[])(Truth *, Bytes *) = {write_long, write_columns, write_rows,
                                                    write_wkt,  write_geojson, write_gpx};

static void small_files_in_every_form(void **state) {
    (void)state;
    for (int seed = 0; seed < 900; seed++)
        round_trip(make_truth((uint64_t)seed, 2 + seed % 13, 3 + seed % 11), WRITERS[seed % 6]);
}

/* These pass the preview, and fill several blocks of text and of points. */
static void large_files_in_every_form(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++)
        round_trip(make_truth(seed, 250, 160), WRITERS[seed]);
}

int test_round_trips(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_files_in_every_form),
        cmocka_unit_test(large_files_in_every_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
