/* Manifests and segments as the bytes that are stored. docs/storage.md has the format. */
#ifndef SERVER_LIVE_ENCODING_H
#define SERVER_LIVE_ENCODING_H

#include "server/live/manifest.h"
#include "server/store/segments_form.h"

/* Each appends to `bytes`. */
bool encoding_write_segment(const Segment *segment, Bytes *bytes, Error *error);
bool encoding_write_manifest(const Manifest *manifest, Bytes *bytes, Error *error);

/* `dataset` is its summary. It frees each segment's bytes once it has them, and fails with
 * ERROR_DAMAGED if any are malformed or absent. */
Manifest *encoding_read_manifest(StoredSegments *stored, const Summary *dataset, Error *error);

#endif
