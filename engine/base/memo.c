#include "engine/base/memo.h"

#include <assert.h>

bool memo_hold(const Memo *memo, const MemoRequest *request, Held *held, Error *error) {
    assert(!held->value);
    size_t bytes;
    *held = (Held){.memo = memo, .destroy = request->destroy};
    held->value = memo ? memo->acquire(memo->context, request, &held->handle, error)
                       : request->make(request->argument, &bytes, error);
    return held->value != NULL;
}

void memo_let_go(Held *held) {
    if (held->value && held->memo)
        held->memo->release(held->memo->context, held->handle);
    else if (held->value)
        held->destroy((void *)held->value);
    *held = (Held){0};
}
