#include "server/routes/document.h"

#include "server/http/answer.h"

#include <stdlib.h>
#include <string.h>

const char *document_number(double number, char text[DOCUMENT_NUMBER_SIZE]) {
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, DOCUMENT_NUMBER_SIZE, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return text;
}

static void write_string(Bytes *body, const char *text) {
    bytes_text(body, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        bytes_append(body, text, plain);
        text += plain;
        if (*text == '"' || *text == '\\')
            bytes_format(body, "\\%c", *text++);
        else if (*text)
            bytes_format(body, "\\u%04x", *text++);
    }
    bytes_text(body, "\"");
}

/* It recurses over the program's own documents, whose depth no input decides. */
static void write_value(Bytes *body, json_t *value) {
    const char *key, *separator = "";
    char number[DOCUMENT_NUMBER_SIZE];
    json_t *item;
    size_t index;
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        bytes_text(body, "{");
        json_object_foreach(value, key, item) {
            bytes_text(body, separator);
            write_string(body, key);
            bytes_text(body, ":");
            write_value(body, item);
            separator = ",";
        }
        bytes_text(body, "}");
        break;
    case JSON_ARRAY:
        bytes_text(body, "[");
        json_array_foreach(value, index, item) {
            bytes_text(body, index ? "," : "");
            write_value(body, item);
        }
        bytes_text(body, "]");
        break;
    case JSON_STRING:
        write_string(body, json_string_value(value));
        break;
    case JSON_INTEGER:
        bytes_format(body, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        break;
    case JSON_REAL:
        /* A typed client sees a real whatever its value. */
        bytes_text(body, document_number(json_real_value(value), number));
        bytes_text(body, strpbrk(number, ".e") ? "" : ".0");
        break;
    default:
        bytes_text(body, json_is_null(value) ? "null" : json_is_true(value) ? "true" : "false");
    }
}

bool document_write(Bytes *body, json_t *value) {
    if (value)
        write_value(body, value);
    else
        body->failed = true;
    json_decref(value);
    return !body->failed;
}

bool document_join(Bytes *body, json_t *object, const char *text) {
    if (!document_write(body, object))
        return false;
    body->data[body->size - 1] = ',';
    return bytes_text(body, strchr(text, '{') + 1);
}

bool document_send(HttpRequest *request, int status, json_t *value, Error *error) {
    Bytes body = {0};
    document_write(&body, value);
    bytes_text(&body, "\n");
    return http_send_bytes(request, status, "application/json", &body, error);
}

json_t *document_push(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *document_put(json_t *object, const char *key, json_t *item) {
    if (json_object_set_new(object, key, item) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *document_box(Box box) {
    return json_pack("[ffff]", box.x0, box.y0, box.x1, box.y1);
}
