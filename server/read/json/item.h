/* The JSON object in hand. Its keys may come in any order, so only its end shows what it is: a line
 * if it gave points, and otherwise a record, which goes to a Table as a row. */
#ifndef SERVER_READ_JSON_ITEM_H
#define SERVER_READ_JSON_ITEM_H

#include "server/read/json/times.h"
#include "server/read/table/table_reader.h"

/* Offsets into the item's text. */
typedef struct {
    uint32_t key, value, end;
    bool is_property; /* of a feature, or a label of a metric */
} Field;

/* Set `reading` and zero the rest. It must not move. */
typedef struct {
    Reading *reading;

    Bytes text;
    Field *fields;
    size_t field_count, field_capacity;
    bool is_feature, is_metric, has_histograms, has_line;
    uint32_t line;
    TimeList times;

    uint64_t lines, features, metrics, records; /* items so far */
    uint64_t histograms;                        /* series with native histograms */
    bool is_query_result;                       /* the file is an answer of Prometheus */
    bool found_id, found_group;                 /* that the options name */
    char id_key[64]; /* that named the first line, where no option does */
    Bytes id;
    NameTable keys;
    Cell *cells;
    size_t cell_capacity;
    Table table;
} Item;

/* Forgets the fields, for the next object. */
void item_reset(Item *item);
bool item_add_field(Item *item, Cell key, Cell value, bool is_property);
/* Makes it a line, whose points may then go to the builder. */
bool item_open_line(Item *item);
bool item_end(Item *item);
/* In place of those two, for a metric whose samples may come in several items. With its labels as
 * the properties, this sets `line` to the one of its id, which is added if it is new. A metric that
 * lacks the label that `id` names is called by all its labels. */
bool item_join_metric(Item *item);
/* Between two lists of records. Like an empty row, it starts a line where records have no id. */
bool item_separate(Item *item);

/* After the last item. */
bool item_finish(Item *item);
void item_clear(Item *item);

#endif
