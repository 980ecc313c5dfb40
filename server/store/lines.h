/* Lines and their ranking, as runs of chunks. Neither direction holds a second copy of the lines.
 */
#ifndef SERVER_STORE_LINES_H
#define SERVER_STORE_LINES_H

#include "server/store/database.h"
#include "server/store/layout.h"

/* As store_load and store_load_ranking. */
bool lines_load(Database *database, const char *version, Content *content, Job *job, Error *error);
Ranking *lines_load_ranking(Database *database, const char *version, const Summary *summary,
                            Error *error);

/* Inside a write: makes sure that the lines and their ranking are stored and whole. */
bool lines_ensure(Database *database, const char *version, const Content *content,
                  const Ranking *ranking, Job *job, Error *error);

/* Inside a write, the steps of writing lines. The first checks them and the disk's room, and writes
 * their shape. The second writes the bytes of an array from `start` to `end`. */
bool lines_begin(Database *database, const char *version, const Content *content, Error *error);
bool lines_write_array(sqlite3 *db, const char *version, const Array *array, size_t start,
                       size_t end, Job *job, Error *error);

/* Inside a write: replaces the ranking of lines that are stored. */
bool lines_write_ranking(sqlite3 *db, const char *version, const char *options, const void *bytes,
                         size_t size, Error *error);

/* Reads the content table's columns, from `column` on. False if they are damaged. */
bool lines_read_shape(Query *query, int column, const char *version, Shape *shape);

/* Inside a read. Where the array has no data, it only checks it. */
bool lines_read_array(Database *database, sqlite3 *db, const char *version, const Array *array,
                      Job *job, Error *error);

/* Inside a read. The caller clears `content`, always. */
bool lines_read(Database *database, sqlite3 *db, const char *version, Content *content, Job *job,
                Error *error);

/* Inside a write. It removes whatever is left of damaged lines of that version, whose names keep
 * referring to the new row. */
bool lines_write_shape(sqlite3 *db, const char *version, const Shape *shape, Error *error);

#endif
