/* Puts the builder's points in their final order, in place. */
#ifndef SERVER_READ_LINES_ORDER_H
#define SERVER_READ_LINES_ORDER_H

#include "server/read/state/reading.h"

/* Afterwards each line's points lie together, in order of lines and then in `order`. */
bool order_points(Builder *builder, Order order, ReadProgress *progress, Error *error);

#endif
