/* Takes the finished lines of a plain upload back to rows, as the first segment of a live dataset.
 * The store keeps that segment as the upload that it was, so the first batch rewrites nothing. */
#ifndef SERVER_LIVE_UPLOAD_H
#define SERVER_LIVE_UPLOAD_H

#include "server/live/inherited.h"
#include "server/live/manifest.h"

/* A manifest of that one segment, with room for one more entry. */
Manifest *upload_manifest(const Content *content, const char *version, const Inherited *inherited,
                          Job *job, Error *error);

/* Only the segment, for a manifest that is loaded. */
Segment *upload_segment(const Content *content, const Inherited *inherited, Error *error);

#endif
