#include "server/read/table/grouping.h"

#include <stdlib.h>

/* Wider tables have only their first columns, and those named like ids, tried. */
enum { MOST_TRIED = 64 };

typedef struct {
    uint64_t group;
    double key; /* the time, or else the row's place in the file */
    Point at;   /* scaled so that each axis spans 1 */
    uint32_t row;
} TrialRow;

/* What the preview looks like as lines. */
typedef struct {
    size_t groups;
    size_t runs;    /* stretches of rows in one group */
    size_t clashes; /* rows at the same key as another of their group */
    size_t stalls;  /* steps along a line on which x does not rise */
    double path;    /* the length of all the lines */
} Grouping;

typedef struct {
    const Table *table;
    TrialRow *items;
    size_t count;
    bool has_blocks; /* empty rows separate the lines already */
} Trial;

static int compare_items(const void *a, const void *b) {
    const TrialRow *left = a, *right = b;
    if (left->group != right->group)
        return left->group < right->group ? -1 : 1;
    if (left->key != right->key)
        return left->key < right->key ? -1 : 1;
    return left->row < right->row ? -1 : 1;
}

static double scaled_value(const Table *table, const Row *row, int index) {
    if (index == NO_COLUMN)
        return 0;
    const Column *column = &table->columns[index];
    NumberCandidates candidates = number_candidates(row_cell(row, index), table->plan.degrees);
    return fmin(candidates.point, candidates.comma) / (column->most - column->least);
}

static bool has_blocks(const Table *table) {
    uint64_t last = table->data[table->data_count - 1].number;
    for (size_t i = table->first_data; i < table->preview.count; i++) {
        const Row *row = &table->preview.rows[i];
        if (row->number > table->data->number && row->number < last && row_extent(row) == 0)
            return true;
    }
    return false;
}

static bool trial_open(Trial *trial, const Table *table) {
    const Plan *plan = &table->plan;
    *trial = (Trial){table, calloc(table->data_count, sizeof(TrialRow)), table->data_count,
                     has_blocks(table)};
    if (!trial->items)
        return error_memory(table->reading->error);
    TimeColumns times = plan->times;
    NumberFormat decimal = {.expect_point = true};
    bool keyed_by_x = times.column == NO_COLUMN && plan->x != NO_COLUMN && plan->y == NO_COLUMN;
    for (uint32_t i = 0; i < trial->count; i++) {
        const Row *row = &table->data[i];
        Point at = {plan->x_from_times ? 0 : scaled_value(table, row, plan->x),
                    scaled_value(table, row, plan->y)};
        double key = keyed_by_x ? at.x : NAN;
        int culprit;
        if (times.column != NO_COLUMN)
            time_columns_read(&times, &decimal, row, i, &key, &culprit);
        trial->items[i] = (TrialRow){0, isnan(key) ? -1e15 + i : key, at, i};
    }
    return true;
}

static uint64_t group_of(const Row *row, int first, int second) {
    return name_hash(row_cell(row, first)) * 3 + name_hash(row_cell(row, second));
}

/* Groups the rows by up to two columns. Steps are rounded, so that their sum does not depend on
 * the order of the keyed hashes. */
static Grouping trial_measure(Trial *trial, int first, int second) {
    const Row *rows = trial->table->data;
    TrialRow *items = trial->items;
    Grouping result = {.groups = 1, .runs = 1};
    for (size_t i = 0; i < trial->count; i++) {
        const Row *row = &rows[items[i].row];
        items[i].group = group_of(row, first, second);
        result.runs += row > rows && items[i].group != group_of(row - 1, first, second);
    }
    qsort(items, trial->count, sizeof *items, compare_items);
    for (size_t i = 1; i < trial->count; i++) {
        bool same = items[i].group == items[i - 1].group;
        double step =
            fabs(items[i].at.x - items[i - 1].at.x) + fabs(items[i].at.y - items[i - 1].at.y);
        result.groups += !same;
        result.clashes += same && items[i].key == items[i - 1].key;
        result.stalls += same && !(items[i].at.x > items[i - 1].at.x);
        result.path += same && isfinite(step) ? rint(step * 65536) : 0;
    }
    return result;
}

bool grouping_count(const Table *table, int column, size_t *distinct) {
    Trial trial;
    if (!trial_open(&trial, table))
        return false;
    *distinct = trial_measure(&trial, column, NO_COLUMN).groups;
    free(trial.items);
    return true;
}

