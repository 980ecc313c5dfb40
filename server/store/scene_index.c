#include "server/store/scene_index.h"

#include "server/store/chunks.h"
#include "server/store/lines.h"

#include <stdio.h>

enum { NAME_SIZE = 32 };

static Array array_of(int number, SceneArray array, char name[NAME_SIZE]) {
    snprintf(name, NAME_SIZE, "index_%d_%d", SCENE_ARRAYS_VERSION, number);
    return (Array){.name = name, .data = array.data, .size = array.size};
}

bool scene_index_load(Database *database, const char *version, int number, SceneArray array,
                      Job *job) {
    char name[NAME_SIZE];
    Array named = array_of(number, array, name);
    Error ignored;
    sqlite3 *db = database_begin_read(database, READ_LONG, &ignored);
    return db && database_end_read(database, db,
                                   lines_read_array(database, db, version, &named, job, &ignored));
}

static bool is_stored(Database *database, const char *version, const Scene *scene, Job *job) {
    bool whole = true;
    for (int number = 0; whole && number < SCENE_ARRAYS; number++)
        whole = scene_index_load(database, version, number,
                                 (SceneArray){NULL, scene_array(scene, number).size}, job);
    return whole;
}

static bool replace(Database *database, const char *version, const Scene *scene, Job *job,
                    Error *error) {
    size_t bytes = 0;
    for (int number = 0; number < SCENE_ARRAYS; number++)
        bytes += scene_array(scene, number).size;
    bool ok =
        chunks_check_space(database, bytes, error) &&
        sql_run(database->writer, "DELETE FROM chunk WHERE version = ? AND array GLOB 'index_*'",
                SQL_VALUES(SQL_TEXT(version)), error);
    for (int number = 0; ok && number < SCENE_ARRAYS; number++) {
        char name[NAME_SIZE];
        Array array = array_of(number, scene_array(scene, number), name);
        ok = lines_write_array(database->writer, version, &array, 0, array.size, job, error);
    }
    return ok;
}

void scene_index_keep(Database *database, const char *version, const Scene *scene, Job *job) {
    if (!scene_array(scene, 0).size || is_stored(database, version, scene, job))
        return;
    double started = clock_seconds();
    Error ignored;
    if (database_begin_write(database, WRITE_LOSABLE, &ignored))
        database_end_write(database, replace(database, version, scene, job, &ignored), &ignored);
    job_record(job, "store", started);
}
