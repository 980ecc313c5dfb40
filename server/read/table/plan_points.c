#include "server/read/table/plan_points.h"

#include "server/read/table/fields.h"
#include "server/read/table/grouping.h"
#include "server/read/table/named.h"
#include "server/read/table/plan_wide.h"

typedef struct {
    int count;
    int first[2];
} Measures;

static Measures find_measures(const Table *table) {
    Measures measures = {0, {NO_COLUMN, NO_COLUMN}};
    for (int i = 0; i < (int)table->width; i++)
        if (plan_is_measure(table, i) && measures.count++ < 2)
            measures.first[measures.count - 1] = i;
    return measures;
}

/* The free column that is best named for the role. An exact name counts even where the preview has
 * no number in it, so that a bad cell is reported instead of another column being drawn. */
static int find_role(const Table *table, Role role) {
    int best = NO_COLUMN, best_score = 0;
    for (int i = 0; i < (int)table->width; i++) {
        const Column *column = &table->columns[i];
        int rank = column->meaning.rank;
        bool exact = role == ROLE_VALUE ? rank >= VALUE_PLAIN : rank == RANK_EXACT;
        if (column->meaning.role != role || plan_uses(&table->plan, i) ||
            (column->type != TYPE_NUMBER && !exact))
            continue;
        int score =
            2 * rank + (column->filled * 2 > table->data_count) + (column->filled ? 200 : 0);
        if (score > best_score) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

static Role role_of(const Table *table, int column) {
    return column == NO_COLUMN ? ROLE_NONE : table->columns[column].meaning.role;
}

static int find_time(const Table *table) {
    int best = NO_COLUMN, best_score = 0, years = 0;
    for (int i = 0; i < (int)table->width; i++) {
        const Column *column = &table->columns[i];
        int score = time_columns_score(column);
        /* Rows without a time are skipped, so a sparse column must be named as the time. */
        if (column->filled * 10 < table->data_count * 9 && column->meaning.rank < RANK_EXACT)
            continue;
        if (column->meaning.role == ROLE_YEAR && !score && years++ == 0)
            score =
                time_columns_at(table->columns, table->width, i, DATES_UNKNOWN).in_parts ? 11 : 0;
        if (score > best_score && !plan_uses(&table->plan, i) && i != table->plan.group &&
            column->meaning.role != ROLE_ID) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

/* A count such as frame or week. Of several, the one that changes fastest. */
static int find_step(const Table *table, bool any_unit) {
    int best = NO_COLUMN;
    size_t most = 0;
    for (int i = 0; i < (int)table->width; i++) {
        const Column *column = &table->columns[i];
        Role role = column->meaning.role;
        if (role < ROLE_STEP || (role > ROLE_STEP && !any_unit) || plan_uses(&table->plan, i) ||
            i == table->plan.group || (column->type != TYPE_NUMBER && !column->months))
            continue;
        size_t changes = 1;
        for (size_t k = 1; k < table->data_count; k++)
            changes += !cell_equal(row_cell(&table->data[k], i), row_cell(&table->data[k - 1], i));
        best = changes > most ? i : best;
        most = changes > most ? changes : most;
    }
    return best;
}

static void set_when(Table *table, int column) {
    table->plan.times =
        time_columns_at(table->columns, table->width, column, table->reading->settings.date_order);
    const TableRules *rules = table->reading->table_rules;
    TimeColumns *times = &table->plan.times;
    if (rules && rules->counts_times && !times->in_parts && column != NO_COLUMN &&
        table->columns[column].type == TYPE_NUMBER) {
        times->timeline.form = TIME_COUNTED;
        times->clock = NO_COLUMN;
    }
}

/* Fills x and y from a pair of names, where that agrees with what the user named. */
static bool find_pair(Table *table, Role x_role, Role y_role) {
    Plan *plan = &table->plan;
    int x = table->reading->options->x ? plan->x : find_role(table, x_role);
    int y = plan->y != NO_COLUMN ? plan->y : find_role(table, y_role);
    if (role_of(table, x) != x_role || role_of(table, y) != y_role)
        return false;
    plan->x = x;
    plan->y = y;
    return true;
}

/* In a wide table of stocks, X and Y are tickers. */
static bool is_wide_by_size(const Table *table) {
    bool daily = false;
    for (uint32_t i = 0; i < table->width; i++)
        daily |= table->columns[i].type == TYPE_DATE && !table->columns[i].any_clock;
    return daily && find_measures(table).count > 24;
}

static void find_coordinates(Table *table) {
    Plan *plan = &table->plan;
    const ReadOptions *options = table->reading->options;
    plan->degrees = (plan->x == plan->y && plan->x != NO_COLUMN) ||
                    find_pair(table, ROLE_LONGITUDE, ROLE_LATITUDE);
    if (plan->degrees || (!is_wide_by_size(table) && find_pair(table, ROLE_X, ROLE_Y)))
        return;
    for (int i = 0; i < (int)table->width && !options->x && !options->y && !plan->degrees; i++)
        if (table->columns[i].type == TYPE_POINT) {
            plan->x = plan->y = i;
            plan->degrees = true;
        }
}

/* Whether the column would be read as a time if it were x. */
static bool is_timelike(const Table *table, int index) {
    const Column *column = &table->columns[index];
    return time_columns_score(column) || column->months || column->meaning.role >= ROLE_STEP;
}

/* With x chosen or given: it is the time itself, or another column may order the points. */
static bool settle_time(Table *table, int time) {
    Plan *plan = &table->plan;
    const ReadOptions *options = table->reading->options;
    bool x_is_timelike = plan->x != NO_COLUMN && plan->x != plan->y && is_timelike(table, plan->x);
    if (time != NO_COLUMN && time != plan->x && x_is_timelike &&
        table->columns[plan->x].type != TYPE_NUMBER)
        return error_set(table->reading->error, ERROR_PARAMETER,
                         "x holds times, which order the points, so time must be the same column "
                         "or be left out.");
    plan->x_from_times =
        plan->x != NO_COLUMN && (time == NO_COLUMN ? x_is_timelike : time == plan->x);
    if (plan->x_from_times) {
        time = plan->x;
    } else if (!options->time && plan->y != NO_COLUMN && plan->x != NO_COLUMN) {
        time = find_time(table);
        /* Such as an ETA, which says nothing of the order of the points. */
        bool other =
            role_of(table, time) == ROLE_TIME && table->columns[time].meaning.rank == RANK_HINT;
        time = time == NO_COLUMN || other ? find_step(table, false) : time;
    }
    set_when(table, time);
    /* A year that the user put on x is just that, with no month added. */
    if (options->x && plan->x_from_times && plan->times.in_parts)
        plan->times = (TimeColumns){time, NO_COLUMN, .timeline = {.form = TIME_COUNTED}};
    return true;
}

static int find_x(const Table *table, int time) {
    int named = find_role(table, ROLE_X);
    bool exact = named != NO_COLUMN && table->columns[named].meaning.rank == RANK_EXACT;
    bool has_y = table->plan.y != NO_COLUMN || find_role(table, ROLE_VALUE) != NO_COLUMN;
    if (exact && has_y && table->reading->settings.layout != LAYOUT_COLUMNS)
        return named;
    time = time == NO_COLUMN && !table->reading->options->time ? find_time(table) : time;
    time = time == NO_COLUMN && exact ? named : time;
    return time == NO_COLUMN ? find_step(table, true) : time;
}

static void warn_of_guess(const Table *table, const char *option, int column) {
    report_warn(&table->reading->report,
                "No name says which column is %s, so column %s was taken. Pass %s to choose "
                "another.",
                option, fields_label(table, column).text, option);
}

/* Lines whose ids are whole numbers in the first column, as in a file with no header. */
static bool starts_with_numbers(const Table *table, bool *repeating) {
    size_t distinct = table->data_count;
    if (plan_is_measure(table, 0) && !table->columns[0].fractional &&
        !grouping_count(table, 0, &distinct))
        return false;
    /* Under a header, one that changes at once is more likely an x that starts again. */
    bool stays =
        table->data_count > 1 && cell_equal(row_cell(table->data, 0), row_cell(table->data + 1, 0));
    *repeating = distinct * 3 <= table->data_count * 2 &&
                 (stays || !table->header.count || role_of(table, 0) == ROLE_ID);
    return true;
}

static bool has_label_on_each_row(const Table *table, bool *labelled) {
    *labelled = false;
    for (int i = 0; i < (int)table->width && i < 4 && !*labelled; i++) {
        const Column *column = &table->columns[i];
        size_t distinct = 0;
        if ((column->type == TYPE_TEXT ||
             (column->meaning.role == ROLE_ID && !column->fractional)) &&
            !grouping_count(table, i, &distinct))
            return false;
        *labelled = distinct == table->data_count;
    }
    return true;
}

/* Where no name and no date marks an x, the shape of the table has to. Sets the layout to rows or
 * columns, or else x and perhaps y. */
static bool guess_x(Table *table) {
    Plan *plan = &table->plan;
    Layout wanted = table->reading->settings.layout;
    bool may_be_wide = !wanted && plan->y == NO_COLUMN, numbered, labelled;
    if (!starts_with_numbers(table, &numbered) || !has_label_on_each_row(table, &labelled))
        return false;
    Measures measures = find_measures(table);
    if (may_be_wide && labelled && measures.count >= 3) {
        plan->layout = LAYOUT_ROWS;
        return true;
    }
    if (numbered && measures.count >= 3 && wanted != LAYOUT_COLUMNS &&
        !table->reading->options->id) {
        if (measures.count > 4)
            return named_refuse(table,
                                "The first column repeats, so it may be a class for the line "
                                "in each row, or the id of a row's point. Pass "
                                "layout=rows&group=1, or id=1 with x and y");
        plan->id[plan->id_count++] = 0;
        warn_of_guess(table, "id", 0);
        measures = find_measures(table);
    }
    int first = measures.first[0];
    bool indexed = role_of(table, 0) == ROLE_INDEX && table->columns[0].direction;
    bool rising = first != NO_COLUMN && table->columns[first].direction;
    if (indexed && !plan_uses(plan, 0) && !(rising && measures.count == 2))
        plan->x = 0;
    else if (plan->y != NO_COLUMN || (measures.count > 1 && (rising || wanted != LAYOUT_COLUMNS)))
        plan->x = first;
    if (may_be_wide && !indexed && !rising && !plan->id_count && measures.count > 3) {
        plan->x = NO_COLUMN;
        plan->layout = table->header.count ? LAYOUT_COLUMNS : LAYOUT_ROWS;
        report_warn(&table->reading->report,
                    "No column looks like x, so each %s was taken as a line, with x counted from "
                    "0. Pass layout, or x and y, to read the table another way.",
                    table->header.count ? "column" : "row");
    } else if (plan->x == first && wanted != LAYOUT_COLUMNS && plan->y == NO_COLUMN &&
               (measures.count == 2 || !rising)) {
        plan->y = measures.first[1];
        if (measures.count > 2)
            warn_of_guess(table, "y", plan->y);
    }
    return true;
}

/* Open, high, low and close describe one stock. */
static bool is_one_stock(const Table *table) {
    int prices = 0;
    for (uint32_t i = 0; i < table->width; i++)
        prices +=
            cell_among(cell_trim(table->columns[i].name), "open high low <open> <high> <low>");
    return prices >= 2;
}

/* The first column that changes along the first line, and is not a part of the date. Fractions are
 * more likely measured than whole numbers. */
static int guess_y(const Table *table) {
    int id = table->plan.id_count ? table->plan.id[0] : NO_COLUMN, best = NO_COLUMN,
        best_score = -1;
    const Row *first = table->data;
    for (int i = 0; i < (int)table->width; i++) {
        if (!plan_is_measure(table, i))
            continue;
        bool changes = false;
        for (const Row *row = first; !changes && row < first + table->data_count; row++)
            changes = cell_equal(row_cell(row, id), row_cell(first, id)) &&
                      !cell_equal(row_cell(row, i), row_cell(first, i));
        int score =
            4 * (role_of(table, i) < ROLE_STEP) + 2 * changes + table->columns[i].fractional;
        best = score > best_score ? i : best;
        best_score = score > best_score ? score : best_score;
    }
    return best;
}

/* x is settled. Either one column is y, or all are lines. */
static bool choose_y(Table *table, Evidence id) {
    Plan *plan = &table->plan;
    Measures measures = find_measures(table);
    int named = find_role(table, ROLE_Y), value = find_role(table, ROLE_VALUE);
    bool plain = value != NO_COLUMN && table->columns[value].meaning.rank >= VALUE_PLAIN;
    if (named != NO_COLUMN && !plain && table->columns[named].meaning.rank == RANK_EXACT &&
        !is_wide_by_size(table)) {
        value = named;
        plain = true;
    }
    bool stock = value != NO_COLUMN && is_one_stock(table);
    if (!table->reading->settings.layout && id != EVIDENCE_STRONG && !plain && !stock &&
        measures.count > 1)
        return plan_columns(table);
    if (!table->header.count && measures.count >= 2 && plan->x_from_times) {
        plan->x = measures.first[0];
        plan->y = measures.first[1];
        plan->x_from_times = false;
        report_warn(
            &table->reading->report,
            "The table has no header, so columns %d and %d were taken as x and y. Pass x and "
            "y to choose others, and kind=geographic if they are longitude and latitude.",
            plan->x + 1, plan->y + 1);
        return true;
    }
    plan->y = value != NO_COLUMN ? value : guess_y(table);
    if (plan->y == NO_COLUMN)
        return named_refuse(table, "No column of numbers is left for y. Name the columns with x "
                                   "and y, or pass separator, header or decimal if the table is "
                                   "split wrongly");
    if (value == NO_COLUMN && measures.count > 1)
        warn_of_guess(table, "y", plan->y);
    return true;
}

/* Half of a pair of coordinates means that the other half went unrecognised. */
static bool check_lone_coordinate(const Table *table) {
    const ReadOptions *options = table->reading->options;
    for (int i = 0; i < (int)table->width && !options->x && !options->y; i++) {
        const Column *column = &table->columns[i];
        Role role = column->meaning.role;
        if ((role == ROLE_LONGITUDE || role == ROLE_LATITUDE) && table->width < 24 &&
            column->meaning.rank == RANK_EXACT && !cell_among(column->name, "long"))
            return named_refuse(table, role == ROLE_LONGITUDE
                                           ? "There is a longitude but no latitude. Name the "
                                             "columns with x and y"
                                           : "There is a latitude but no longitude. Name the "
                                             "columns with x and y");
    }
    return true;
}

static bool choose_x(Table *table, int time) {
    Plan *plan = &table->plan;
    Layout wanted = table->reading->settings.layout;
    if (wanted != LAYOUT_COLUMNS)
        find_coordinates(table);
    if (plan->x != NO_COLUMN || table->reading->options->x)
        return true;
    if (wanted != LAYOUT_COLUMNS && !check_lone_coordinate(table))
        return false;
    plan->x = find_x(table, time);
    if (plan->x == NO_COLUMN && !guess_x(table))
        return false;
    if (plan->x != NO_COLUMN || plan->layout || wanted == LAYOUT_COLUMNS)
        return true;
    return named_refuse(table,
                        find_measures(table).count || plan->y != NO_COLUMN
                            ? "No column was found for x. Name the columns with x and y, or "
                              "pass x=none to count the points"
                            : "No column holds numbers, times or geometries. If the table is "
                              "split wrongly, pass separator, header or encoding");
}

bool plan_points(Table *table, int time) {
    Plan *plan = &table->plan;
    Reading *reading = table->reading;
    if (!choose_x(table, time))
        return false;
    if (plan->layout == LAYOUT_ROWS)
        return plan_rows(table);
    if (!settle_time(table, time))
        return false;
    if (plan->layout == LAYOUT_COLUMNS || reading->settings.layout == LAYOUT_COLUMNS)
        return (plan->x_from_times || time == NO_COLUMN ||
                reading_forbid(reading, "time", "layout=columns with another x")) &&
               plan_columns(table);
    plan->layout = LAYOUT_LONG;
    if (reading->settings.has_kind)
        plan->degrees = reading->settings.kind == KIND_GEOGRAPHIC;
    Evidence id = plan->id_count ? EVIDENCE_STRONG : EVIDENCE_NONE;
    bool guessed = !plan->id_count && !reading->options->id;
    if ((guessed && !grouping_choose_id(table, &id)) ||
        (plan->y == NO_COLUMN && !choose_y(table, id)))
        return false;
    if (plan->times.column == NO_COLUMN && plan->layout == LAYOUT_LONG && !settle_time(table, time))
        return false;
    if (guessed && plan->id_count && table->header.count &&
        role_of(table, plan->id[0]) != ROLE_ID && !table->columns[plan->id[0]].constant)
        warn_of_guess(table, "id", plan->id[0]);
    return true;
}
