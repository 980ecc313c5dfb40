/* Backups of a database. */
#ifndef SERVER_STORE_BACKUP_H
#define SERVER_STORE_BACKUP_H

#include "engine/base/job.h"

/* Copies one moment of the database at `path` to `out`, also while a daemon writes to it. The copy
 * appears whole and fsynced, or not at all. It may replace an earlier backup, but no other file.
 * Reports progress through the job. */
bool store_backup(const char *path, const char *out, Job *job, Error *error);

#endif
