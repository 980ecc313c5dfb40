/* The stops of the named colormaps. Use them through colormap.h. */
#ifndef ENGINE_COLOUR_TABLES_H
#define ENGINE_COLOUR_TABLES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    const float (*stops)[3];
    int count;
    bool single_hue;
} ColourTable;

extern const ColourTable colour_tables[];
extern const size_t colour_table_count;

#endif
