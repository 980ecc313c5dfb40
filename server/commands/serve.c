/* Wires the pool, the cache, the catalog and the routes to the HTTP server, and handles signals. */
#include "server/commands/serve.h"

#include "engine/base/priority.h"
#include "server/commands/allocator.h"
#include "server/commands/settings.h"
#include "server/figure/painter.h"
#include "server/http/prometheus.h"
#include "server/http/server.h"
#include "server/params/definitions.h"
#include "server/read/read.h"
#include "server/routes/routes.h"
#include "server/sample/sample.h"

#include <ctype.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MAX_TOKEN = 1024, AMPLE_WORK_MB = 256, QUIET_SECONDS = 120 };

typedef struct {
    ServeSettings settings;
    char token[MAX_TOKEN + 1], read_token[MAX_TOKEN + 1];
    HttpOptions options;
    HttpServer *server;
    Service service;
} Program;

static uint64_t megabytes(int64_t count) {
    return (uint64_t)count << 20;
}

/* Leaves `*token` NULL if `path` is. */
static bool read_token(const char *path, char text[MAX_TOKEN + 1], const char **token,
                       Error *error) {
    if (!path)
        return true;
    FILE *file = fopen(path, "re");
    size_t size = file ? fread(text, 1, MAX_TOKEN, file) : 0;
    bool ok = (file && !ferror(file)) ||
              error_set(error, ERROR_PARAMETER, "Cannot read the token file %s: %m.", path);
    if (file)
        fclose(file);
    if (!ok)
        return false;
    size_t start = 0, end = size;
    while (end && isspace((unsigned char)text[end - 1]))
        end--;
    while (start < end && isspace((unsigned char)text[start]))
        start++;
    text[end] = '\0';
    *token = text + start;
    ok = start < end && size < MAX_TOKEN;
    for (size_t i = start; i < end; i++)
        ok &= text[i] > ' ' && text[i] < 0x7f;
    return ok || error_set(error, ERROR_PARAMETER,
                           "%s must hold one token: fewer than %d printable ASCII characters, with "
                           "no space. `openssl rand -hex 32` makes one.",
                           path, MAX_TOKEN);
}

static void write_cache_metrics(Cache *cache, Bytes *text) {
    static const char *const rows[][2] = {
        {"linelight_cache_hits_total", "Values found in memory, or shared with work in flight."},
        {"linelight_cache_misses_total", "Values that had to be computed."},
        {"linelight_cache_evictions_total", "Values dropped to stay within the budget."},
        {"linelight_cache_entries", "Values in memory."},
        {"linelight_cache_bytes", "The memory that they take."},
    };
    CacheStats stats = cache_stats(cache);
    prometheus_metric(text, "linelight_cache_budget_bytes", "What --cache-mb allows.",
                      stats.budget);
    for (size_t row = 0; row < sizeof rows / sizeof *rows; row++) {
        prometheus_heading(text, rows[row][0], rows[row][1]);
        for (int i = 0; i < stats.kind_count; i++) {
            const CacheKindStats *kind = &stats.kinds[i];
            uint64_t values[] = {kind->hits, kind->misses, kind->evictions, kind->entries,
                                 kind->bytes};
            prometheus_sample(text, rows[row][0], "kind", kind->kind, values[row]);
        }
    }
}

static void write_metrics(void *context, Bytes *text) {
    const Service *service = context;
    CatalogStats stats = catalog_stats(service->catalog);
    prometheus_metric(text, "linelight_rankings_computed_total",
                      "Rankings computed since the daemon started.", loaded_rankings_computed());
    prometheus_metric(text, "linelight_datasets", "Named datasets.", stats.datasets);
    prometheus_metric(text, "linelight_datasets_loaded", "Datasets in memory.", stats.loaded);
    prometheus_metric(text, "linelight_datasets_loaded_bytes", "The memory that they take.",
                      stats.loaded_bytes);
    prometheus_metric(text, "linelight_dataset_loads_total", "Loads from the database.",
                      stats.loads);
    write_cache_metrics(service->cache, text);
}

static void make_room(void *context, uint64_t starting, uint64_t granted) {
    const Service *service = context;
    allocator_make_room(starting, granted,
                        cache_stats(service->cache).bytes +
                            catalog_stats(service->catalog).loaded_bytes);
}

static bool is_parameter(const char *name) {
    for (ParamId id = 0; id < PARAM_COUNT; id++)
        if (param_is_taken(id, PARAMS_UPLOAD | PARAMS_PICTURE) &&
            strcmp(PARAM_TABLE[id].name, name) == 0)
            return true;
    return false;
}

static bool add_sample(Catalog *catalog, const char *name, Pool *pool, Error *error) {
    const CatalogEntry *entry = catalog_find(catalog, name, error);
    if (!entry && error->kind == ERROR_NOT_FOUND) {
        Source source;
        if (!sample_open(&(SampleOptions){.name = name, .seed = SAMPLE_DEFAULT_SEED}, &source,
                         error))
            return false;
        Job job = {.pool = pool};
        Content content;
        bool replaced;
        if (read_content(&source, &(ReadOptions){0}, &content, &job, error))
            entry = catalog_put(catalog, name, NULL, &content, &replaced, &job, error);
        sample_close(&source);
        if (!entry)
            return false;
    }
    if (entry)
        record_release(entry);
    return true;
}

/* A missing file is made, or on a replica may yet be published, but a missing folder stays so. */
static bool check_database_path(const char *path, Error *error) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    struct stat file;
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode))
        return error_set(error, ERROR_PARAMETER, "--db must name a file, and %s is a directory.",
                         path);
    return access(dirname(folder), X_OK) == 0 ||
           error_set(error, ERROR_PARAMETER, "Cannot reach the folder of the database %s: %m.",
                     path);
}

