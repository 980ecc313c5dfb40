/* Numbers distinct texts in the order of their first appearance. It starts zeroed.
 * The hash is keyed by a random secret, so no file can be made to collide in it. */
#ifndef SERVER_READ_STATE_NAME_TABLE_H
#define SERVER_READ_STATE_NAME_TABLE_H

#include "server/model/content.h"
#include "server/read/base/cell.h"

#define NAME_ABSENT UINT32_MAX

typedef struct {
    uint32_t hash, number; /* the index plus one, or 0 in a free slot */
} NameSlot;

typedef struct {
    Names names;
    size_t offset_capacity, text_capacity;
    NameSlot *slots;
    uint32_t slot_count; /* a power of two, at least twice the names */
} NameTable;

static inline Cell name_table_at(const NameTable *table, uint32_t index) {
    const uint32_t *offset = table->names.offset + index;
    return (Cell){table->names.text + offset[0], offset[1] - offset[0] - 1};
}

/* The index of the name, or NAME_ABSENT. */
uint32_t name_table_find(const NameTable *table, Cell name);

/* Finds the name or adds it. Refuses one that is too long, or that Names cannot hold. */
bool name_table_add(NameTable *table, Cell name, uint32_t *index, Error *error);

/* A keyed hash of any text. */
uint64_t name_hash(Cell name);

size_t name_table_bytes(const NameTable *table);

void name_table_clear(NameTable *table);

#endif
