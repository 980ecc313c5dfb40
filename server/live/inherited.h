/* The options that a dataset was uploaded with, and the choices that its reader made. They are in
 * its report, and hold for all its batches. */
#ifndef SERVER_LIVE_INHERITED_H
#define SERVER_LIVE_INHERITED_H

#include "server/read/state/reading.h"

/* Its texts point into `report` and into the options that were given. It must not move. */
typedef struct {
    json_t *report;
    ReadOptions options; /* for a batch that is no table, and to make lines of the points */
    ReadSettings settings;
    TableRules table;
    Bytes id;
    char radius[16], columns[4][16]; /* numbers as text */
} Inherited;

/* `given` are a batch's own options, or NULL. They may tell how it is written, but one that would
 * shape the lines in another way is an ERROR_PARAMETER. The caller clears `self`, always. */
bool inherited_open(Inherited *self, const Summary *dataset, const ReadOptions *given,
                    Error *error);
void inherited_clear(Inherited *self);

/* Whether the "options" of a batch's report shape lines as the dataset's do. */
bool inherited_agrees(const Inherited *self, const Summary *dataset, const json_t *options);

/* For the "columns" of a batch with a line in each row: whether its headers are of the dataset's
 * sort, such as years, dates or mere names. */
bool inherited_has_axis(const Inherited *self, const json_t *columns);

/* Whether its lines are the series of Prometheus. */
bool inherited_is_metrics(const Inherited *self);

/* How numbers among the attributes are written. */
NumberFormat inherited_decimal(const Inherited *self);

/* Whether the dataset has an attribute of this name now. */
bool inherited_has_attribute(const Inherited *self, Cell name);

static inline bool inherited_transforms(const Inherited *self) {
    return self->settings.normalize || self->settings.resample > 0;
}

/* For points that are those of finished lines. Their gaps are then settled too. */
void inherited_drop_transforms(Inherited *self);

#endif