static int id_rank(const Column *column) {
    return column->meaning.role == ROLE_ID ? column->meaning.rank : 0;
}

static bool may_be_id(const Table *table, int index) {
    const Column *column = &table->columns[index];
    int rank = id_rank(column);
    if (plan_uses(&table->plan, index) || (index >= MOST_TRIED && rank < ID_NOUN))
        return false;
    if (rank >= ID_PLAIN || (rank >= ID_NOUN && column->type <= TYPE_TEXT))
        return column->written > 0;
    if (column->type == TYPE_NUMBER)
        return !column->fractional && column->meaning.role != ROLE_VALUE;
    return column->type == TYPE_TEXT || (column->type == TYPE_DATE && !column->any_clock);
}

static bool many_clash(const Trial *trial, Grouping grouping) {
    return grouping.clashes * 5 >= trial->count;
}

/* A batch may well hold just one time. */
static bool resolves(const Trial *trial, Grouping before, Grouping after) {
    return many_clash(trial, before) && after.clashes * 10 <= before.clashes &&
           (after.groups < trial->count || trial->table->reading->is_batch);
}

typedef struct {
    int column;
    Grouping grouping;
    Evidence evidence;
    int score;
} Candidate;

/* Whether the values alone show that the column tells lines apart: it separates rows of one time,
 * or makes x rise along every line, or makes the lines much shorter. */
static bool shows_lines(const Trial *trial, const Column *column, Grouping grouping,
                        Grouping whole) {
    bool text = column->type != TYPE_NUMBER, few = grouping.groups * 2 <= trial->count;
    bool untimed = trial->table->plan.times.column == NO_COLUMN;
    if ((text || few) && resolves(trial, whole, grouping))
        return true;
    if (few && untimed && whole.stalls && !grouping.stalls)
        return true;
    return few && (text || id_rank(column) || grouping.runs == grouping.groups) &&
           grouping.path < whole.path / 2;
}

static Evidence weigh(const Trial *trial, const Column *column, Grouping grouping, bool shown) {
    const Plan *plan = &trial->table->plan;
    int rank = id_rank(column);
    bool together = grouping.runs == grouping.groups, few = grouping.groups * 2 <= trial->count;
    /* Points with no time, whose x turns back. */
    bool loose = plan->times.column == NO_COLUMN && plan->x != NO_COLUMN &&
                 !trial->table->columns[plan->x].direction;
    if (rank >= ID_SUFFIX)
        return EVIDENCE_STRONG;
    if (column->written * 10 < trial->count * 9)
        return EVIDENCE_NONE;
    if (shown || (rank == ID_NOUN && (column->type != TYPE_NUMBER || together || (few && loose))))
        return EVIDENCE_STRONG;
    bool harmless = together && grouping.groups < trial->count && !trial->has_blocks;
    return harmless && (rank || column->type == TYPE_TEXT || (few && grouping.groups > 1 && loose))
               ? EVIDENCE_WEAK
               : EVIDENCE_NONE;
}

/* Candidates are ordered by their evidence, then by whether they group the rows, then by name. */
static Candidate assess(Trial *trial, int index, Grouping whole) {
    const Column *column = &trial->table->columns[index];
    Grouping grouping = trial_measure(trial, index, NO_COLUMN);
    int rank = id_rank(column);
    bool shown = shows_lines(trial, column, grouping, whole);
    Evidence evidence = weigh(trial, column, grouping, shown);
    /* A name such as mmsi holds even where the preview has one row of each, or only one of them. */
    bool sure = rank == ID_THING || rank == ID_LINE;
    bool groups = grouping.groups < trial->count && (grouping.groups > 1 || rank >= ID_PLAIN);
    bool sparse = column->written * 2 < trial->count && rank < ID_PLAIN;
    int score = evidence == EVIDENCE_STRONG ? 100 : 0;
    score += sure || (groups && rank >= ID_NOUN) ? 40 : shown ? 20 : 0;
    score += 4 * rank + 2 * shown + (column->type != TYPE_NUMBER) - 60 * sparse;
    return (Candidate){index, grouping, evidence, score};
}

