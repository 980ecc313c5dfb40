#include "server/read/stream/decode.h"

#include "server/base/array.h"

#include <errno.h>
#include <stdio.h>

enum { LONGEST_CHARACTER = 4, SPARE_ROOM = 64 };

static bool open_converter(const char *name, iconv_t *converter) {
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:()";
    errno = EINVAL;
    if (!name[0] || name[strspn(name, allowed)] || strlen(name) >= sizeof((Decoder *)0)->name)
        return false;
    /* Python's spellings. */
    static const char *const aliases[] = {"latin1", "utf-8", "utf-16le", "utf-16be"};
    int alias = cell_index(cell_of(name), "latin-1 utf-8-sig utf-16-le utf-16-be");
    *converter = iconv_open("UTF-8", alias < 0 ? name : aliases[alias]);
    return (intptr_t)*converter != -1;
}

static bool refuse_name(const char *name, ErrorKind kind, Error *error) {
    if (errno == ENOMEM)
        return error_memory(error);
    return error_set(error, kind,
                     "The encoding \"%.40s\" is not known. Pass an encoding that iconv names, such "
                     "as utf-8, utf-16, windows-1252 or shift_jis.",
                     name);
}

bool decode_check_name(const char *name, Error *error) {
    iconv_t converter;
    if (!open_converter(name, &converter))
        return refuse_name(name, ERROR_PARAMETER, error);
    iconv_close(converter);
    return true;
}

static const char *take_byte_order_mark(Cell *head) {
    static const struct {
        Cell mark;
        const char *name;
    } marks[] = {{{"\xef\xbb\xbf", 3}, "utf-8"},
                 {{"\xff\xfe\0\0", 4}, "utf-32le"},
                 {{"\0\0\xfe\xff", 4}, "utf-32be"},
                 {{"\xff\xfe", 2}, "utf-16le"},
                 {{"\xfe\xff", 2}, "utf-16be"}};
    for (size_t i = 0; i < ARRAY_COUNT(marks); i++) {
        Cell mark = marks[i].mark;
        if (head->size >= mark.size && memcmp(head->text, mark.text, mark.size) == 0) {
            *head = cell_after(*head, mark.size);
            return marks[i].name;
        }
    }
    return NULL;
}

/* Digits and separators in UTF-16 have a zero in every other byte. */
static const char *guess_utf16(Cell head) {
    uint32_t zeros[2] = {0, 0}, pairs = head.size / 2;
    for (uint32_t i = 0; i < head.size; i++)
        zeros[i % 2] += head.text[i] == 0;
    if (zeros[1] > pairs / 2 && zeros[0] <= pairs / 16)
        return "utf-16le";
    return zeros[0] > pairs / 2 && zeros[1] <= pairs / 16 ? "utf-16be" : NULL;
}

/* The encoding in an XML declaration, or an empty cell. */
static Cell declared_encoding(Cell head) {
    const char *end = cell_drop_prefix(&head, "<?xml") ? memchr(head.text, '>', head.size) : NULL;
    const char *at = end ? memmem(head.text, (size_t)(end - head.text), "encoding", 8) : NULL;
    if (!at)
        return CELL_EMPTY;
    at += 8 + strspn(at + 8, " =\"'");
    Cell name = {at, (uint32_t)strcspn(at, "\"'>")};
    /* Had it really been UTF-16, the declaration would not be legible here. */
    return cell_among(name, "utf-16 utf16 us-ascii") ? CELL_EMPTY : name;
}

bool decode_open(Decoder *decoder, const char *named, Cell *head, Error *error) {
    const char *name = take_byte_order_mark(head), *guessed = guess_utf16(*head);
    if (!name && (!named || (guessed && cell_among(cell_of(named), "utf-16 utf16"))))
        name = guessed;
    Cell chosen = name ? cell_of(name) : named ? cell_of(named) : declared_encoding(*head);
    snprintf(decoder->name, sizeof decoder->name, "%.*s", CELL_SHOWN(chosen));
    for (char *c = decoder->name; *c; c++)
        *c = lower_case(*c);
    if (chosen.size == 0 || cell_among(chosen, "utf-8 utf8 utf-8-sig")) {
        decoder->strict = named != NULL;
        return true;
    }
    decoder->converts = open_converter(decoder->name, &decoder->converter);
    return decoder->converts || refuse_name(decoder->name, ERROR_UNREADABLE, error);
}

