/* A painter's own side, and what it says with its parent over the socket that is its standard
 * input. Both are the same program, so structures go as they lie in memory.
 *
 * The parent sends a PainterRequest. The line of text follows it, or a Canvas and then each item
 * with its data. The painter answers in pieces, each a size_t and that many bytes. An empty piece
 * and an Error end the answer. */
#ifndef SERVER_FIGURE_PAINTER_PROCESS_H
#define SERVER_FIGURE_PAINTER_PROCESS_H

#include "server/figure/canvas.h"

#define PAINTER_COMMAND "painter"

typedef struct {
    bool paints; /* the page; otherwise it measures the text */
    Page page;
    Font font;
    double unit;
    size_t text_size; /* with its NUL */
} PainterRequest;

/* False if the other side has gone. */
bool painter_send(int socket, const void *data, size_t size);

/* Answers requests until the parent closes the socket, or one fails. Returns the exit status. */
int painter_process_main(void);

#endif
