/* Writes an upload's lines while they are being ranked, so that its commit has little left to
 * write.
 *
 * They go in as many small transactions, between which other changes take their turns. No name has
 * them until store_put, so they change nothing that can be asked for. If they stay without one they
 * are removed: by store_tidy, which also runs when the writer starts.
 *
 * It only saves time. Whatever fails here, store_put writes the lines itself and reports why not.
 */
#ifndef SERVER_STORE_EARLY_H
#define SERVER_STORE_EARLY_H

#include "server/store/store.h"

/* Belongs to one calling thread. The functions accept NULL. */
typedef struct EarlyWrite EarlyWrite;

/* Starts on a thread of its own. It does nothing for lines that are stored, or while others are
 * written early. NULL if it cannot start. The store and the version must stay until early_end, and
 * the content and its scene, which may be NULL, until early_finish. */
EarlyWrite *early_start(Store *store, const char *version, const Content *content,
                        const Scene *scene);

/* Ends its thread. If the lines are still `wanted`, writes the rest until the job is cancelled. */
void early_finish(EarlyWrite *early, bool wanted, Job *job);

/* Comes after early_finish and any store_put, and before store_tidy. */
void early_end(EarlyWrite *early);

#endif
