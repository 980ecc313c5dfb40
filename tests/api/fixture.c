#include "tests/api/fixture.h"

#include "tests/support/sample.h"

#include <stdlib.h>
#include <string.h>

Daemon *api;

Bytes fixture_sample(const char *name, uint32_t lines) {
    return support_sample(&(SampleOptions){name, lines, 30, SAMPLE_DEFAULT_SEED});
}

void upload_to(Daemon *daemon, const char *name, const Bytes *body) {
    char path[512];
    snprintf(path, sizeof path, D "%s", name);
    Reply reply = daemon_put(daemon, path, body->data, body->size);
    assert_that(reply.status / 100 == 2, "%s: %s", path, reply.body.data);
    reply_clear(&reply);
}

void upload(const char *name, const char *body) {
    upload_to(api, name, &(Bytes){.data = (char *)body, .size = strlen(body)});
}

static Bytes make_bands(void) {
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y,band\n");
    for (int i = 0; i < 30; i++)
        bytes_format(&csv, "e%d,8,%g,east\ne%d,248,%g,east\n", i, 40.3 + i / 2.0, i,
                     45.1 + i / 2.0);
    for (int i = 0; i < 20; i++)
        bytes_format(&csv, "n%d,%g,8,north\nn%d,%g,248,north\n", i, 50.3 + i / 2.0, i, 53.0 + i);
    for (int i = 0; i < 10; i++)
        bytes_format(&csv, "s%d,100,%d,slant\ns%d,240,%d,slant\n", i, 90 + i, i, 230 + i);
    return csv;
}

void fixture_start(void) {
    api = daemon_start(LIST("--threads", "2"), NULL);
    const char *names[] = {"lanes?grid=320x260", "seasons?grid=320x160",
                           "bands" SQUARE(256) "&group=band"};
    Bytes bodies[] = {fixture_sample("lanes", LANES_LINES),
                      fixture_sample("seasons", SEASONS_LINES), make_bands()};
    for (size_t i = 0; i < COUNT(names); i++) {
        upload_to(api, names[i], &bodies[i]);
        bytes_clear(&bodies[i]);
    }
}

__attribute__((format(printf, 1, 0))) static Reply fetch_list(const char *format, va_list list) {
    char path[2048];
    vsnprintf(path, sizeof path, format, list);
    Reply reply = daemon_get(api, "%s", path);
    assert_that(reply.status == 200, "%s: %d %s", path, reply.status, reply.body.data);
    return reply;
}

#define FETCH(reply, format)                                                                       \
    va_list list;                                                                                  \
    va_start(list, format);                                                                        \
    Reply reply = fetch_list(format, list);                                                        \
    va_end(list)

Reply fetch(const char *format, ...) {
    FETCH(answer, format);
    return answer;
}

Image fetch_image(const char *format, ...) {
    FETCH(answer, format);
    assert_string_equal(reply_header(&answer, "Content-Type"), "image/png");
    Image image = support_decode_png(answer.body.data, answer.body.size);
    reply_clear(&answer);
    return image;
}

json_t *fetch_json(const char *format, ...) {
    FETCH(answer, format);
    json_t *json = reply_json(&answer);
    reply_clear(&answer);
    return json;
}

double fetch_number(const char *member, const char *format, ...) {
    FETCH(answer, format);
    json_t *json = reply_json(&answer);
    double number = number_at(json, member);
    json_decref(json);
    reply_clear(&answer);
    return number;
}

json_t *member_at(const json_t *json, const char *path) {
    json_t *member = (json_t *)json;
    for (const char *step = path; *step;) {
        size_t length = strcspn(step, ".");
        member = json_is_array(member) ? json_array_get(member, strtoul(step, NULL, 10))
                                       : json_object_getn(member, step, length);
        assert_that(member, "no %s in %.600s", path, json_dumps(json, 0));
        step += length + (step[length] == '.');
    }
    return member;
}

double number_at(const json_t *json, const char *path) {
    const json_t *member = member_at(json, path);
    assert_that(json_is_number(member), "%s is not a number", path);
    return json_number_value(member);
}

const char *text_at(const json_t *json, const char *path) {
    const char *text = json_string_value(member_at(json, path));
    assert_that(text, "%s is not a string", path);
    return text;
}

bool same_body(Reply first, Reply second) {
    bool same = first.body.size == second.body.size &&
                memcmp(first.body.data, second.body.data, first.body.size) == 0;
    reply_clear(&first);
    reply_clear(&second);
    return same;
}

bool same_pixels(Image first, Image second) {
    bool same = first.width == second.width && first.height == second.height &&
                memcmp(first.pixels, second.pixels, sizeof(Rgba) * first.width * first.height) == 0;
    free(first.pixels);
    free(second.pixels);
    return same;
}

Rgba pixel_at(const Image *image, int x, int y) {
    assert_that(x >= 0 && x < image->width && y >= 0 && y < image->height, "no pixel %d,%d", x, y);
    return image->pixels[(size_t)y * image->width + x];
}

bool same_colour(Rgba first, Rgba second) {
    return memcmp(&first, &second, sizeof first) == 0;
}

int ink_in(const Image *image, int x, int y, int width, int height) {
    int ink = 0;
    for (int row = y; row < y + height; row++) {
        for (int column = x; column < x + width; column++) {
            Rgba pixel = pixel_at(image, column, row);
            ink += pixel.a != 0 && !same_colour(pixel, (Rgba){255, 255, 255, 255});
        }
    }
    return ink;
}

int ink_of(Image image) {
    int ink = ink_in(&image, 0, 0, image.width, image.height);
    free(image.pixels);
    return ink;
}