/* Whatever is wrong with the settings shows here, before the database is touched. */
static bool open_server(Program *program, Error *error) {
    const ServeSettings *settings = &program->settings;
    HttpOptions *options = &program->options;
    *options = (HttpOptions){
        .routes = ROUTES,
        .route_count = ROUTE_COUNT,
        .context = &program->service,
        .write_metrics = write_metrics,
        .make_room = make_room,
        .is_parameter = is_parameter,
        .listen = settings->listen,
        .cors = settings->cors,
        .public_url = settings->public_url,
        .read_only = settings->read_only,
        .log_requests = !settings->quiet,
        .max_connections = (int)settings->max_connections,
        .queue_depth = (int)settings->queue_depth,
        .idle_seconds = (int)settings->idle_seconds,
        .drain_seconds = (int)settings->drain_seconds,
        .min_rate = (uint64_t)settings->min_rate,
        .max_body = megabytes(settings->max_upload_mb),
        .work_memory = allocator_room_for_work(megabytes(settings->work_mb)),
    };
    if (settings->demo && settings->read_only)
        return error_set(error, ERROR_PARAMETER,
                         "--demo adds datasets, which --read-only forbids. Leave one out.");
    if (!check_database_path(settings->db, error) ||
        !read_token(settings->token_file, program->token, &options->token, error) ||
        !read_token(settings->read_token_file, program->read_token, &options->read_token, error))
        return false;
    program->server = http_open(options, error);
    return program->server;
}

static bool open_service(Program *program, Error *error) {
    const ServeSettings *settings = &program->settings;
    Service *service = &program->service;
    CatalogOptions catalog = {
        .store = {.path = settings->db,
                  .read_only = settings->read_only,
                  .derived_bytes = megabytes(settings->db_cache_mb)},
        .memory_bytes = megabytes(settings->datasets_mb),
        .threads = (int)settings->threads,
        .score_share = (int)settings->score_share,
    };
    if (!(program->options.pool = pool_create((int)settings->threads, error)))
        return false;
    allocator_limit(megabytes(settings->work_mb), pool_slots(program->options.pool));
    if (!(service->cache = cache_create(megabytes(settings->cache_mb), error)) ||
        !(service->catalog = catalog_create(&catalog, error)))
        return false;
    service->memo = settings->cache_mb ? cache_memo(service->cache) : NULL;
    service->max_upload_bytes = megabytes(settings->max_upload_mb);
    service->max_pixels = (uint64_t)settings->max_pixels;
    for (size_t i = 0; settings->demo && sample_name(i); i++)
        if (!add_sample(service->catalog, sample_name(i), program->options.pool, error))
            return false;
    return true;
}

static void close_program(Program *program) {
    http_stop(program->server);
    painters_stop();
    cache_destroy(program->service.cache);
    catalog_destroy(program->service.catalog);
    pool_destroy(program->options.pool);
}

static void reload(const Program *program) {
    Error error;
    if (!program->settings.read_only)
        fputs("linelight: SIGHUP does nothing without --read-only.\n", stderr);
    else if (catalog_reload(program->service.catalog, &error))
        fprintf(stderr, "linelight: Reloaded %s.\n", program->settings.db);
    else
        fprintf(stderr, "linelight: %s The earlier snapshot stays in use.\n", error.message);
}

/* Returns on SIGTERM or SIGINT. Meanwhile, it gives memory back once a busy spell is long over:
 * fresh pages cost more than drawing on them. */
static void wait_for_stop(const Program *program, const sigset_t *signals) {
    bool was_busy = true;
    for (;;) {
        clock_t before = clock();
        int received = sigtimedwait(signals, NULL, &(struct timespec){.tv_sec = QUIET_SECONDS});
        if (received == SIGTERM || received == SIGINT)
            return;
        if (received == SIGHUP)
            reload(program);
        bool is_busy = received > 0 || clock() - before > CLOCKS_PER_SEC / 5;
        if (was_busy && !is_busy)
            allocator_trim();
        was_busy = is_busy;
    }
}

static void block_signals(sigset_t *signals) {
    sigemptyset(signals);
    sigaddset(signals, SIGTERM);
    sigaddset(signals, SIGINT);
    sigaddset(signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, signals, NULL);
    /* A closed pipe or a file at its size limit then gives an error, like any failed write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool serve(Program *program, Error *error) {
    sigset_t signals;
    /* Before any thread starts, so that all inherit these. */
    block_signals(&signals);
    priority_quicken();
    painters_start();
    bool ok = open_server(program, error) && open_service(program, error) &&
              http_start(program->server, error);
    if (ok) {
        if (program->settings.work_mb < AMPLE_WORK_MB && !program->settings.quiet)
            fprintf(stderr,
                    "linelight: With a --work-mb below %d, one ranking may need more than all of "
                    "it. It will then run alone.\n",
                    AMPLE_WORK_MB);
        printf("Listening on %s\n", http_url(program->server));
        fflush(stdout);
        wait_for_stop(program, &signals);
    }
    close_program(program);
    return ok;
}

int command_serve(int argc, char **argv) {
    Program program = {0};
    Error error;
    bool ok = serve_settings_parse(argc, argv, &program.settings, &error);
    if (ok && program.settings.help) {
        serve_settings_print_help(stdout);
        return fflush(stdout) != 0;
    }
    if (ok && serve(&program, &error))
        return 0;
    fprintf(stderr, "linelight: %s\n", error.message);
    if (!ok)
        fputs("`linelight serve --help` lists the options.\n", stderr);
    return error.kind == ERROR_PARAMETER ? 2 : 1;
}
