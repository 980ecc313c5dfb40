#include "server/datasets/body.h"
#include "server/store/layout.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* Memory for what is derived from one dataset. The fixed part holds a histogram for every zoom
 * level, and the rest about four local rankings, the index of ids and a few clusterings. */
enum { DERIVED_BYTES = 3 << 20, DERIVED_BYTES_PER_LINE = 112 };

/* One holder's view of a body. */
typedef struct {
    Dataset dataset;
    atomic_size_t references;
    const Body *body;
    CacheHandle *handle;
    const Record *record;
} Loan;

static atomic_uint_fast64_t rankings_computed;

uint64_t dataset_rankings_computed(void) {
    return rankings_computed;
}

Ranking *body_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error) {
    Ranking *ranking = ranking_compute(scene, grid, job, error);
    rankings_computed += ranking != NULL;
    return ranking;
}

static size_t derived_budget(uint32_t line_count) {
    return DERIVED_BYTES + (size_t)line_count * DERIVED_BYTES_PER_LINE;
}

/* A stored ranking that cannot be read, for any reason but memory, is computed again. */
static bool find_ranking(Body *body, Job *job, Error *error) {
    const Summary *summary = &body->content.summary;
    if (body->shelf.retain) {
        Store *store = body->shelf.retain(body->shelf.context);
        body->ranking = store_load_ranking(store, body->version, summary, error);
        store_release(store);
        if (body->ranking || error->kind == ERROR_MEMORY)
            return body->ranking != NULL;
    }
    RankingGrid grid = summary_grid(summary);
    body->ranking = body_rank(body->scene, &grid, job, error);
    body->ranked_here = true;
    return body->ranking != NULL;
}

Body *body_create(const char *version, Content *content, Shelf shelf, Job *job, Error *error) {
    Body *body = calloc(1, sizeof *body);
    if (!body) {
        content_clear(content);
        error_memory(error);
        return NULL;
    }
    snprintf(body->version, sizeof body->version, "%s", version);
    body->content = *content;
    *content = (Content){0};
    body->shelf = shelf;
    const Lines *lines = &body->content.lines;
    Projection projection = summary_projection(&body->content.summary);
    if ((body->derived = cache_create_elastic(derived_budget(lines->count), error)) &&
        (body->scene = scene_create(lines, projection, job, error)) &&
        find_ranking(body, job, error))
        return body;
    body_destroy(body);
    return NULL;
}

void body_destroy(void *body) {
    Body *dying = body;
    if (!dying)
        return;
    cache_destroy(dying->derived);
    ranking_destroy(dying->ranking);
    scene_destroy(dying->scene);
    content_clear(&dying->content);
    free(dying);
}

size_t body_bytes(const Body *body) {
    uint32_t count = body->content.lines.count;
    Shape shape = layout_shape(&body->content);
    return layout_bytes(&shape) + scene_bytes(body->scene) +
           (size_t)count * BODY_RANKING_BYTES_PER_LINE + derived_budget(count);
}

size_t body_estimate(const Summary *summary) {
    enum { BYTES_PER_POINT = 36, BYTES_PER_LINE = 48 }; /* in the content and the scene */
    return summary->point_count * BYTES_PER_POINT + (size_t)summary->line_count * BYTES_PER_LINE +
           derived_budget(summary->line_count);
}

static void give_back(const Body *body, CacheHandle *handle, const Record *record) {
    record_release(record);
    if (handle)
        cache_release(handle);
    else
        body_destroy((Body *)body);
}

const Dataset *body_lend(const Body *body, CacheHandle *handle, const Record *record,
                         Error *error) {
    Loan *loan = malloc(sizeof *loan);
    if (!loan) {
        give_back(body, handle, record);
        error_memory(error);
        return NULL;
    }
    *loan = (Loan){{"", body->content, body->scene, body->ranking}, 1, body, handle, record};
    memcpy(loan->dataset.version, body->version, sizeof body->version);
    if (record)
        loan->dataset.content.summary = record->summary;
    return &loan->dataset;
}

const Body *body_of(const Dataset *dataset) {
    return ((const Loan *)dataset)->body;
}

const Dataset *dataset_create(Content *content, Job *job, Error *error) {
    char version[STORE_VERSION_SIZE];
    if (!layout_version(content, version, error)) {
        content_clear(content);
        return NULL;
    }
    const Body *body = body_create(version, content, (Shelf){0}, job, error);
    return body ? body_lend(body, NULL, NULL, error) : NULL;
}

const Dataset *dataset_retain(const Dataset *dataset) {
    ((Loan *)dataset)->references++;
    return dataset;
}

void dataset_release(const Dataset *dataset) {
    Loan *loan = (Loan *)dataset;
    if (!loan || --loan->references > 0)
        return;
    give_back(loan->body, loan->handle, loan->record);
    free(loan);
}

bool body_is_home(const Dataset *dataset, const Box *box) {
    const Box *home = &dataset->content.summary.view;
    return !box || (box->x0 == home->x0 && box->y0 == home->y0 && box->x1 == home->x1 &&
                    box->y1 == home->y1);
}

RankingGrid dataset_grid(const Dataset *dataset, const Box *box) {
    Summary local = dataset->content.summary;
    if (body_is_home(dataset, box))
        return summary_grid(&local);
    local.view = *box;
    if (local.kind != KIND_SERIES) {
        int longer = local.grid_width > local.grid_height ? local.grid_width : local.grid_height;
        double aspect = view_aspect(summary_projection(&local), *box);
        local.grid_width = (int)fmax(1, round(longer * fmin(1, aspect)));
        local.grid_height = (int)fmax(1, round(longer * fmin(1, 1 / aspect)));
    }
    return summary_grid(&local);
}

/* Open addressing, at most half full. A slot holds its line plus one. */
typedef struct {
    size_t mask;
    uint32_t slots[];
} IdIndex;

/* The slot that holds the id, or the empty one where it belongs. */
static size_t slot_of(const IdIndex *index, const Names *ids, const char *id) {
    /* The address differs between runs, so an upload cannot hold ids that are known to collide. */
    size_t slot = XXH3_64bits_withSeed(id, strlen(id), (uintptr_t)index) & index->mask;
    while (index->slots[slot] && strcmp(names_at(ids, index->slots[slot] - 1), id) != 0)
        slot = (slot + 1) & index->mask;
    return slot;
}

static void *index_ids(void *argument, size_t *bytes, Error *error) {
    const Names *ids = argument;
    size_t slots = 2;
    while (slots < 2 * (size_t)ids->count)
        slots *= 2;
    *bytes = sizeof(IdIndex) + slots * sizeof(uint32_t);
    IdIndex *index = calloc(1, *bytes);
    if (!index) {
        error_memory(error);
        return NULL;
    }
    index->mask = slots - 1;
    for (uint32_t line = 0; line < ids->count; line++)
        index->slots[slot_of(index, ids, names_at(ids, line))] = line + 1;
    return index;
}

bool dataset_find_line(const Dataset *dataset, const char *id, uint32_t *line, Error *error) {
    const Names *ids = &dataset->content.ids;
    MemoRequest request = {"ids", "", 0, index_ids, (void *)ids, free};
    CacheHandle *handle;
    const IdIndex *index = cache_acquire(body_of(dataset)->derived, &request, &handle, error);
    if (!index)
        return false;
    uint32_t found = index->slots[slot_of(index, ids, id)];
    cache_release(handle);
    if (!found)
        return error_set(error, ERROR_NOT_FOUND,
                         "No line has the id \"%.200s\". The ranking lists every id.", id);
    *line = found - 1;
    return true;
}
