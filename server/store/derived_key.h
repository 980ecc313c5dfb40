/* Names a value that can be computed again. */
#ifndef SERVER_STORE_DERIVED_KEY_H
#define SERVER_STORE_DERIVED_KEY_H

typedef struct {
    const char *version, *kind, *options;
    const char *method; /* a value stored under any other is outdated */
} DerivedKey;

#endif
