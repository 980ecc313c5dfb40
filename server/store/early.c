#include "server/store/early.h"

#include "engine/base/minmax.h"
#include "server/store/lines.h"
#include "server/store/scene_index.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Each transaction waits for the disk twice, and other changes wait for all of it. */
enum { STEP_BYTES = 8 << 20 };

enum { ALL_ARRAYS = LAYOUT_ARRAYS + SCENE_ARRAYS };

struct EarlyWrite {
    Store *store;
    Database *database;
    const char *version;
    const Content *content;
    pthread_t thread;
    atomic_bool stopping;

    /* The thread's, until it is joined. */
    bool is_claimed; /* the database's early lines are these */
    bool failed;
    Array arrays[ALL_ARRAYS];
    int array;    /* the next to write */
    size_t start; /* within it */
};

/* Inside a write. False also where there is nothing to do. */
static bool claim(EarlyWrite *early, Error *error) {
    Database *database = early->database;
    int64_t stored;
    if (database->early.version ||
        !sql_number(database->writer, "SELECT count(*) FROM content WHERE version = ?",
                    SQL_VALUES(SQL_TEXT(early->version)), &stored, error) ||
        stored)
        return false;
    database->early = (EarlyLines){.version = early->version};
    early->is_claimed = true;
    return lines_begin(database, early->version, early->content, error);
}

static bool write_next(EarlyWrite *early, Job *job, Error *error) {
    if (!early->is_claimed)
        return claim(early, error);
    const Array *array = &early->arrays[early->array];
    size_t start = early->start, end = min(start + STEP_BYTES, array->size);
    early->start = end < array->size ? end : 0;
    early->array += early->start == 0;
    return lines_write_array(early->database->writer, early->version, array, start, end, job,
                             error);
}

/* Durably, since the commit that names these pages would not learn that their fsync had failed. */
static void write_some(EarlyWrite *early, Job *job) {
    Error error;
    while (!early->stopping && !early->failed && early->array < ALL_ARRAYS)
        early->failed =
            !database_begin_write(early->database, WRITE_DURABLE_AND_SMALL, &error) ||
            !database_end_write(early->database, write_next(early, job, &error), &error);
}

static void *work(void *early) {
    write_some(early, NULL);
    return NULL;
}

static void set_early_lines(Database *database, EarlyLines lines) {
    pthread_mutex_lock(&database->writer_lock);
    database->early = lines;
    pthread_mutex_unlock(&database->writer_lock);
}

static void release(EarlyWrite *early) {
    if (!early->is_claimed)
        return;
    early->is_claimed = false;
    set_early_lines(early->database, (EarlyLines){0});
    early->database->is_swept = false;
}

EarlyWrite *early_start(Store *store, const char *version, const Content *content,
                        const Scene *scene) {
    EarlyWrite *early = calloc(1, sizeof *early);
    if (!early)
        return NULL;
    *early = (EarlyWrite){store, store_database(store), version, .content = content};
    Shape shape = layout_shape(content);
    layout_arrays(&shape, content, early->arrays);
    for (int number = 0; scene && number < SCENE_ARRAYS; number++)
        early->arrays[LAYOUT_ARRAYS + number] = scene_index_array(scene, number);
    if (pthread_create(&early->thread, NULL, work, early) == 0)
        return early;
    free(early);
    return NULL;
}

void early_finish(EarlyWrite *early, bool wanted, Job *job) {
    if (!early)
        return;
    double started = clock_seconds();
    early->stopping = true;
    pthread_join(early->thread, NULL);
    early->stopping = false;
    early->failed |= !wanted;
    write_some(early, job);
    if (!early->failed) {
        set_early_lines(early->database, (EarlyLines){early->version, .are_whole = true});
    } else if (early->is_claimed) {
        /* store_put will need their space. */
        release(early);
        store_tidy(early->store);
    }
    job_record(job, "store", started);
}

void early_end(EarlyWrite *early) {
    if (!early)
        return;
    release(early);
    free(early);
}
