#include "tests/store/common.h"

#include <dirent.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

bool long_run(void) {
    return getenv("LINELIGHT_LONG_TESTS") != NULL;
}

int folder_setup(void **state) {
    *state = daemon_create();
    return 0;
}

int folder_teardown(void **state) {
    daemon_destroy(*state);
    return 0;
}

const char *database_path(const Daemon *folder) {
    return daemon_path(folder, "linelight.db");
}

void copy_fixture(const Daemon *folder, int format) {
    char name[64];
    snprintf(name, sizeof name, "tests/store/format-%d.sqlite", format);
    Bytes fixture = support_read_file(support_source_path(name));
    for (const char *const *log =
             LIST("linelight.db-wal", "linelight.db-shm", "linelight.db-journal");
         *log; log++)
        unlink(daemon_path(folder, *log));
    write_file(database_path(folder), &fixture);
    bytes_clear(&fixture);
}

static Names numbered_names(const char *prefix, uint32_t count) {
    Names names = {count, support_alloc(count + 1, sizeof(uint32_t)), NULL};
    Bytes text = {0};
    for (uint32_t i = 0; i < count; i++) {
        assert_true(bytes_format(&text, "%s%u%c", prefix, i, '\0'));
        names.offset[i + 1] = (uint32_t)text.size;
    }
    names.text = text.data;
    return names;
}

Content walks(uint64_t seed, uint32_t lines, uint32_t points) {
    uint32_t total = lines * points;
    Content content = {.summary = {.kind = KIND_PLANE,
                                   .line_count = lines,
                                   .point_count = total,
                                   .bounds = {0, 0, 1, 1},
                                   .view = {-0.0, 0, 1, 1},
                                   .grid_width = 64,
                                   .grid_height = 64,
                                   .radius = 3,
                                   .report = strdup("{}")},
                       .lines = {lines, lines, total, support_alloc(lines + 1, sizeof(uint32_t)),
                                 support_alloc(lines + 1, sizeof(uint32_t)),
                                 support_alloc(total, sizeof(double)),
                                 support_alloc(total, sizeof(double)), NULL},
                       .ids = numbered_names("walk ", lines),
                       .groups = numbered_names("größe ", 3),
                       .group_of_line = support_alloc(lines, sizeof(uint32_t))};
    for (uint32_t line = 0, point = 0; line < lines; line++) {
        content.group_of_line[line] = line % 3;
        double y = 0.2 + 0.25 * (line % 3) + 0.1 * support_random(&seed);
        for (uint32_t i = 0; i < points; i++, point++) {
            content.lines.x[point] = (i + support_random(&seed)) / points;
            content.lines.y[point] = y += (support_random(&seed) - 0.5) / points;
        }
        content.lines.first_part[line + 1] = line + 1;
        content.lines.first_point[line + 1] = point;
    }
    return content;
}

Bytes walks_csv(uint64_t seed, uint32_t lines, uint32_t points) {
    Content content = walks(seed, lines, points);
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y,time,team\n");
    for (uint32_t i = 0; i < lines * points; i++)
        bytes_format(&csv, "%s,%.5f,%.5f,%u,%c\n", names_at(&content.ids, i / points),
                     content.lines.x[i], content.lines.y[i], i % points, 'a' + i / points % 3);
    assert_false(csv.failed);
    content_clear(&content);
    return csv;
}

static void assert_same_names(const Names *a, const Names *b) {
    assert_int_equal(a->count, b->count);
    for (uint32_t i = 0; i < a->count; i++)
        assert_string_equal(names_at(a, i), names_at(b, i));
}

static bool same_box(const Box *a, const Box *b) {
    return a->x0 == b->x0 && a->y0 == b->y0 && a->x1 == b->x1 && a->y1 == b->y1;
}

void assert_same_lines(const Content *a, const Content *b) {
    const Summary *s = &a->summary, *t = &b->summary;
    assert_true(s->kind == t->kind && s->x_is_time == t->x_is_time && s->y_is_log == t->y_is_log);
    assert_true(s->line_count == t->line_count && s->point_count == t->point_count);
    assert_true(same_box(&s->bounds, &t->bounds) && same_box(&s->view, &t->view));
    assert_true(s->grid_width == t->grid_width && s->grid_height == t->grid_height &&
                s->radius == t->radius);
    const Lines *l = &a->lines, *m = &b->lines;
    assert_true(l->count == m->count && l->part_count == m->part_count &&
                l->point_count == m->point_count);
    assert_memory_equal(l->first_part, m->first_part, (l->count + 1) * sizeof(uint32_t));
    assert_memory_equal(l->first_point, m->first_point, (l->part_count + 1) * sizeof(uint32_t));
    assert_memory_equal(l->x, m->x, l->point_count * sizeof(double));
    assert_memory_equal(l->y, m->y, l->point_count * sizeof(double));
    assert_same_names(&a->ids, &b->ids);
    assert_same_names(&a->groups, &b->groups);
    if (a->groups.count)
        assert_memory_equal(a->group_of_line, b->group_of_line, l->count * sizeof(uint32_t));
    else
        assert_true(!a->group_of_line && !b->group_of_line);
}

