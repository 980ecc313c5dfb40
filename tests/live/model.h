/* What a live dataset should hold, kept in the plainest way: a cell for each line and step. */
#ifndef TESTS_LIVE_MODEL_H
#define TESTS_LIVE_MODEL_H

#include "server/base/bytes.h"

#include <stdint.h>

enum { MODEL_LINES = 14, MODEL_STEPS = 48, MODEL_MOST_ROWS = 400, MODEL_STEP_SECONDS = 60 };

typedef enum { SHAPE_OF_SERIES, SHAPE_OF_MAP, SHAPE_OF_PLANE } ModelShape;

typedef struct {
    int line, step;
    double x, y; /* a y of NaN is missing; a series has no x */
    bool has_team;
} ModelRow;

typedef struct {
    ModelShape shape;
    uint64_t random;
    int now;    /* the step that batches have reached */
    int retain; /* in steps; 0 for ever */
    bool is_held[MODEL_LINES][MODEL_STEPS], has_team[MODEL_LINES];
    ModelRow cells[MODEL_LINES][MODEL_STEPS];
    int order[MODEL_LINES], count;  /* the lines that have rows, as they first appeared */
    ModelRow rows[MODEL_MOST_ROWS]; /* of the last batch */
    int row_count;
} Model;

typedef enum { WRITE_CSV, WRITE_RECORDS, WRITE_TSV_BACKWARDS, WRITE_FORMS } ModelForm;

/* Makes the next batch: new steps, late points, repeats and missing values in any order, or now and
 * then the last batch again. A `tidy` one has each row once, and none missing. */
void model_choose_batch(Model *model, bool tidy);

/* Takes it in, as docs/live.md says. */
void model_apply(Model *model);
void model_remove_line(Model *model, int line);

int model_count_lines(const Model *model);
int model_count_points(const Model *model);

/* The caller clears each. */
Bytes model_write_batch(const Model *model, ModelForm form);
Bytes model_write_upload(const Model *model);

#endif
