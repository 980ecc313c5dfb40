/* PNG encoding. Bands are compressed apart, on the threads that drew them, and the bytes do not
 * depend on how many threads there are. */
#ifndef SERVER_PNG_ENCODE_H
#define SERVER_PNG_ENCODE_H

#include "engine/render/render.h"
#include "server/base/bytes.h"

/* Draws and encodes in one pass. On success the caller frees png->data. */
bool png_of_drawing(const Drawing *drawing, Bytes *png, Job *job, Error *error);

/* The same, but leaves `png` empty where the picture is all background. */
bool png_of_inked_drawing(const Drawing *drawing, Bytes *png, Job *job, Error *error);

/* Encodes finished pixels, with an alpha channel only where `alpha` asks for one. */
bool png_of_image(const Rgba *pixels, int width, int height, bool alpha, Bytes *png, Job *job,
                  Error *error);

#endif
