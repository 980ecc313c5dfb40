#include "tests/live/model.h"

#include "engine/base/random.h"

#include <math.h>
#include <string.h>

enum { START = 1700000040 };

static bool chance(Model *model, uint32_t percent) {
    return random_below(&model->random, 100) < percent;
}

static void add_row(Model *model, int line, int step, bool tidy) {
    /* The first row is a point, since a dataset cannot start without one. */
    bool is_missing =
        !tidy && model->row_count && model->shape == SHAPE_OF_SERIES && chance(model, 12);
    double x = rint(8 * (3 * sin(step / 3.0 + line) + random_between(&model->random, 0, 1))) / 8;
    double y = rint(8 * (line + step / 9.0 + random_between(&model->random, -1, 2))) / 8;
    if (model->row_count < MODEL_MOST_ROWS && step >= 0 && step < MODEL_STEPS)
        model->rows[model->row_count++] = (ModelRow){line, step, x,
                                                     is_missing             ? NAN
                                                     : model->row_count > 1 ? y
                                                                            : 1.5,
                                                     tidy || chance(model, 70)};
}

void model_choose_batch(Model *model, bool tidy) {
    if (model->row_count && chance(model, 10))
        return;
    model->row_count = 0;
    int steps = tidy ? 4 : (int)random_below(&model->random, 3);
    add_row(model, 0, model->now - (model->now == MODEL_STEPS), true);
    for (int line = 1; line < MODEL_LINES; line++) {
        /* Some lines pause for long enough to expire, or to be cut by gap. */
        bool is_silent = line % 3 == 0 && (model->now + line) / 10 % 2;
        for (int step = 0; !is_silent && step < steps; step++)
            if (tidy || chance(model, 85))
                add_row(model, line, model->now + step, tidy);
        for (; !tidy && chance(model, 15);)
            add_row(model, line, model->now - (int)random_below(&model->random, 14), false);
    }
    model->now = (int)fmin(model->now + steps, MODEL_STEPS);
    for (int i = model->row_count; i > 1; i--) {
        uint32_t other = random_below(&model->random, (uint32_t)i);
        ModelRow row = model->rows[i - 1];
        model->rows[i - 1] = model->rows[other];
        model->rows[other] = row;
    }
}

static bool is_point(const Model *model, int line, int step) {
    return model->is_held[line][step] && !isnan(model->cells[line][step].y);
}

static int find_cutoff(const Model *model) {
    int newest = 0;
    for (int i = 0; i < MODEL_LINES * MODEL_STEPS; i++)
        if (is_point(model, i / MODEL_STEPS, i % MODEL_STEPS))
            newest = (int)fmax(newest, i % MODEL_STEPS);
    for (int i = 0; i < model->row_count; i++)
        if (!isnan(model->rows[i].y))
            newest = (int)fmax(newest, model->rows[i].step);
    return model->retain ? newest - model->retain : 0;
}

static bool has_rows(const Model *model, int line) {
    return memchr(model->is_held[line], true, MODEL_STEPS) != NULL;
}

static void drop_empty_lines(Model *model) {
    int kept = 0;
    for (int i = 0; i < model->count; i++) {
        int line = model->order[i];
        model->has_team[line] &= has_rows(model, line);
        if (has_rows(model, line))
            model->order[kept++] = line;
    }
    model->count = kept;
}

void model_apply(Model *model) {
    int cutoff = find_cutoff(model);
    bool arrives[MODEL_LINES] = {0}, is_listed[MODEL_LINES];
    for (int line = 0; line < MODEL_LINES; line++)
        is_listed[line] = has_rows(model, line);
    for (const ModelRow *row = model->rows; row < model->rows + model->row_count; row++)
        arrives[row->line] |= row->step >= cutoff;
    for (const ModelRow *row = model->rows; row < model->rows + model->row_count; row++) {
        if (!arrives[row->line])
            continue;
        if (!is_listed[row->line])
            model->order[model->count++] = row->line;
        is_listed[row->line] = true;
        model->has_team[row->line] |= row->has_team;
        if (!isnan(row->y) || !model->is_held[row->line][row->step])
            model->cells[row->line][row->step] = *row;
        model->is_held[row->line][row->step] = true;
    }
    for (int line = 0; cutoff > 0 && line < MODEL_LINES; line++)
        memset(model->is_held[line], 0, (size_t)cutoff);
    drop_empty_lines(model);
}