static bool is_better(Candidate a, Candidate b) {
    if (a.evidence == EVIDENCE_NONE || b.evidence == EVIDENCE_NONE)
        return a.evidence > b.evidence;
    if (a.score != b.score)
        return a.score > b.score;
    if (a.grouping.clashes != b.grouping.clashes)
        return a.grouping.clashes < b.grouping.clashes;
    return a.grouping.path < b.grouping.path;
}

/* The two parts of an id keep the order of their columns. */
static void join_id(Plan *plan, int second) {
    int first = plan->id[0];
    if (second == NO_COLUMN)
        return;
    plan->id[0] = first < second ? first : second;
    plan->id[plan->id_count++] = first < second ? second : first;
}

/* Where lines would hold several values at one time, as with a station and a variable. */
static void add_second_id(Trial *trial, Plan *plan, Grouping first) {
    size_t fewest = (trial->table->reading->is_batch ? trial->count : trial->count * 3 / 4) + 1;
    int second = NO_COLUMN;
    for (int i = 0; many_clash(trial, first) && i < (int)trial->table->width; i++) {
        const Column *column = &trial->table->columns[i];
        bool counts = column->meaning.role == ROLE_YEAR || id_rank(column);
        if (!may_be_id(trial->table, i) || (column->type == TYPE_NUMBER && !counts))
            continue;
        Grouping both = trial_measure(trial, plan->id[0], i);
        if (resolves(trial, first, both) && both.groups < fewest) {
            fewest = both.groups;
            second = i;
        }
    }
    join_id(plan, second);
}

bool grouping_choose_id(Table *table, Evidence *evidence) {
    Plan *plan = &table->plan;
    Trial trial;
    if (!trial_open(&trial, table))
        return false;
    Grouping whole = trial_measure(&trial, NO_COLUMN, NO_COLUMN);
    Candidate best = {.column = NO_COLUMN}, each_row = best;
    for (int i = 0; i < (int)table->width; i++) {
        Candidate candidate = may_be_id(table, i) ? assess(&trial, i, whole) : (Candidate){0};
        best = is_better(candidate, best) ? candidate : best;
        if (candidate.grouping.groups == trial.count && id_rank(&table->columns[i]) == ID_PLAIN)
            each_row = candidate;
    }
    /* Many lines that take turns also give a different id on each row of the preview. */
    if (each_row.evidence && best.grouping.clashes * 2 > trial.count)
        best = each_row;
    plan->row_id = each_row.column != best.column ? each_row.column : NO_COLUMN;
    *evidence = best.evidence;
    /* If most lines would be single points, and the times need no id, the table may be wide. */
    if (best.grouping.groups * 3 > trial.count * 2 && trial.count > 1 && !many_clash(&trial, whole))
        *evidence = EVIDENCE_WEAK;
    if (best.evidence) {
        plan->id[plan->id_count++] = best.column;
        add_second_id(&trial, plan, best.grouping);
    }
    free(trial.items);
    return true;
}

/* The column that, beside `first`, tells most rows apart. Among equals, the best named. */
static int best_label(Trial *trial, bool any, int first, size_t *most) {
    int best = NO_COLUMN, best_score = 0;
    for (int i = 0; i < (int)trial->table->width; i++) {
        const Column *column = &trial->table->columns[i];
        bool dated = any && column->type == TYPE_DATE && i < MOST_TRIED;
        if (i == first || !(may_be_id(trial->table, i) || dated) || (!any && !id_rank(column)))
            continue;
        if (i == trial->table->plan.group ||
            (column->type == TYPE_NUMBER && column->meaning.role == ROLE_NONE && i > 0))
            continue;
        size_t groups = trial_measure(trial, first, i).groups;
        int score = 2 * id_rank(column) + (column->type == TYPE_TEXT) +
                    16 * (column->written == trial->count);

        if (groups > *most || (groups == *most && best != NO_COLUMN && score > best_score)) {
            *most = groups;
            best = i;
            best_score = score;
        }
    }
    return best;
}

bool grouping_choose_label(Table *table, bool any) {
    Plan *plan = &table->plan;
    Trial trial;
    if (!trial_open(&trial, table))
        return false;
    size_t distinct = 0;
    int first = best_label(&trial, any, NO_COLUMN, &distinct);
    if (first != NO_COLUMN && (any || distinct == trial.count)) {
        plan->id[plan->id_count++] = first;
        if (distinct < trial.count)
            join_id(plan, best_label(&trial, any, first, &distinct));
    }
    free(trial.items);
    return true;
}
