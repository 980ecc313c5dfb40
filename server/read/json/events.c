#include "server/read/json/events.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <inttypes.h>
#include <setjmp.h>
#include <stdlib.h>
#include <yajl/yajl_parse.h>

typedef struct {
    Input *input;
    EventHandler handler;
    void *context;
    Error *error;
    yajl_handle yajl;
    int depth;
    bool stopped;     /* by the handler or a limit, with the Error filled */
    bool any_event;   /* in the piece being parsed */
    size_t event_end; /* in that piece, of the last event */
    size_t idle;      /* bytes since the last event */
    bool in_string;
    uint64_t offset; /* of the window, in the text */
    /* yajl uses memory without checking that it got any. So a failure leaves it by a long jump,
     * and its few blocks are freed from this list. */
    void *blocks[16];
    jmp_buf out_of_memory;
} Parser;

static void **find_block(Parser *parser, const void *block) {
    size_t i = 0;
    while (i + 1 < ARRAY_COUNT(parser->blocks) && parser->blocks[i] != block)
        i++;
    return &parser->blocks[i];
}

static void *resize_block(void *context, void *block, size_t size) {
    Parser *parser = context;
    void **slot = find_block(parser, block);
    void *resized = *slot == block ? realloc(block, size) : NULL;
    if (!resized)
        longjmp(parser->out_of_memory, 1);
    return *slot = resized;
}

static void *new_block(void *context, size_t size) {
    return resize_block(context, NULL, size);
}

static void free_block(void *context, void *block) {
    if (block)
        *find_block(context, block) = NULL;
    free(block);
}

static inline int emit(Parser *parser, Event event, const void *text, size_t size) {
    parser->any_event = true;
    parser->event_end = yajl_get_bytes_consumed(parser->yajl);
    parser->stopped = !parser->handler(parser->context, event, (Cell){text, (uint32_t)size});
    return !parser->stopped;
}

static int open_level(Parser *parser, Event event) {
    if (++parser->depth <= LIMIT_NESTING)
        return emit(parser, event, "", 0);
    parser->stopped = true;
    return error_set(parser->error, ERROR_TOO_LARGE,
                     "The JSON is nested deeper than the limit of %d levels.", LIMIT_NESTING);
}

static int on_null(void *parser) {
    return emit(parser, EVENT_NULL, "", 0);
}

static int on_boolean(void *parser, int value) {
    return emit(parser, EVENT_TEXT, value ? "true" : "false", value ? 4 : 5);
}

static int on_number(void *parser, const char *text, size_t size) {
    return emit(parser, EVENT_NUMBER, text, size);
}

static int on_string(void *parser, const unsigned char *text, size_t size) {
    return emit(parser, EVENT_TEXT, text, size);
}

static int on_key(void *parser, const unsigned char *text, size_t size) {
    return emit(parser, EVENT_KEY, text, size);
}

static int on_object(void *parser) {
    return open_level(parser, EVENT_OBJECT);
}

static int on_list(void *parser) {
    return open_level(parser, EVENT_LIST);
}

static int on_end(void *parser) {
    ((Parser *)parser)->depth--;
    return emit(parser, EVENT_END, "", 0);
}

static bool refuse_syntax(Parser *parser, Cell piece) {
    if (parser->stopped)
        return false;
    size_t at = yajl_get_bytes_consumed(parser->yajl);
    at = at < piece.size ? at : piece.size;
    size_t from = at > 24 ? at - 24 : 0;
    Cell near = cell_cut(cell_after(piece, (uint32_t)from), 40);
    char *fault = (char *)yajl_get_error(parser->yajl, 0, NULL, 0);
    const char *remedy = "If the file is a table, pass format=csv";
    if (parser->input->decoder.any_legacy)
        remedy = "It is not UTF-8, so pass its encoding";
    else if (memchr(near.text, '`', near.size) || strstr(fault, "comment"))
        remedy = "Remove comments and code fences";
    return error_set(parser->error, ERROR_UNREADABLE,
                     "The JSON is malformed at byte %" PRIu64 ", near \"%.*s\": %.*s. %s.",
                     parser->offset + at, (int)near.size, near.text, (int)strcspn(fault, ".\n"),
                     fault, remedy);
}

