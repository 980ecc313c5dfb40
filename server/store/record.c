#include "server/store/record.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Record record;
    atomic_size_t references;
    char report[];
} Counted;

static const Summary DAMAGED = {
    .kind = KIND_PLANE,
    .view = {0, 0, 1, 1},
    .grid_width = 1,
    .grid_height = 1,
    .radius = RANKING_DEFAULT_RADIUS,
    .report = "{\"read_as\":{},\"skipped\":{},\"warnings\":[\"This dataset is damaged in the "
              "database. Upload it again, or restore a backup.\"]}"};

const Record *record_create(const char *name, const char *version, int64_t stored,
                            const Summary *summary, Error *error) {
    const Summary *source = summary ? summary : &DAMAGED;
    const char *report = source->report ? source->report : "{}";
    size_t report_size = strlen(report) + 1;
    Counted *counted = malloc(sizeof *counted + report_size);
    if (!counted) {
        error_memory(error);
        return NULL;
    }
    atomic_init(&counted->references, 1);
    Record *record = &counted->record;
    *record = (Record){.stored = stored, .summary = *source, .damaged = !summary};
    snprintf(record->name, sizeof record->name, "%s", name);
    snprintf(record->version, sizeof record->version, "%s", version);
    record->summary.report = memcpy(counted->report, report, report_size);
    return record;
}

const Record *record_create_live(const char *name, const char *version, int64_t stored,
                                 const Summary *summary, Live live, Error *error) {
    Record *record = (Record *)record_create(name, version, stored, summary, error);
    if (record)
        record->live = live;
    return record;
}

const Record *record_retain(const Record *record) {
    ((Counted *)record)->references++;
    return record;
}

void record_release(const Record *record) {
    Counted *counted = (Counted *)record;
    if (counted && --counted->references == 0)
        free(counted);
}

bool record_name_is_valid(const char *name) {
    size_t length =
        strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-");
    return length > 0 && length < STORE_NAME_SIZE && !name[length] && !strchr("._-", name[0]);
}

void records_clear(Records *records) {
    for (size_t i = 0; i < records->count; i++)
        record_release(records->items[i]);
    free(records->items);
    *records = (Records){0};
}

bool records_reserve(Records *records, Error *error) {
    if (records->count < records->capacity)
        return true;
    size_t capacity = 2 * records->capacity + 16;
    const Record **items = realloc(records->items, capacity * sizeof(const Record *));
    if (!items)
        return error_memory(error);
    records->items = items;
    records->capacity = capacity;
    return true;
}

/* The first place whose name is not below `name`. */
static size_t place_of(const Records *records, const char *name) {
    size_t low = 0, high = records->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(records->items[middle]->name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Record *records_find(const Records *records, const char *name) {
    size_t place = place_of(records, name);
    bool found = place < records->count && strcmp(records->items[place]->name, name) == 0;
    return found ? records->items[place] : NULL;
}

const Record *records_swap(Records *records, const char *name, const Record *record) {
    const Record *old = records_find(records, name);
    size_t place = place_of(records, name);
    size_t from = place + (old != NULL), to = place + (record != NULL);
    if (from != to)
        memmove(records->items + to, records->items + from,
                (records->count - from) * sizeof(const Record *));
    records->count = records->count + to - from;
    if (record)
        records->items[place] = record;
    return old;
}
