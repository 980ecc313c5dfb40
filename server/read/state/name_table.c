#include "server/read/state/name_table.h"

#include "engine/base/aligned.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/random.h>
#include <xxhash.h>

static uint64_t secret[24];
static pthread_once_t secret_once = PTHREAD_ONCE_INIT;

static void draw_secret(void) {
    if (getrandom(secret, sizeof secret, GRND_NONBLOCK) == sizeof secret)
        return;
    /* A sandbox may forbid the call. Addresses and the clock are hard enough to guess. */
    double now = clock_seconds();
    for (size_t i = 0; i < ARRAY_COUNT(secret); i++)
        secret[i] = XXH64(&now, sizeof now, (uintptr_t)&secret[i]);
}

uint64_t name_hash(Cell name) {
    pthread_once(&secret_once, draw_secret);
    return XXH3_64bits_withSecret(name.text, name.size, secret, sizeof secret);
}

/* The slot that holds the name, or the free one where it belongs. */
static NameSlot *probe(const NameTable *table, Cell name, uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        NameSlot *slot = &table->slots[at & (table->slot_count - 1)];
        if (!slot->number ||
            (slot->hash == hash && cell_equal(name_table_at(table, slot->number - 1), name)))
            return slot;
    }
}

uint32_t name_table_find(const NameTable *table, Cell name) {
    return table->slots ? probe(table, name, (uint32_t)name_hash(name))->number - 1 : NAME_ABSENT;
}

static bool grow_slots(NameTable *table, Error *error) {
    uint32_t count = table->slot_count ? table->slot_count * 2 : 64;
    NameSlot *slots = calloc(count, sizeof *slots);
    if (!slots)
        return error_memory(error);
    aligned_prefer_huge_pages(slots, count * sizeof *slots);
    for (uint32_t i = 0; i < table->slot_count; i++) {
        if (!table->slots[i].number)
            continue;
        uint32_t at = table->slots[i].hash;
        while (slots[at & (count - 1)].number)
            at++;
        slots[at & (count - 1)] = table->slots[i];
    }
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    return true;
}

static bool check_name(Cell name, size_t used, Error *error) {
    if (name.size > LIMIT_ID_BYTES)
        return error_set(error, ERROR_TOO_LARGE,
                         "The name that starts \"%.*s\" is longer than the limit of %d bytes.",
                         CELL_SHOWN(name), LIMIT_ID_BYTES);
    if (used + name.size > LIMIT_ALL_ID_BYTES)
        return error_set(error, ERROR_TOO_LARGE, "The ids are together past the limit of %d MB.",
                         LIMIT_ALL_ID_BYTES >> 20);
    return cell_is_text(name) ||
           error_set(error, ERROR_UNREADABLE,
                     "The name that starts \"%.*s\" holds a NUL or a broken character. "
                     "Remove it, or pass the file's encoding.",
                     CELL_SHOWN(name));
}

static bool append(NameTable *table, Cell name, Error *error) {
    Names *names = &table->names;
    uint32_t used = names->count ? names->offset[names->count] : 0;
    if (!check_name(name, used, error) ||
        !array_reserve(&names->offset, &table->offset_capacity, (size_t)names->count + 2,
                       sizeof *names->offset, error) ||
        !array_reserve(&names->text, &table->text_capacity, (size_t)used + name.size + 1, 1, error))
        return false;
    memcpy(names->text + used, name.text, name.size);
    names->text[used + name.size] = '\0';
    names->offset[names->count++] = used;
    names->offset[names->count] = used + name.size + 1;
    return true;
}

bool name_table_add(NameTable *table, Cell name, uint32_t *index, Error *error) {
    if (table->names.count >= table->slot_count / 2 && !grow_slots(table, error))
        return false;
    uint32_t hash = (uint32_t)name_hash(name);
    NameSlot *slot = probe(table, name, hash);
    if (!slot->number) {
        if (!append(table, name, error))
            return false;
        *slot = (NameSlot){hash, table->names.count};
    }
    *index = slot->number - 1;
    return true;
}

size_t name_table_bytes(const NameTable *table) {
    return table->offset_capacity * sizeof *table->names.offset + table->text_capacity +
           table->slot_count * sizeof(NameSlot);
}

void name_table_clear(NameTable *table) {
    free(table->names.offset);
    free(table->names.text);
    free(table->slots);
    *table = (NameTable){0};
}