static bool feed(Parser *parser, Cell piece) {
    parser->any_event = false;
    if (yajl_parse(parser->yajl, (const unsigned char *)piece.text, piece.size) != yajl_status_ok)
        return refuse_syntax(parser, piece);
    /* A string makes an event as it ends, so a quote since the last event opens one. */
    Cell rest = cell_after(piece, parser->any_event ? (uint32_t)parser->event_end : 0);
    parser->in_string =
        (parser->in_string && !parser->any_event) || memchr(rest.text, '"', rest.size);
    parser->idle = (parser->any_event ? 0 : parser->idle) + rest.size;
    return parser->idle <= LIMIT_TOKEN_BYTES ||
           error_set(parser->error, ERROR_TOO_LARGE,
                     "A string, number or blank in the JSON is longer than the limit of %d MB.",
                     LIMIT_TOKEN_BYTES >> 20);
}

static bool feed_window(Parser *parser, size_t size) {
    if (!feed(parser, (Cell){parser->input->text, (uint32_t)size}))
        return false;
    input_consume(parser->input, size);
    parser->offset += size;
    return true;
}

/* The length of NaN, Infinity or -Infinity at the start of the text, or 0. */
static size_t non_finite_length(const char *text, size_t size) {
    static const char *const words[] = {"NaN", "Infinity", "-Infinity"};
    for (size_t i = 0; i < ARRAY_COUNT(words); i++)
        if (text[0] == words[i][0] && size >= strlen(words[i]) &&
            memcmp(text, words[i], strlen(words[i])) == 0)
            return strlen(words[i]);
    return 0;
}

/* Where the first such word starts within `size` bytes of the window, or else `size`. The window
 * ends with a NUL. */
static size_t find_non_finite(const Input *input, size_t size) {
    for (size_t at = 0; (at += strcspn(input->text + at, "NI")) <= size && at < input->size; at++)
        if (non_finite_length(input->text + at, input->size - at))
            return at - (at && input->text[at] == 'I' && input->text[at - 1] == '-');
    return size;
}

/* From a place in a string that is no escape, up to its closing quote or the end of the window.
 * yajl reads a token from its start at each call, so a string must not be fed in many pieces. */
static size_t rest_of_string(const Input *input) {
    for (size_t at = 0; at < input->size; at += input->text[at] == '\\' ? 2 : 1)
        if (input->text[at] == '"')
            return at + 1;
    return input->size;
}

/* Parses the window but for its last bytes, which may be the start of such a word. */
static bool parse_window(Parser *parser) {
    Input *input = parser->input;
    size_t kept = input->ended ? 0 : sizeof "-Infinity";
    input->text[input->size] = '\0';
    for (char *at = input->text; (at = memchr(at, 0x1e, input->size - (size_t)(at - input->text)));)
        *at = '\n'; /* the record separator of a GeoJSON text sequence */
    while (input->size > kept) {
        if (!feed_window(parser, find_non_finite(input, input->size - kept)))
            return false;
        size_t length = non_finite_length(input->text, input->size);
        if (length && parser->in_string) {
            if (!feed_window(parser, rest_of_string(input)))
                return false;
        } else if (length) {
            if (!feed(parser, cell_of("null")))
                return false;
            input_consume(input, length);
            parser->offset += length;
        }
    }
    return true;
}

static bool parse_all(Parser *parser) {
    static const yajl_callbacks callbacks = {on_null,   on_boolean, NULL,      NULL,
                                             on_number, on_string,  on_object, on_key,
                                             on_end,    on_list,    on_end};
    yajl_alloc_funcs memory = {new_block, resize_block, free_block, parser};
    Input *input = parser->input;
    if (setjmp(parser->out_of_memory))
        return error_memory(parser->error);
    parser->yajl = yajl_alloc(&callbacks, &memory, parser);
    yajl_config(parser->yajl, yajl_allow_multiple_values, 1);
    yajl_config(parser->yajl, yajl_dont_validate_strings, 1);
    do {
        /* Pieces that grow with a long token keep its cost linear. */
        if (!input_fill(input, INPUT_BLOCK_BYTES / 2 + parser->idle, parser->error) ||
            !parse_window(parser))
            return false;
    } while (!input->ended);
    if (parser->depth == 0 && !parser->in_string &&
        yajl_complete_parse(parser->yajl) == yajl_status_ok)
        return true;
    return !parser->stopped && error_set(parser->error, ERROR_UNREADABLE,
                                         "The JSON is cut short. Send the whole file again.");
}

bool events_parse(Input *input, EventHandler handler, void *context, Error *error) {
    Parser parser = {input, handler, context, .error = error};
    bool ok = parse_all(&parser);
    for (size_t i = 0; i < ARRAY_COUNT(parser.blocks); i++)
        free(parser.blocks[i]);
    return ok;
}
