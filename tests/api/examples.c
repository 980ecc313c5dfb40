#include "tests/api/examples.h"

#include "tests/support/remote_write.h"

#include <string.h>

static const char BODY[] =
    "id,time,lon,lat,type\na,1,0,0,tug\na,2,20,10,tug\nb,1,0,10,\nb,3,20,0,\n";

const char *example_method(const HttpRoute *route) {
    static const char *const METHODS[] = {
        [HTTP_GET] = "GET", [HTTP_PUT] = "PUT", [HTTP_POST] = "POST", [HTTP_DELETE] = "DELETE"};
    return METHODS[route->method];
}

void example_upload(Daemon *daemon, const char *header) {
    Call call = {"PUT", D "example?grid=40x20&keep=all", LIST(header), BODY, strlen(BODY), false,
                 false};
    Reply reply = daemon_request(daemon, &call);
    assert_that(reply.status / 100 == 2, "%s", reply.body.data);
    reply_clear(&reply);
}

static void use_remote_write(Call *call) {
    static Bytes body;
    if (!body.data) {
        remote_series(&body, "__name__=up", 1700000000000, 1);
        remote_compress(&body);
    }
    call->body = body.data;
    call->size = body.size;
}

void example_of(const HttpRoute *route, const char *more, Example *example) {
    const Endpoint *endpoint = route->data;
    bool is_remote_write = strcmp(route->name, HTTP_REMOTE_WRITE) == 0;
    const char *dataset = is_remote_write ? "written" : "example";
    Bytes path = {0};
    for (const char *c = route->pattern; *c; c++) {
        if (*c != '{') {
            bytes_append(&path, c, 1);
            continue;
        }
        bytes_text(&path, c[1] == 'n' ? dataset : c[1] == 'f' ? "leaflet.js" : "0");
        c += strcspn(c, "}");
    }
    bool uploads = endpoint->groups & PARAMS_UPLOAD;
    snprintf(example->path, sizeof example->path, "%s?%s%s%s%s%s%s", path.data,
             endpoint->groups & PARAMS_HISTOGRAM ? "of=points&" : "", uploads ? "grid=40x20&" : "",
             endpoint->groups & PARAMS_LINE ? "id=a&" : "",
             endpoint->groups & PARAMS_POINT ? "x=10&y=5&" : "",
             endpoint->needs_clusters ? "clusters=2&" : "", more);
    bytes_clear(&path);
    example->call = (Call){.method = example_method(route),
                           .path = example->path,
                           .body = uploads ? BODY : NULL,
                           .size = uploads ? strlen(BODY) : 0};
    example->headers[0] =
        is_remote_write ? "Content-Type: application/x-protobuf" : "Content-Type: text/csv";
    example->headers[1] = example->headers[2] = NULL;
    example->call.headers = example->headers;
    if (is_remote_write)
        use_remote_write(&example->call);
}
