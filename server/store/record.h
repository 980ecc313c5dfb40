/* What a name stands for: enough to describe a dataset without its lines. */
#ifndef SERVER_STORE_RECORD_H
#define SERVER_STORE_RECORD_H

#include "server/model/content.h"

/* With the NUL. A version is 32 hexadecimal digits. */
enum { STORE_NAME_SIZE = 65, STORE_VERSION_SIZE = 33 };

/* What a record has if its dataset takes batches. The numbers are from serial_next. */
typedef struct {
    uint64_t
        feed; /* the same from batch to batch, until the name is replaced; 0 if it is not live */
    uint64_t sequence; /* rises with each version */
    uint64_t manifest; /* changes with each version, and each merge */
    double retain;     /* INFINITY for ever */
    /* The summary was brought forward from an earlier version's, without a look at the lines. */
    bool is_provisional;
} Live;

/* Immutable and reference-counted. */
typedef struct {
    char name[STORE_NAME_SIZE];
    char version[STORE_VERSION_SIZE];
    int64_t stored; /* Unix seconds */
    Summary summary;
    /* Its rows fail their checksum. The summary is then an empty one, with a warning that says so,
     * and the name can only be listed, replaced or deleted. */
    bool damaged;
    Live live;
} Record;

/* Copies everything, the report too. A NULL summary makes a damaged record. */
const Record *record_create(const char *name, const char *version, int64_t stored,
                            const Summary *summary, Error *error);
const Record *record_create_live(const char *name, const char *version, int64_t stored,
                                 const Summary *summary, Live live, Error *error);
const Record *record_retain(const Record *record);
void record_release(const Record *record);

bool record_name_is_valid(const char *name);

/* Sorted by name, in byte order. It starts zeroed, and owns a reference to each. */
typedef struct {
    size_t count, capacity;
    const Record **items;
} Records;

void records_clear(Records *records);

/* Makes room for one more, so that records_swap cannot fail. */
bool records_reserve(Records *records, Error *error);

/* Borrowed, or NULL. */
const Record *records_find(const Records *records, const char *name);

/* Takes the reference to `record`, or removes the name if that is NULL. The caller gets the
 * reference to what was there, or NULL. */
const Record *records_swap(Records *records, const char *name, const Record *record);

#endif
