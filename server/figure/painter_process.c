#include "server/figure/painter_process.h"

#include "server/figure/surface.h"
#include "server/figure/typeset.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

bool painter_send(int socket, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent < 0 ? 0 : (size_t)sent;
    }
    return true;
}

static bool receive(void *data, size_t size) {
    return fread(data, 1, size, stdin) == size;
}

static bool send_piece(void *context, const void *data, size_t size) {
    (void)context;
    return size == 0 || (painter_send(STDIN_FILENO, &size, sizeof size) &&
                         painter_send(STDIN_FILENO, data, size));
}

static bool measure(const PainterRequest *request, Error *error) {
    char line[FIGURE_MAX_TEXT + 1];
    if (request->text_size > sizeof line || !receive(line, request->text_size))
        return error_set(error, ERROR_INTERNAL, "A painter was sent a malformed text.");
    errno = 0;
    double width = typeset_width(line, request->font, request->unit);
    return (errno != ENOMEM && send_piece(NULL, &width, sizeof width)) || error_memory(error);
}

static bool receive_item(Canvas *canvas) {
    CanvasItem sent;
    CanvasItem *item = receive(&sent, sizeof sent)
                           ? canvas_add(canvas, sent.kind, sent.box, NULL, sent.size)
                           : NULL;
    if (!item)
        return false;
    sent.data = item->data;
    sent.drawing = NULL;
    *item = sent;
    return receive(item->data, item->size);
}

static bool receive_canvas(Canvas *canvas) {
    Canvas sent;
    if (!receive(&sent, sizeof sent))
        return false;
    *canvas = sent;
    canvas->items = NULL;
    canvas->count = canvas->capacity = 0;
    while (canvas->count < sent.count)
        if (!receive_item(canvas))
            return false;
    return true;
}

static bool paint(Page page, Error *error) {
    Canvas canvas = {0};
    page.canvas = &canvas;
    bool done = receive_canvas(&canvas)
                    ? surface_paint(&page, &(SurfaceOutput){send_piece, NULL}, error)
                    : error_memory(error);
    canvas_clear(&canvas);
#ifdef __GLIBC__
    malloc_trim(0); /* no budget counts what an idle painter keeps */
#endif
    return done;
}

int painter_process_main(void) {
    if (isatty(STDIN_FILENO)) {
        fputs("linelight: The daemon runs this command by itself.\n", stderr);
        return EXIT_FAILURE;
    }
    prctl(PR_SET_NAME, "linelight-paint");
    /* After a failure the libraries may hold a font that is half loaded, so the painter ends. */
    for (PainterRequest request; receive(&request, sizeof request);) {
        struct {
            size_t empty_piece;
            Error error;
        } end = {0};
        bool done =
            request.paints ? paint(request.page, &end.error) : measure(&request, &end.error);
        if (!painter_send(STDIN_FILENO, &end, sizeof end.empty_piece + sizeof end.error) || !done)
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
