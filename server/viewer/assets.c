#include "server/viewer/assets.h"

#include <string.h>

/* Made by embed.sh: the files' bytes, and the table `assets`. */
#include "server/viewer/embedded.inc"

const Asset *assets_find(const char *path) {
    for (size_t i = 0; i < sizeof assets / sizeof *assets; i++)
        if (strcmp(assets[i].path, path) == 0)
            return &assets[i];
    return NULL;
}