static bool refuse_bytes(const char *name, Error *error) {
    return error_set(error, ERROR_UNREADABLE,
                     "The file is cut short, or is not valid %s text. Pass its encoding, as in "
                     "encoding=windows-1252.",
                     name);
}

/* Some converters hold a letter back, in case an accent follows it. */
static bool flush(Decoder *decoder, Bytes *text, Error *error) {
    size_t room = SPARE_ROOM;
    if (!bytes_reserve(text, room))
        return error_memory(error);
    char *to = text->data + text->size;
    bool done = iconv(decoder->converter, NULL, NULL, &to, &room) != (size_t)-1;
    text->size = (size_t)(to - text->data);
    return done || refuse_bytes(decoder->name, error);
}

static bool convert(Decoder *decoder, Cell *raw, bool last, Bytes *text, Error *error) {
    char *from = (char *)raw->text;
    size_t left = raw->size;
    for (bool full = true; full;) {
        size_t room = left * 2 + SPARE_ROOM;
        if (!bytes_reserve(text, room))
            return error_memory(error);
        char *to = text->data + text->size;
        bool stopped = iconv(decoder->converter, &from, &left, &to, &room) == (size_t)-1;
        text->size = (size_t)(to - text->data);
        full = stopped && errno == E2BIG;
        if (stopped && !full && (errno != EINVAL || last))
            return refuse_bytes(decoder->name, error);
    }
    *raw = (Cell){from, (uint32_t)left};
    return !last || flush(decoder, text, error);
}

static void append_windows_1252(Bytes *text, unsigned char byte) {
    /* From 0xa0 on, a byte is its own code point. So are the five that are not assigned. */
    static const uint16_t codes[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    unsigned code = byte < 0xa0 ? codes[byte - 0x80] : byte;
    unsigned char bytes[] = {0xe0 | code >> 12, 0x80 | (code >> 6 & 0x3f), 0x80 | (code & 0x3f)};
    bool two = code < 0x800;
    bytes[1] |= two ? 0xc0 : 0;
    bytes_append(text, bytes + two, sizeof bytes - two);
}

static uint32_t ascii_span(const char *text, uint32_t size) {
    uint32_t span = 0;
    for (uint64_t words[4]; span + sizeof words <= size; span += sizeof words) {
        memcpy(words, text + span, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080)
            break;
    }
    while (span < size && !(text[span] & 0x80))
        span++;
    return span;
}

bool decode_some(Decoder *decoder, Cell *raw, bool last, Bytes *text, Error *error) {
    if (decoder->converts)
        return convert(decoder, raw, last, text, error);
    uint32_t valid = 0;
    while ((valid += ascii_span(raw->text + valid, raw->size - valid)) < raw->size) {
        int length = utf8_length(raw->text + valid, raw->size - valid);
        decoder->any_utf8 |= length > 0;
        valid += (uint32_t)length;
        if (length)
            continue;
        if (!last && raw->size - valid < LONGEST_CHARACTER)
            break;
        if (decoder->strict)
            return refuse_bytes("UTF-8", error);
        decoder->any_legacy = true;
        bytes_append(text, raw->text, valid);
        append_windows_1252(text, (unsigned char)raw->text[valid]);
        *raw = cell_after(*raw, valid + 1);
        valid = 0;
    }
    bytes_append(text, raw->text, valid);
    *raw = cell_after(*raw, valid);
    return !text->failed || error_memory(error);
}

void decode_report(const Decoder *decoder, Report *report) {
    bool legacy = decoder->any_legacy && !decoder->any_utf8;
    report_choice(report, "encoding",
                  decoder->converts ? decoder->name
                  : legacy          ? "windows-1252"
                                    : "utf-8");
    if (decoder->any_legacy)
        report_warn(report,
                    "%s is not UTF-8, and was read as Windows-1252. If names look wrong, pass the "
                    "encoding, as in encoding=windows-1251.",
                    legacy ? "The text" : "Some of the text");
}

void decode_close(Decoder *decoder) {
    if (decoder->converts)
        iconv_close(decoder->converter);
}
