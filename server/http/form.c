#include "server/http/form.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

enum { MAX_PARTS = 100, MAX_HEADERS_SIZE = 8192 };

/* Copies the value of `name` in a header such as `type; a=1; b="2"`, cut to fit. */
static bool find_parameter(const char *header, const char *name, char *value, size_t size) {
    for (const char *at = strchr(header, ';'); at; at = strchr(at, ';')) {
        at += 1 + strspn(at + 1, " \t");
        size_t name_length = strcspn(at, "=;");
        bool wanted = name_length == strlen(name) && strncasecmp(at, name, name_length) == 0;
        at += name_length + (at[name_length] == '=');
        bool quoted = *at == '"';
        at += quoted;
        size_t length = strcspn(at, quoted ? "\"" : "; \t");
        if (wanted) {
            snprintf(value, size, "%.*s", (int)length, at);
            return true;
        }
        at += length;
    }
    return false;
}

bool form_is_multipart(const char *content_type) {
    char first[2];
    return content_type && strncasecmp(content_type, "multipart/form-data", 19) == 0 &&
           find_parameter(content_type, "boundary", first, sizeof first) && first[0];
}

static bool cut_short(Error *error) {
    return error_set(error, ERROR_UNREADABLE,
                     "The multipart form is cut short: its closing boundary is missing.");
}

/* Reads more into the buffer, which must not be full. */
static bool fill(Form *form, Error *error) {
    memmove(form->buffer, form->buffer + form->start, form->end - form->start);
    form->end -= form->start;
    form->start = 0;
    ssize_t size = form->body.read(form->body.context, form->buffer + form->end,
                                   sizeof form->buffer - form->end, error);
    form->body_ended = size == 0;
    form->end += size > 0 ? (size_t)size : 0;
    return size >= 0;
}

static bool need_more(Form *form, Error *error) {
    return fill(form, error) && (!form->body_ended || cut_short(error));
}

static char *find(Form *form, const char *text, size_t size) {
    return memmem(form->buffer + form->start, form->end - form->start, text, size);
}

/* Finds more of the current part. If `content` is 0 afterwards, the delimiter has been passed. */
static bool scan_content(Form *form, Error *error) {
    for (;;) {
        const char *delimiter = find(form, form->delimiter, form->delimiter_size);
        size_t unread = form->end - form->start;
        if (delimiter) {
            form->content = (size_t)(delimiter - (form->buffer + form->start));
            form->start += form->content ? 0 : form->delimiter_size;
            return true;
        }
        if (unread >= form->delimiter_size) {
            /* The rest could be the start of a delimiter. */
            form->content = unread - form->delimiter_size + 1;
            return true;
        }
        if (!need_more(form, error))
            return false;
    }
}

static bool skip_content(Form *form, Error *error) {
    do {
        form->start += form->content;
        if (!scan_content(form, error))
            return false;
    } while (form->content);
    return true;
}

/* Reads the headers of a part, which start with the end of the delimiter's line. */
static bool read_headers(Form *form, bool *is_file, Error *error) {
    char *end;
    while (!(end = find(form, "\r\n\r\n", 4)) && form->end - form->start < MAX_HEADERS_SIZE)
        if (!need_more(form, error))
            return false;
    char *headers = form->buffer + form->start, name[64] = "", filename[2] = "";
    if (!end || end - headers + 4 > MAX_HEADERS_SIZE)
        return error_set(error, ERROR_TOO_LARGE, "A part of the form has over %d bytes of headers.",
                         MAX_HEADERS_SIZE);
    if (headers[strspn(headers, " \t")] != '\r')
        return error_set(error, ERROR_UNREADABLE, "The form's boundary occurs inside a part.");
    *end = '\0';
    form->start = (size_t)(end + 4 - form->buffer);
    char *disposition = strcasestr(headers, "\r\nContent-Disposition:");
    if (disposition) {
        *strchrnul(disposition + 2, '\r') = '\0';
        find_parameter(disposition, "name", name, sizeof name);
        /* A browser sends an empty filename for an input where no file was chosen. */
        if (!find_parameter(disposition, "filename", filename, sizeof filename))
            find_parameter(disposition, "filename*", filename, sizeof filename);
    }
    *is_file = filename[0] || strcmp(name, "file") == 0;
    if (!*is_file && form->is_parameter && form->is_parameter(name))
        return error_set(error, ERROR_PARAMETER,
                         "%s is a field of the form. Put it in the URL instead, as ?%s=VALUE.",
                         name, name);
    return true;
}

/* Reads the body to its very end, so that one that is cut short is never taken for whole. */
static bool finish(Form *form, Error *error) {
    while (!form->body_ended) {
        form->start = form->end;
        if (!fill(form, error))
            return false;
    }
    form->state = FORM_END;
    return form->has_file ||
           error_set(error, ERROR_UNREADABLE,
                     "The form holds no file. Send one as curl -F file=@lines.csv does.");
}

/* From just after a delimiter, moves to the content of the file or to the end of the form. */
static bool seek_file(Form *form, Error *error) {
    for (;;) {
        while (form->end - form->start < 2)
            if (!need_more(form, error))
                return false;
        if (memcmp(form->buffer + form->start, "--", 2) == 0)
            return finish(form, error);
        if (++form->parts > MAX_PARTS)
            return error_set(error, ERROR_TOO_LARGE, "The form has over %d parts.", MAX_PARTS);
        bool is_file = false;
        if (!read_headers(form, &is_file, error))
            return false;
        if (is_file && form->has_file)
            return error_set(error, ERROR_UNREADABLE,
                             "The form holds more than one file. Send one for each dataset.");
        if (is_file) {
            form->has_file = true;
            form->state = FORM_FILE;
            return true;
        }
        if (!skip_content(form, error))
            return false;
    }
}

static bool begin(Form *form, Error *error) {
    /* The first delimiter needs no line break before it, so the buffer starts with one. */
    form->end = (size_t)(stpcpy(form->buffer, "\r\n") - form->buffer);
    while (!find(form, form->delimiter, form->delimiter_size)) {
        if (form->body_ended || form->end == sizeof form->buffer) {
            form->state = FORM_RAW;
            form->start = 2;
            form->content = form->end - form->start;
            return true;
        }
        if (!fill(form, error))
            return false;
    }
    return skip_content(form, error) && seek_file(form, error);
}

static ssize_t read_form(void *context, void *buffer, size_t size, Error *error) {
    Form *form = context;
    if (form->state == FORM_START && !begin(form, error))
        return -1;
    if (form->state == FORM_RAW && !form->content)
        return form->body_ended ? 0 : form->body.read(form->body.context, buffer, size, error);
    if (form->state == FORM_FILE && !form->content &&
        (!scan_content(form, error) || (!form->content && !seek_file(form, error))))
        return -1;
    size = MIN(size, form->content);
    memcpy(buffer, form->buffer + form->start, size);
    form->start += size;
    form->content -= size;
    return (ssize_t)size;
}

Source form_open(Form *form, Source body, const char *content_type,
                 bool (*is_parameter)(const char *name)) {
    form->body = body;
    form->is_parameter = is_parameter;
    find_parameter(content_type, "boundary", stpcpy(form->delimiter, "\r\n--"),
                   FORM_MAX_BOUNDARY + 1);
    form->delimiter_size = strlen(form->delimiter);
    return (Source){read_form, form};
}