void assert_same_ranking(const Ranking *a, const Ranking *b) {
    assert_int_equal(a->count, b->count);
    assert_memory_equal(a->rank, b->rank, a->count * sizeof(uint32_t));
    assert_memory_equal(a->line, b->line, a->count * sizeof(uint32_t));
    assert_memory_equal(a->neighbors, b->neighbors, a->count * sizeof(uint32_t));
    assert_memory_equal(a->outlierness, b->outlierness, a->count * sizeof(double));
}

bool same_bytes(const Bytes *a, const Bytes *b) {
    return a->size == b->size && (a->size == 0 || memcmp(a->data, b->data, a->size) == 0);
}

Catalog *open_catalog(const Daemon *folder, bool read_only) {
    Error error;
    CatalogOptions options = {{database_path(folder), read_only, 16 << 20},
                              .memory_bytes = 256 << 20};
    Catalog *catalog = catalog_create(&options, &error);
    assert_ok(catalog, error);
    return catalog;
}

void put_walks(Catalog *catalog, const char *name, uint64_t seed, uint32_t lines, uint32_t points) {
    Error error;
    bool replaced;
    Content content = walks(seed, lines, points);
    const CatalogEntry *entry =
        catalog_put(catalog, name, NULL, &content, &replaced, &(Job){0}, &error);
    assert_ok(entry, error);
    record_release(entry);
}

const Dataset *open_dataset(Catalog *catalog, const char *name) {
    Error error;
    const Dataset *dataset = catalog_open(catalog, name, &(Job){0}, &error);
    assert_ok(dataset, error);
    return dataset;
}

void assert_walks(Catalog *catalog, const char *name, uint64_t seed, uint32_t lines,
                  uint32_t points) {
    const Dataset *dataset = open_dataset(catalog, name);
    Content expected = walks(seed, lines, points);
    assert_same_lines(&dataset->content, &expected);
    content_clear(&expected);
    dataset_release(dataset);
}

static int keep_number(void *number, int count, char **values, char **names) {
    (void)names;
    *(int64_t *)number = count && values[0] ? strtoll(values[0], NULL, 10) : 0;
    return 0;
}

int64_t run_sql(const char *path, const char *sql) {
    sqlite3 *db;
    int64_t number = 0;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    sqlite3_busy_timeout(db, 60000);
    assert_that(sqlite3_exec(db, sql, keep_number, &number, NULL) == SQLITE_OK, "%s: %s", sql,
                sqlite3_errmsg(db));
    sqlite3_close(db);
    return number;
}

void assert_integrity(const char *path) {
    assert_int_equal(run_sql(path,
                             "SELECT (SELECT group_concat(integrity_check) FROM "
                             "pragma_integrity_check) = 'ok'"
                             " AND NOT EXISTS (SELECT * FROM pragma_foreign_key_check)"
                             " AND NOT EXISTS (SELECT * FROM content WHERE version NOT IN"
                             " (SELECT version FROM dataset INTERSECT SELECT version FROM ranking"
                             "  UNION SELECT version FROM dataset JOIN manifest USING (name)"
                             "  UNION SELECT upload FROM manifest WHERE upload NOTNULL))"),
                     1);
}

int64_t file_size(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 ? file.st_size : 0;
}

int64_t database_size(const Daemon *folder) {
    int64_t log = file_size(daemon_path(folder, "linelight.db-wal"));
    return log + file_size(database_path(folder));
}

void write_file(const char *path, const Bytes *bytes) {
    FILE *file = fopen(path, "wb");
    assert_that(file, "cannot write %s", path);
    assert_int_equal(fwrite(bytes->data, 1, bytes->size, file), bytes->size);
    assert_int_equal(fclose(file), 0);
}

int count_files(const char *folder) {
    DIR *listing = opendir(folder);
    assert_that(listing, "cannot list %s", folder);
    int count = 0;
    for (const struct dirent *file; (file = readdir(listing));)
        count += file->d_name[0] != '.' && !strstr(file->d_name, ".log");
    closedir(listing);
    return count;
}

Reply upload_walks(Daemon *daemon, const char *name, uint64_t seed, uint32_t lines,
                   uint32_t points) {
    char path[128];
    snprintf(path, sizeof path, "/v1/datasets/%s" SMALL_GRID, name);
    Bytes csv = walks_csv(seed, lines, points);
    Reply reply = daemon_put(daemon, path, csv.data, csv.size);
    bytes_clear(&csv);
    return reply;
}

Bytes body_of_reply(Reply reply, int status) {
    assert_status(reply, status);
    Bytes body = reply.body;
    reply.body = (Bytes){0};
    reply_clear(&reply);
    return body;
}

void expect_status(Reply reply, int status) {
    assert_status(reply, status);
    reply_clear(&reply);
}
