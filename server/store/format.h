/* Tells a linelight database from other files, opens it, and brings its format up to date. */
#ifndef SERVER_STORE_FORMAT_H
#define SERVER_STORE_FORMAT_H

#include "server/store/sql.h"

/* The format that this release writes. */
int format_current(void);

/* Fails unless the file is empty, or ours and no newer than this release. It reads only the file's
 * header: SQLite would replay a journal, and so change another program's file. */
bool format_probe(const char *path, Error *error);

/* A connection that has passed the same checks and is migrated, in WAL mode. The file must exist,
 * and may be empty. */
sqlite3 *format_open_writer(const char *path, Error *error);

/* To read a database in WAL mode, SQLite makes the -wal and -shm files, and only a writer removes
 * them. With no log the database has no writer and is whole, so it can be read as a plain file. */
typedef enum {
    READER_FOLLOWS_WRITER,
    READER_LEAVES_NO_FILE, /* and may see torn pages, if a writer starts later */
} FormatReader;

/* A connection that never writes, to a database of any format up to the current one. It works in
 * a read-only folder too. */
sqlite3 *format_open_reader(const char *path, FormatReader reader, int *format, Error *error);

/* Lets a reader of an older format see what its migration would leave, with the file unchanged. */
bool format_view_as_current(sqlite3 *db, int format, Error *error);

/* The size of the write-ahead log beside a database, or -1 where there is none. */
int64_t format_log_size(const char *path);

#endif