void model_remove_line(Model *model, int line) {
    memset(model->is_held[line], 0, MODEL_STEPS);
    drop_empty_lines(model);
}

static int count_points(const Model *model, int line) {
    int count = 0;
    for (int step = 0; step < MODEL_STEPS; step++)
        count += is_point(model, line, step);
    return count;
}

int model_count_lines(const Model *model) {
    int count = 0;
    for (int line = 0; line < MODEL_LINES; line++)
        count += count_points(model, line) > 0;
    return count;
}

int model_count_points(const Model *model) {
    int count = 0;
    for (int line = 0; line < MODEL_LINES; line++)
        count += count_points(model, line);
    return count;
}

enum { COLUMNS = 6 };

/* A series has no third column. */
static const char *const NAMES[][COLUMNS] = {
    [SHAPE_OF_SERIES] = {"host", "time", NULL, "value", "team", "size"},
    [SHAPE_OF_MAP] = {"mmsi", "time", "lon", "lat", "team", "size"},
    [SHAPE_OF_PLANE] = {"id", "time", "x", "y", "team", "size"}};

static void write_cell(Bytes *text, const ModelRow *row, int column) {
    static const char *const TEAMS[] = {"red", "green", "blue"};
    if (column == 0)
        bytes_format(text, "n%d", row->line);
    else if (column == 1)
        bytes_format(text, "%d", START + row->step * MODEL_STEP_SECONDS);
    else if (column == 2 || (column == 3 && !isnan(row->y)))
        bytes_format(text, "%g", column == 2 ? row->x : row->y);
    else if (column == 4 && row->has_team)
        bytes_text(text, TEAMS[row->line % 3]);
    else if (column == 5)
        bytes_format(text, "%g", row->line * 0.7);
}

/* With no row, the header. */
static void write_row(Bytes *text, const Model *model, const ModelRow *row, ModelForm form) {
    const char *separator = form == WRITE_RECORDS ? "{" : "";
    for (int i = 0; i < COLUMNS; i++) {
        int column = form == WRITE_TSV_BACKWARDS ? COLUMNS - 1 - i : i;
        const char *name = NAMES[model->shape][column];
        if (!name)
            continue;
        bytes_text(text, separator);
        separator = form == WRITE_TSV_BACKWARDS ? "\t" : ",";
        if (!row || form == WRITE_RECORDS)
            bytes_format(text, row ? "\"%s\":\"" : "%s", name);
        if (row)
            write_cell(text, row, column);
        bytes_text(text, form == WRITE_RECORDS ? "\"" : "");
    }
    bytes_text(text, form == WRITE_RECORDS ? "}\n" : "\n");
}

Bytes model_write_batch(const Model *model, ModelForm form) {
    Bytes text = {0};
    if (form != WRITE_RECORDS)
        write_row(&text, model, NULL, form);
    for (int i = 0; i < model->row_count; i++)
        write_row(&text, model, &model->rows[i], form);
    return text;
}

Bytes model_write_upload(const Model *model) {
    Bytes text = {0};
    write_row(&text, model, NULL, WRITE_CSV);
    for (int i = 0; i < model->count * MODEL_STEPS; i++) {
        int line = model->order[i / MODEL_STEPS];
        ModelRow row = model->cells[line][i % MODEL_STEPS];
        row.has_team = model->has_team[line];
        if (model->is_held[line][i % MODEL_STEPS])
            write_row(&text, model, &row, WRITE_CSV);
    }
    return text;
}
