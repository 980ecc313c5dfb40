#include "server/store/scene_index.h"

#include "server/store/chunks.h"
#include "server/store/lines.h"

static Array array_of(int number, SceneArray array) {
    _Static_assert(SCENE_ARRAYS == 2 && SCENE_ARRAYS_VERSION == 1, "the names hold the version");
    static const char *const NAMES[] = {"index_1_0", "index_1_1"};
    return (Array){.name = NAMES[number], .data = array.data, .size = array.size};
}

Array scene_index_array(const Scene *scene, int number) {
    return array_of(number, scene_array(scene, number));
}

bool scene_index_load(Database *database, const char *version, int number, SceneArray array,
                      Job *job) {
    Array named = array_of(number, array);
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
        Array array = scene_index_array(scene, number);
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
