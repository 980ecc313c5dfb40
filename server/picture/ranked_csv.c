#include "server/picture/ranked_csv.h"

#include "server/base/csv_text.h"
#include "server/picture/ranked_rows.h"

bool ranked_write_csv(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                      Error *error) {
    Ranked ranked;
    if (!ranked_open(&ranked, dataset, params, job, error))
        return false;
    bytes_text(csv, "id,rank,position,outlierness,neighbors,points");
    bytes_text(csv, ranked.clusters ? ",cluster\n" : "\n");
    uint32_t count = ranked_page_size(&ranked, UINT32_MAX);
    for (uint32_t i = 0; i < count && !csv->failed; i++) {
        RankedRow row = ranked_row(&ranked, ranked_page_line(&ranked, i));
        csv_text_append(csv, row.id);
        bytes_format(csv, ",%u,%.12g,%.12g,%u,%u", row.rank, row.position, row.outlierness,
                     row.neighbors, row.points);
        if (row.cluster)
            bytes_format(csv, ",%d", row.cluster);
        bytes_text(csv, "\n");
    }
    ranked_close(&ranked);
    return !csv->failed || error_memory(error);
}
