/* What an upload may hold. docs/input.md lists these for users. */
#ifndef SERVER_READ_BASE_LIMITS_H
#define SERVER_READ_BASE_LIMITS_H

enum {
    LIMIT_POINTS = 500000000,
    LIMIT_LINES = 20000000,
    LIMIT_COLUMNS = 100000,
    /* A cell that a short row or a record leaves out costs time but no bytes. Past the grace, there
     * may be this many for each cell that is given. */
    LIMIT_ABSENT_RATIO = 250,
    LIMIT_ABSENT_GRACE = 50000000,
    LIMIT_ATTRIBUTES = 256,
    /* Every line has room for every attribute. Past the grace, lines may lack this many values for
     * each that they have. */
    LIMIT_MISSING_RATIO = 16,
    LIMIT_MISSING_GRACE = 4000000,
    LIMIT_NESTING = 64,
    LIMIT_ID_BYTES = 4096,
    LIMIT_ALL_ID_BYTES = 1 << 30,
    LIMIT_ROW_BYTES = 32 << 20,  /* a row of a table, or the fields of a JSON record */
    LIMIT_TOKEN_BYTES = 8 << 20, /* of JSON or XML */
    LIMIT_XML_MEMORY = 64 << 20,
    /* A remote write after decompression, and then as a message. Prometheus sends 500 to 2,000
     * samples at a time, in under a megabyte. */
    LIMIT_WRITE_BYTES = 32 << 20,
    LIMIT_WRITE_MEMORY = 256 << 20,
    /* Deflate reaches 1,032 to 1, and tables of real measurements stay far below 100 to 1. */
    LIMIT_GZIP_RATIO = 250,
    LIMIT_GZIP_GRACE_BYTES = 32 << 20, /* the ratio applies past this much output */
};

/* Text is decoded in blocks that stay in the cache until they are parsed, and a table's layout is
 * chosen from a preview of its first rows. A fuzzer's small inputs must reach past both. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { INPUT_BLOCK_BYTES = 288, PREVIEW_ROWS = 12 };
#else
enum { INPUT_BLOCK_BYTES = 64 << 10, PREVIEW_ROWS = 5000 };
#endif

#endif
