#include "server/read/lines/warnings.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"

/* Slips of the hand are in small files. In large ones, random ids may be alike by chance. */
enum { MOST_COMPARED_IDS = 20000 };

static bool any_line_moves(const Lines *lines) {
    for (uint32_t line = 0; line < lines->count; line++) {
        uint32_t first = lines->first_point[lines->first_part[line]];
        for (uint32_t i = first; i < lines->first_point[lines->first_part[line + 1]]; i++)
            if (lines->x[i] != lines->x[first] || lines->y[i] != lines->y[first])
                return true;
    }
    return false;
}

/* From 2^53 on, doubles skip whole numbers, such as nanoseconds that were not known for times. */
static bool warn_of_resolution(Report *report, const Lines *lines) {
    double size = fabs(lines->x[0]);
    size_t same = 0;
    for (uint32_t part = 0; size >= 0x1p53 && part < lines->part_count; part++)
        for (uint32_t i = lines->first_point[part] + 1; i < lines->first_point[part + 1]; i++)
            same += lines->x[i] == lines->x[i - 1];
    if (same <= lines->point_count / 4)
        return false;
    report_warn(report,
                "%zu points have the x of the point before them. Numbers as large as %.3g have a "
                "resolution of %.3g: if these differ by less, subtract the first from them all.",
                same, size, size - nextafter(size, 0));
    return true;
}

static void warn_of_shape(Reading *reading, const Lines *lines, size_t same_time) {
    Report *report = &reading->report;
    if (lines->count > 1 && lines->count == lines->point_count)
        report_warn(report, "Every line has only one point. If the rows belong together, pass the "
                            "column that groups them as id, or id=none for a single line.");
    else if (lines->count < lines->point_count && !any_line_moves(lines))
        report_warn(report, "The lines never move. To draw what is measured at these places over "
                            "time, pass its column as y.");
    if (reading->traits.dates.merged || warn_of_resolution(report, lines))
        return;
    if (same_time > lines->point_count / 4)
        report_warn(report,
                    "%zu points have the same time as another point of their line. If several "
                    "lines are mixed, pass the columns that tell them apart, as in id=a,b.",
                    same_time);
}

static void warn_of_sentinel(Report *report, double lowest) {
    static const double sentinels[] = {-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999};
    for (size_t i = 0; i < ARRAY_COUNT(sentinels); i++)
        if (lowest == sentinels[i])
            report_warn(report,
                        "The lowest value is %g, and is drawn. If it stands for a missing "
                        "value, replace it with NA.",
                        lowest);
}

static bool warn_of_twins(Reading *reading, const Names *ids) {
    NameTable seen = {0};
    bool ok = true;
    for (uint32_t line = 0, twin = 0; ok && ids->count <= MOST_COMPARED_IDS && line < ids->count;
         line++) {
        char folded[LIMIT_ID_BYTES];
        Cell id = cell_of(names_at(ids, line)), bare = cell_trim(id);
        for (uint32_t i = 0; i < bare.size; i++)
            folded[i] = lower_case(bare.text[i]);
        ok = name_table_add(&seen, (Cell){folded, bare.size}, &twin, reading->error);
        if (ok && twin < line) {
            report_warn(&reading->report,
                        "The ids \"%.*s\" and \"%.*s\" differ only in letter case or spaces, and "
                        "are separate lines.",
                        CELL_SHOWN(cell_of(names_at(ids, twin))), CELL_SHOWN(id));
            break;
        }
    }
    name_table_clear(&seen);
    return ok;
}

bool warnings_report(Reading *reading, const Content *content, size_t same_time) {
    Report *report = &reading->report;
    warn_of_shape(reading, &content->lines, same_time);
    warn_of_sentinel(report, content->summary.bounds.y0);
    if (reading->builder.renamed)
        report_warn(report,
                    "Ids that an earlier line had taken (%u of them) got #2, #3 and so on added.",
                    reading->builder.renamed);
    if (reading->builder.groups_differ)
        report_warn(report, "The group changes along some lines. Each keeps its first.");
    return warn_of_twins(reading, &content->ids);
}
