#include "tests/read/cases.h"

#include "server/model/attribute.h"

#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static void describe_number(const char *prefix, double number, Bytes *text) {
    bytes_text(text, prefix);
    if (isnan(number))
        bytes_text(text, "?");
    else
        bytes_format(text, "%.15g", number);
}

static void describe_attributes(const Content *content, uint32_t line, Bytes *text) {
    for (uint32_t i = 0, count = content->attributes.names.count; i < count; i++) {
        Attribute attribute = attribute_kept(content, i);
        double value = attribute.values[line];
        bytes_format(text, "%s%s=", i ? " " : "{", attribute.name);
        if (attribute.type == ATTRIBUTE_TEXT && !isnan(value))
            bytes_format(text, "'%s'", names_at(attribute.texts, (uint32_t)value));
        else
            describe_number(attribute.type == ATTRIBUTE_TIME ? "@" : "", value, text);
        bytes_text(text, i + 1 == count ? "}" : "");
    }
}

static void describe_lines(const Content *content, bool with_kept, Bytes *text) {
    const Lines *lines = &content->lines;
    bytes_text(text,
               content->summary.x_is_time ? "time" : summary_kind_name(content->summary.kind));
    for (uint32_t line = 0; line < lines->count; line++) {
        bytes_format(text, "%s %s", line ? ";" : "", names_at(&content->ids, line));
        if (content->group_of_line)
            bytes_format(text, "(%s)", names_at(&content->groups, content->group_of_line[line]));
        if (with_kept)
            describe_attributes(content, line, text);
        for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
            bytes_text(text, part == lines->first_part[line] ? ":" : " |");
            for (uint32_t i = lines->first_point[part]; i < lines->first_point[part + 1]; i++) {
                bytes_format(text, " %.15g,%.15g", lines->x[i], lines->y[i]);
                if (with_kept && lines->time)
                    describe_number("@", lines->time[i], text);
            }
        }
    }
}

static const char *status_of(ErrorKind kind) {
    return kind == ERROR_PARAMETER    ? "400"
           : kind == ERROR_TOO_LARGE  ? "413"
           : kind == ERROR_UNREADABLE ? "422"
                                      : "500";
}

static bool passes(const Case *row, bool with_kept, size_t size, size_t piece) {
    char query[256];
    snprintf(query, sizeof query, "%s", row->query);
    ReadOptions options = rules_parse_options(query);
    Content content;
    Error error;
    Bytes got = {0};
    bool ok = rules_read_in_pieces(row->file, size, piece, &options, &content, &error), right;
    if (ok) {
        const char *broken = rules_check_content(&content);
        assert_that(!broken, "broken rule: %s", broken);
        describe_lines(&content, with_kept, &got);
        right = strcmp(got.data, row->result) == 0 && strstr(content.summary.report, row->said);
    } else {
        bytes_format(&got, "%s %s", status_of(error.kind), error.message);
        right = strncmp(got.data, row->result, 4) == 0 && strstr(got.data, row->result + 4) &&
                !content.lines.x && !content.summary.report;
    }
    if (!right)
        fprintf(stderr, "\n?%s\n%.400s\n  expected %.400s %s\n  got      %.400s %s\n", row->query,
                row->file, row->result, row->said, got.data, ok ? content.summary.report : "");
    bytes_clear(&got);
    content_clear(&content);
    return right;
}

static void check(const Case *cases, size_t count, bool with_kept) {
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        size_t size = strlen(cases[i].file);
        failed +=
            !passes(&cases[i], with_kept, size, SIZE_MAX) || !passes(&cases[i], with_kept, size, 1);
    }
    assert_that(failed == 0, "%zu of %zu cases failed", failed, count);
}

void cases_check(const Case *cases, size_t count) {
    check(cases, count, false);
}

void cases_check_kept(const Case *cases, size_t count) {
    check(cases, count, true);
}

void cases_check_bytes(const char *query, Bytes *file, const char *result, const char *said) {
    bool right = passes(&(Case){query, file->data, result, said}, false, file->size, 4099);
    bytes_clear(file);
    assert_that(right, "expected %s", result);
}

Content cases_read(const char *query, const Bytes *file) {
    char copy[256];
    snprintf(copy, sizeof copy, "%s", query);
    ReadOptions options = rules_parse_options(copy);
    Content content;
    Error error;
    assert_that(read_bytes(file->data, file->size, &options, &content, &(Job){0}, &error),
                "%s\n%.300s", error.message, file->data);
    const char *broken = rules_check_content(&content);
    assert_that(!broken, "broken rule: %s\n%.300s", broken, file->data);
    return content;
}

void cases_gzip(Bytes *file) {
    Bytes packed = {0};
    z_stream stream = {.next_in = (Bytef *)file->data, .avail_in = (uInt)file->size};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, file->size);
    assert_that(bytes_reserve(&packed, stream.avail_out), "out of memory");
    stream.next_out = (Bytef *)packed.data;
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    packed.size = stream.total_out;
    deflateEnd(&stream);
    bytes_clear(file);
    *file = packed;
}

void cases_encode(Bytes *file, const char *encoding) {
    Bytes encoded = {0};
    size_t left = file->size, room = 4 * left + 4;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_that((intptr_t)converter != -1 && bytes_reserve(&encoded, room), "no %s", encoding);
    char *from = file->data, *to = encoded.data;
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    *to = '\0';
    encoded.size = (size_t)(to - encoded.data);
    iconv_close(converter);
    bytes_clear(file);
    *file = encoded;
}

Bytes cases_text(const char *text) {
    Bytes file = {0};
    bytes_text(&file, text);
    return file;
}

void cases_repeat(Bytes *file, const char *text, size_t times) {
    while (times--)
        bytes_text(file, text);
}
