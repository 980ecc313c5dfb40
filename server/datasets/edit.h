/* One change to a live dataset, from the manifest that its name has to the next. It lies inside a
 * change of the registry. A plain dataset becomes live by its first. */
#ifndef SERVER_DATASETS_EDIT_H
#define SERVER_DATASETS_EDIT_H

#include "server/datasets/dataset.h"
#include "server/datasets/feeds.h"
#include "server/live/inherited.h"
#include "server/live/manifest.h"

typedef struct {
    Feeds *feeds;
    const char *name;
    Job *job;
    /* The rest starts zeroed. */
    const Record *old;      /* NULL if the name starts afresh */
    const Dataset *upload;  /* if `old` is plain */
    const Manifest *before; /* if `old` is live */
    CacheHandle *handle;
    Manifest *after; /* a copy for the caller to change, with room for one more entry */
    Inherited inherited;
} Edit;

/* Starts from what the name stands for. The caller clears the edit, always. */
bool edit_open(Edit *edit, Error *error);
void edit_clear(Edit *edit);

/* Commits `after` as a new version with this summary, and returns its record for the caller to
 * release. `cause` is any text that, with the new segment, tells this change from others. */
const Record *edit_commit(Edit *edit, const Summary *summary, const char *cause, Error *error);

/* Commits `after` as the same version, in other segments. */
bool edit_commit_merge(Edit *edit, Error *error);

#endif
