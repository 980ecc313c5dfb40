/* Requests to the daemon, through libcurl. */
#include "tests/support/daemon.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static size_t keep_body(char *data, size_t unit, size_t size, void *body) {
    return bytes_append(body, data, unit * size) ? size : 0;
}

/* Keeps each line of the last answer's head, ended by a NUL. */
static size_t keep_header(char *line, size_t unit, size_t size, void *context) {
    Bytes *headers = context;
    size_t length = unit * size;
    while (length && (line[length - 1] == '\r' || line[length - 1] == '\n'))
        length--;
    if (length > 5 && memcmp(line, "HTTP/", 5) == 0)
        headers->size = 0;
    return bytes_append(headers, line, length) && bytes_append(headers, "", 1) ? size : 0;
}

/* Takes the next piece off the body of a Call. */
static size_t give_body(char *buffer, size_t unit, size_t size, void *context) {
    Call *rest = context;
    size = unit * size < rest->size ? unit * size : rest->size;
    memcpy(buffer, rest->body, size);
    rest->body = (const char *)rest->body + size;
    rest->size -= size;
    return size;
}

static curl_mime *set_body(CURL *curl, Call *call) {
    if (call->chunked && !call->form) {
        curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
        curl_easy_setopt(curl, CURLOPT_READFUNCTION, give_body);
        curl_easy_setopt(curl, CURLOPT_READDATA, call);
        return NULL;
    }
    if (!call->form) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call->size);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, call->body);
        return NULL;
    }
    curl_mime *form = curl_mime_init(curl);
    curl_mimepart *part = curl_mime_addpart(form);
    curl_mime_name(part, "file");
    curl_mime_filename(part, "upload");
    curl_mime_data(part, call->body, call->size);
    curl_easy_setopt(curl, CURLOPT_MIMEPOST, form);
    return form;
}

Reply daemon_call(const char *url, void **connection, const Call *call) {
    Reply reply = {0};
    bytes_text(&reply.body, "");
    CURL *curl = *connection = *connection ? *connection : curl_easy_init();
    if (!curl)
        return reply;
    struct curl_slist *headers = NULL;
    for (const char *const *header = call->headers; header && *header; header++)
        headers = curl_slist_append(headers, *header);
    if (call->chunked)
        headers = curl_slist_append(headers, "Transfer-Encoding: chunked");
    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_REQUEST_TARGET, call->path);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, 300L);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, keep_body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply.body);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, keep_header);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &reply.headers);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(call->method && !strcmp(call->method, "HEAD")));
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, call->method ? call->method : "GET");
    Call rest = *call;
    curl_mime *form = call->body ? set_body(curl, &rest) : NULL;
    long status = 0;
    CURLcode result = curl_easy_perform(curl);
    if (result == CURLE_OK) {
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    } else {
        reply.body.size = 0;
        bytes_text(&reply.body, curl_easy_strerror(result));
    }
    reply.status = (int)status;
    curl_mime_free(form);
    curl_slist_free_all(headers);
    return reply;
}

void daemon_disconnect(void **connection) {
    curl_easy_cleanup(*connection);
    *connection = NULL;
}

Reply daemon_request(Daemon *daemon, const Call *call) {
    Reply reply = daemon_call(daemon->url, &daemon->curl, call);
    if (reply.status)
        return reply;
    Bytes log = daemon_log(daemon);
    fputs(log.data + (log.size > 8000 ? log.size - 8000 : 0), stderr);
    support_fail(__FILE__, __LINE__, "no answer to %.200s: %s", call->path, reply.body.data);
}

Reply daemon_get(Daemon *daemon, const char *format, ...) {
    char path[1 << 15];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(path, sizeof path, format, arguments);
    va_end(arguments);
    assert_that((size_t)length < sizeof path, "the path is too long");
    return daemon_request(daemon, &(Call){.path = path});
}

Reply daemon_put(Daemon *daemon, const char *path, const void *body, size_t size) {
    return daemon_request(daemon,
                          &(Call){.method = "PUT", .path = path, .body = body, .size = size});
}

double daemon_metric(Daemon *daemon, const char *sample) {
    Reply reply = daemon_get(daemon, "/metrics");
    assert_status(reply, 200);
    char start[256];
    int length = snprintf(start, sizeof start, "\n%s ", sample);
    const char *line = strstr(reply.body.data, start);
    assert_that(line, "/metrics has no %s", sample);
    double value = strtod(line + length, NULL);
    reply_clear(&reply);
    return value;
}

const char *reply_header(const Reply *reply, const char *name) {
    size_t length = strlen(name);
    for (size_t at = 0; at < reply->headers.size; at += strlen(reply->headers.data + at) + 1) {
        const char *line = reply->headers.data + at;
        if (strncasecmp(line, name, length) == 0 && line[length] == ':')
            return line + length + 1 + strspn(line + length + 1, " ");
    }
    return NULL;
}

json_t *reply_json(const Reply *reply) {
    json_error_t error;
    json_t *value = json_loadb(reply->body.data, reply->body.size, JSON_REJECT_DUPLICATES, &error);
    assert_that(value, "bad JSON (%s): %.300s", error.text, reply->body.data);
    return value;
}

void reply_clear(Reply *reply) {
    bytes_clear(&reply->body);
    bytes_clear(&reply->headers);
}

void reply_expect_problem(Reply reply, int status, const char *words, const char *file, int line) {
    const char *type = reply_header(&reply, "Content-Type");
    if (reply.status != status || !type || strcmp(type, "application/problem+json") != 0)
        support_fail(file, line, "status %d, not a problem with %d: %.600s", reply.status, status,
                     reply.body.data);
    json_t *problem = reply_json(&reply);
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    if (!detail || !strstr(detail, words) ||
        json_integer_value(json_object_get(problem, "status")) != status)
        support_fail(file, line, "expected \"%s\" in %s", words, reply.body.data);
    json_decref(problem);
    reply_clear(&reply);
}
