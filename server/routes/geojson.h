/* Writes a line's geometry as GeoJSON (RFC 7946). */
#ifndef SERVER_ROUTES_GEOJSON_H
#define SERVER_ROUTES_GEOJSON_H

#include "server/base/bytes.h"
#include "server/model/content.h"

/* Appends a LineString, or a MultiLineString for a line that has several parts or is cut at the
 * antimeridian. Each has two positions at least, and longitudes run from -180 to 180. */
void geojson_write_geometry(Bytes *body, const Content *content, uint32_t line);

/* Appends the time of each of those positions, in lists nested the same way, or null. */
void geojson_write_times(Bytes *body, const Content *content, uint32_t line);

#endif
