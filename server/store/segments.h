/* The manifest and segment tables. */
#ifndef SERVER_STORE_SEGMENTS_H
#define SERVER_STORE_SEGMENTS_H

#include "server/store/database.h"
#include "server/store/segments_form.h"

/* As store_change_segments and store_load_segments. */
bool segments_change(Database *database, const SegmentsChange *change, Job *job, Error *error);
bool segments_load(Database *database, const Record *record, StoredSegments *stored, Job *job,
                   Error *error);

#endif
