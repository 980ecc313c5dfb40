#include "server/datasets/loaded.h"

#include "server/cache/prerequisite.h"
#include "server/filter/selection.h"
#include "server/store/layout.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

/* Memory for what is derived from one dataset. The fixed part holds a histogram for every zoom
 * level. The part for each line holds the anomalies, the index of ids, a few clusterings and about
 * four other rankings and filters, and the part for each point the masks of those filters. */
enum { DERIVED_BYTES = 3 << 20, DERIVED_BYTES_PER_LINE = 200, DERIVED_POINTS_PER_BYTE = 2 };

static atomic_uint_fast64_t rankings_computed;

uint64_t loaded_rankings_computed(void) {
    return rankings_computed;
}

Ranking *loaded_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error) {
    Ranking *ranking = outlierness_rank(scene, grid, job, error);
    rankings_computed += ranking != NULL;
    return ranking;
}

static size_t derived_budget(const Summary *summary) {
    return DERIVED_BYTES + (size_t)summary->line_count * DERIVED_BYTES_PER_LINE +
           summary->point_count / DERIVED_POINTS_PER_BYTE;
}

/* A stored ranking that cannot be read, for any reason but memory, is computed again. */
bool loaded_find_ranking(LoadedLines *loaded, Job *job, Error *error) {
    const Summary *summary = &loaded->content.summary;
    Store *store = loaded->provider.retain(loaded->provider.context);
    loaded->ranking = store_load_ranking(store, loaded->version, summary, error);
    store_release(store);
    if (loaded->ranking || error->kind == ERROR_MEMORY)
        return loaded->ranking != NULL;
    RankingGrid grid = summary_grid(summary);
    if (!prerequisite_needs(job, outlierness_bytes(summary->line_count, &grid, job_slots(job)),
                            error))
        return false;
    loaded->ranking = loaded_rank(loaded->scene, &grid, job, error);
    loaded->ranked_here = true;
    return loaded->ranking != NULL;
}

typedef struct {
    const LoadedLines *loaded;
    Job *job;
} IndexRequest;

static bool read_index(void *context, int number, SceneArray array) {
    const IndexRequest *request = context;
    const StoreProvider *provider = &request->loaded->provider;
    Store *store = provider->retain ? provider->retain(provider->context) : NULL;
    bool found =
        store && store_load_index(store, request->loaded->version, number, array, request->job);
    store_release(store);
    return found;
}

LoadedLines *loaded_create(const char *version, Content *content, StoreProvider provider, Job *job,
                           Error *error) {
    LoadedLines *loaded = calloc(1, sizeof *loaded);
    if (!loaded) {
        content_clear(content);
        error_memory(error);
        return NULL;
    }
    snprintf(loaded->version, sizeof loaded->version, "%s", version);
    loaded->content = *content;
    *content = (Content){0};
    loaded->provider = provider;
    loaded->times_rise = selection_times_rise(&loaded->content);
    const Lines *lines = &loaded->content.lines;
    SceneSource source = {read_index, &(IndexRequest){loaded, job}};
    Projection projection = summary_projection(&loaded->content.summary);
    if ((loaded->derived = cache_create_elastic(derived_budget(&loaded->content.summary), error)) &&
        (loaded->scene = scene_restore(lines, projection, &source, job, error)))
        return loaded;
    loaded_destroy(loaded);
    return NULL;
}

void loaded_destroy(void *loaded) {
    LoadedLines *dying = loaded;
    if (!dying)
        return;
    cache_destroy(dying->derived);
    ranking_destroy(dying->ranking);
    scene_destroy(dying->scene);
    content_clear(&dying->content);
    free(dying);
}

/* All but the scene. */
static size_t content_bytes(const Content *content) {
    uint32_t count = content->lines.count;
    Shape shape = layout_shape(content);
    return layout_bytes(&shape) + (size_t)count * LOADED_RANKING_BYTES_PER_LINE +
           derived_budget(&content->summary);
}

size_t loaded_bytes(const LoadedLines *loaded) {
    return content_bytes(&loaded->content) + scene_bytes(loaded->scene);
}

size_t loaded_bytes_of(const Content *content) {
    const Lines *lines = &content->lines;
    return content_bytes(content) +
           scene_estimate(lines->point_count, lines->first_part[lines->count]);
}

size_t loaded_estimate(const Summary *summary) {
    /* A summary tells neither the parts nor the ids, so each line is taken for one part and a UUID.
     */
    enum { POINT_BYTES = 2 * sizeof(double), LINE_BYTES = 3 * sizeof(uint32_t) + 37 };
    uint32_t lines = summary->line_count;
    return summary->point_count * (POINT_BYTES + (summary->times ? sizeof(double) : 0)) +
           (size_t)lines * (summary->attribute_count * sizeof(double) + LINE_BYTES +
                            LOADED_RANKING_BYTES_PER_LINE) +
           scene_estimate(summary->point_count, lines) + derived_budget(summary);
}
