/* How the engine asks its host to keep the results of a stage between pictures. */
#ifndef ENGINE_BASE_MEMO_H
#define ENGINE_BASE_MEMO_H

#include "engine/base/error.h"

#include <stddef.h>

typedef struct {
    const char *kind; /* a string literal, such as "view" or "contributors"; part of the key */
    const void *key;
    size_t key_size;
    /* Computes the value on the calling thread and gives its size, or fails with NULL. */
    void *(*make)(void *argument, size_t *bytes, Error *error);
    void *argument;
    void (*destroy)(void *value);
} MemoRequest;

typedef struct {
    /* The value under the key, made now if need be. It is immutable, and stays alive until
     * `*handle` is released. `make` may itself acquire other keys. */
    const void *(*acquire)(void *context, const MemoRequest *request, void **handle, Error *error);
    void (*release)(void *context, void *handle);
    void *context;
} Memo;

/* A value that is in use. It starts zeroed. */
typedef struct {
    const void *value;
    const Memo *memo; /* that it came from, with its handle */
    void *handle;
    void (*destroy)(void *value); /* where there was no memo */
} Held;

/* Takes the value from the memo, or where that is NULL makes one that is not shared. */
bool memo_hold(const Memo *memo, const MemoRequest *request, Held *held, Error *error);

/* Leaves `held` zeroed, which it may be already. */
void memo_let_go(Held *held);

#endif
