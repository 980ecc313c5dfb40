/* The columns that the user's options name. */
#ifndef SERVER_READ_TABLE_NAMED_H
#define SERVER_READ_TABLE_NAMED_H

#include "server/read/table/table.h"

/* By its very name, else by a name that is written another way, else by its number. NO_COLUMN if
 * there is none. */
int named_find(const Table *table, Cell wanted);

/* The same for an option, which is refused if there is none. */
bool named_column(const Table *table, const char *option, Cell wanted, int *column);

/* Puts them in the plan, and the time column in `time`. The rest become NO_COLUMN, and so do those
 * given as "none". */
bool named_resolve(Table *table, int *time);

typedef struct {
    char text[240];
} ColumnList;

/* As many of the columns' names as fit, for a message. */
ColumnList named_list(const Table *table);

/* Fails with the problem, which names its remedy, and a list of the columns. */
bool named_refuse(const Table *table, const char *problem);

#endif
