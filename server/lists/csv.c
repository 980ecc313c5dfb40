#include "server/lists/csv.h"

#include "server/base/csv_text.h"
#include "server/lists/page.h"
#include "server/lists/sentence.h"
#include "server/read/base/cell.h"

#include <math.h>

static const char OWN_COLUMNS[] = "id rank position outlierness neighbors points anomaly score "
                                  "flagged reason text from to x0 y0 x1 y1 cluster";

static void write_number(Bytes *csv, double number) {
    if (isnan(number))
        bytes_text(csv, ",");
    else
        bytes_format(csv, ",%.15g", number);
}

/* The cluster and the attributes come last. One that is named like another column is set apart. */
static void end_header(const Ranked *ranked, Bytes *csv) {
    const Names *names = &ranked->dataset->content.attributes.names;
    bytes_text(csv, ranked->clusters ? ",cluster" : "");
    for (uint32_t i = 0; i < names->count; i++) {
        bytes_text(csv,
                   cell_among(cell_of(names_at(names, i)), OWN_COLUMNS) ? ",attributes." : ",");
        csv_text_append(csv, names_at(names, i));
    }
    bytes_text(csv, "\n");
}

static void end_row(const Ranked *ranked, uint32_t line, Bytes *csv) {
    const Content *content = &ranked->dataset->content;
    if (ranked->clusters)
        bytes_format(csv, ",%d", ranked->clusters->of_line[line] + 1);
    for (uint32_t i = 0; i < content->attributes.names.count; i++) {
        Attribute attribute = attribute_kept(content, i);
        char buffer[ATTRIBUTE_TEXT_SIZE];
        double value = attribute.values[line];
        bytes_text(csv, ",");
        if (!isnan(value) && attribute.type == ATTRIBUTE_TEXT)
            csv_text_append(csv, attribute_text(&attribute, value, buffer));
        else if (!isnan(value))
            bytes_text(csv, attribute_text(&attribute, value, buffer));
    }
    bytes_text(csv, "\n");
}

static void write_ranked(const Page *page, uint32_t line, Bytes *csv) {
    const Ranked *ranked = &page->ranked;
    const Content *content = &ranked->dataset->content;
    double outlierness = page->outlierness->outlierness[line];
    bytes_format(csv, ",%u,%.12g,", ranked->ranking->rank[line], page_position(page, line));
    if (!isnan(outlierness))
        bytes_format(csv, "%.12g", outlierness);
    bytes_format(csv, ",%u,%u", page->outlierness->neighbors[line],
                 lines_size(&content->lines, line));
    if (ranked->params->score == SCORE_ANOMALY)
        write_number(csv, oddity_score(&ranked->anomalies->findings[line]));
    if (ranked->params->score == SCORE_ATTRIBUTE)
        write_number(csv, attribute_value(content, &ranked->score, line));
}

static void write_anomaly(const Page *page, uint32_t line, Bytes *csv) {
    Oddity oddity = oddity_of(&page->ranked.dataset->content, page->ranked.anomalies, line);
    char sentence[SENTENCE_SIZE];
    write_number(csv, oddity_score(oddity.finding));
    bytes_format(csv, ",%s,%s,", anomaly_is_flagged(oddity.finding) ? "true" : "false",
                 oddity.reason);
    csv_text_append(csv, sentence_of(&oddity, sentence));
    const double numbers[] = {oddity.from,   oddity.to,     oddity.box.x0,
                              oddity.box.y0, oddity.box.x1, oddity.box.y1};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        write_number(csv, numbers[i]);
}

/* Closes the page. */
static bool write_rows(Page *page, void (*write)(const Page *, uint32_t, Bytes *), Bytes *csv,
                       Error *error) {
    end_header(&page->ranked, csv);
    bool filled = page_fill(page, UINT32_MAX, error);
    for (uint32_t i = 0; i < page->count && !csv->failed; i++) {
        csv_text_append(csv, names_at(&page->ranked.dataset->content.ids, page->lines[i]));
        write(page, page->lines[i], csv);
        end_row(&page->ranked, page->lines[i], csv);
    }
    page_close(page);
    return filled && (!csv->failed || error_memory(error));
}

bool csv_write_ranking(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                       Error *error) {
    static const char *const SCORE_COLUMNS[] = {"", ",anomaly", ",score"};
    Page page;
    if (!page_open(&page, dataset, params, true, job, error))
        return false;
    bytes_format(csv, "id,rank,position,outlierness,neighbors,points%s",
                 SCORE_COLUMNS[params->score]);
    return write_rows(&page, write_ranked, csv, error);
}

bool csv_write_anomalies(const Dataset *dataset, const Params *params, Bytes *csv, Job *job,
                         Error *error) {
    Page page;
    if (!page_open(&page, dataset, params, false, job, error))
        return false;
    bytes_text(csv, "id,anomaly,flagged,reason,text,from,to,x0,y0,x1,y1");
    return write_rows(&page, write_anomaly, csv, error);
}
