#include "engine/render/view_histogram.h"

#include "engine/density/count.h"
#include "engine/render/cache_keys.h"
#include "engine/render/layers.h"

#include <stdlib.h>

static bool count_sheets(Sheets *sheets, BinCounts *bins, Job *job, Error *error) {
    for (size_t first = 0; sheets_turn(sheets, first); first += sheets->per_sheet)
        if (!layers_load(sheets, LAYER_DENSITY, job, error) ||
            !bin_counts_add(bins, sheets->layers[LAYER_DENSITY].value, sheets->blocks,
                            sheets->counted > first ? sheets->counted - first : 0, job, error))
            return false;
    return true;
}

static bool count_view(Sheets *sheets, BinCounts *bins, Job *job, Error *error) {
    if (sheets_cover_view(sheets))
        return count_sheets(sheets, bins, job, error);
    Sheets whole;
    bool done = sheets_open_view(&whole, sheets->drawing, job, error) &&
                count_sheets(&whole, bins, job, error);
    sheets_close(&whole);
    return done;
}

static void destroy_histogram(void *value) {
    Histogram *histogram = value;
    if (histogram)
        free(histogram->bytes);
    free(histogram);
}

typedef struct {
    Sheets *sheets;
    Job *job;
} Request;

static void *make_histogram(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    BinCounts *bins = calloc(1, sizeof *bins);
    Histogram *histogram = calloc(1, sizeof *histogram);
    bool made = bins && histogram;
    if (made)
        made = count_view(request->sheets, bins, request->job, error) &&
               (histogram_of_counts(bins, histogram) || error_memory(error));
    else
        error_memory(error);
    free(bins);
    if (!made) {
        destroy_histogram(histogram);
        return NULL;
    }
    *bytes = sizeof *histogram + histogram->size;
    return histogram;
}

const Histogram *view_histogram(Sheets *sheets, Job *job, Error *error) {
    CacheKey key;
    cache_key_of_histogram(&key, sheets->drawing);
    MemoRequest request = {
        "histogram", &key, sizeof key, make_histogram, &(Request){sheets, job}, destroy_histogram};
    if (!sheets->histogram.value)
        memo_hold(sheets->drawing->memo, &request, &sheets->histogram, error);
    return sheets->histogram.value;
}
