#include "server/read/table/time_columns.h"

#include "server/read/values/moment.h"

static bool is_calendar(const Column *column) {
    return column->meaning.role == ROLE_TIME || column->meaning.role >= ROLE_STEP;
}

/* Unix seconds of this century can have the look of yyyymmddhh, but not many of them together. */
static bool has_digit_dates(const Column *column) {
    if (column->type != TYPE_NUMBER || column->digit_dates < column->filled * 0.99)
        return false;
    if (column->most < 1e6)
        return column->meaning.says_date || column->meaning.role >= ROLE_STEP;
    return column->most < 1e9 || column->least > 1.9e9 || column->meaning.says_date ||
           (column->filled >= 100 && column->most - column->least > 1e4);
}

static bool has_serial_dates(const Column *column) {
    return column->meaning.says_date && column->least > 10000 && column->most < 80000;
}

/* From 1998 to 2096, in seconds or a thousandth, millionth or billionth of one. */
static bool has_unix_times(const Column *column) {
    double unit = pow(1000, floor(log10(column->most / 9e8) / 3));
    return column->type == TYPE_NUMBER && column->most >= 9e8 && column->most / unit < 4e9 &&
           column->least / unit >= 1e8;
}

int time_columns_score(const Column *column) {
    Role role = column->meaning.role;
    int rank = is_calendar(column) ? column->meaning.rank : 0;
    /* With no name to go by, numbers of that size that run one way are taken for Unix times. */
    if (!column->name.size && column->direction && column->filled > 2 && has_unix_times(column))
        return 8;
    bool unix_times = rank && has_unix_times(column);
    if (column->type == TYPE_DATE || unix_times ||
        (rank && column->type == TYPE_NUMBER &&
         (has_digit_dates(column) || has_serial_dates(column))))
        return 8 + 3 * rank + (column->any_clock || unix_times) - 2 * column->constant;
    if (column->type == TYPE_CLOCK)
        return 3 + rank;
    /* Even if it holds no time, so that the user learns what is wrong with it. */
    if (role == ROLE_TIME && rank == RANK_EXACT && column->filled)
        return column->type == TYPE_NUMBER && !column->fractional ? 10 : 7;
    return 0;
}

static const int LARGEST_PART[DATE_PARTS] = {9999, 12, 31, 24, 59, 60};

/* The values must fit as well: MO may be Missouri. */
static int find_part(const Column *columns, uint32_t width, Role role) {
    for (uint32_t i = 0; i < width; i++)
        if (columns[i].meaning.role == role && !columns[i].fractional &&
            ((columns[i].type == TYPE_NUMBER &&
              columns[i].most <= LARGEST_PART[role - ROLE_YEAR]) ||
             (role == ROLE_MONTH && columns[i].months)))
            return (int)i;
    return NO_COLUMN;
}

static void find_parts(const Column *columns, uint32_t width, TimeColumns *times) {
    for (int part = 0; part < DATE_PARTS; part++) {
        bool follows = part == 0 || times->parts[part - 1] != NO_COLUMN;
        times->parts[part] = follows ? find_part(columns, width, ROLE_YEAR + part) : NO_COLUMN;
    }
    /* In "YY MM DD hh mm" the second mm is the minute, and so is a "min" that follows the hour. */
    int after_hour = times->parts[3] + 1;
    if (after_hour > 0 && after_hour < (int)width && times->parts[4] == NO_COLUMN &&
        cell_among(columns[after_hour].name, "mm min"))
        times->parts[4] = after_hour;
    times->in_parts = times->parts[1] != NO_COLUMN;
}

static void find_clock(const Column *columns, uint32_t width, TimeColumns *times) {
    uint32_t numbers = 0;
    int best = 0;
    for (uint32_t i = 0; i < width; i++)
        numbers += columns[i].type == TYPE_NUMBER && (int)i != times->column;
    for (uint32_t i = 0; i < width; i++) {
        const Column *column = &columns[i];
        Meaning meaning = column->meaning;
        bool named =
            meaning.role == ROLE_HOUR || (meaning.role == ROLE_TIME && !meaning.says_date &&
                                          meaning.rank == RANK_EXACT && column->name.size > 2);
        bool digits = column->type == TYPE_NUMBER && !column->fractional && column->least >= 0 &&
                      column->most <= 240000 && numbers > 1;
        int score = column->type == TYPE_CLOCK ? 2 + named : named && digits;
        if ((int)i == times->column || score <= best)
            continue;
        best = score;
        times->clock = (int)i;
        times->clock_form = column->type == TYPE_CLOCK                        ? CLOCK_WRITTEN
                            : column->most > 2400                             ? CLOCK_HHMMSS
                            : meaning.role == ROLE_HOUR && column->most <= 24 ? CLOCK_HOURS
                                                                              : CLOCK_HHMM;
    }
}

TimeColumns time_columns_at(const Column *columns, uint32_t width, int index, DateOrder order) {
    TimeColumns times = {index, NO_COLUMN, .timeline = {.form = TIME_WRITTEN, .order = order}};
    if (index == NO_COLUMN)
        return times;
    const Column *column = &columns[index];
    TimeForm *form = &times.timeline.form;
    if (column->months)
        *form = TIME_MONTH;
    else if (column->type == TYPE_NUMBER)
        *form = has_digit_dates(column)    ? TIME_DIGITS
                : has_serial_dates(column) ? TIME_SERIAL
                                           : TIME_COUNTED;
    times.timeline.per_second = column->meaning.per_second;
    if (*form == TIME_COUNTED && column->meaning.role == ROLE_YEAR)
        find_parts(columns, width, &times);
    if (times.in_parts)
        *form = TIME_DIGITS;
    bool bare_days = times.in_parts ? times.parts[2] != NO_COLUMN && times.parts[3] == NO_COLUMN
                                    : (column->type == TYPE_DATE && !column->any_clock) ||
                                          (*form == TIME_DIGITS && column->most < 1e8);
    if (bare_days)
        find_clock(columns, width, &times);
    return times;
}

bool time_columns_include(const TimeColumns *times, int column) {
    for (int part = 0; times->in_parts && part < DATE_PARTS; part++)
        if (times->parts[part] == column)
            return true;
    return column == times->column || column == times->clock;
}

static bool read_whole(Cell cell, int most, int *number) {
    double value;
    if (!number_plain(cell_trim(cell), &value) || value < 0 || value > most ||
        value != floor(value))
        return false;
    *number = (int)value;
    return true;
}

static ValueStatus fault_in(Cell cell) {
    return cell_is_missing(cell) ? VALUE_MISSING : VALUE_MALFORMED;
}

static ValueStatus read_parts(const TimeColumns *times, const Row *row, double *seconds,
                              int *culprit) {

    int values[DATE_PARTS] = {0, 1, 1, 0, 0, 0};
    for (int part = 0; part < DATE_PARTS && times->parts[part] != NO_COLUMN; part++) {
        *culprit = times->parts[part];
        Cell cell = row_cell(row, *culprit);
        if (!read_whole(cell, LARGEST_PART[part], &values[part]) &&
            (part != 1 || (values[part] = moment_month(cell)) == 0))
            return fault_in(cell);
    }
    if (values[0] < 100)
        values[0] += values[0] < 69 ? 2000 : 1900;
    *culprit = times->parts[values[1] && times->parts[2] != NO_COLUMN ? 2 : 1];
    *seconds = moment_of_date(values[0], values[1], values[2]) + values[3] * 3600 + values[4] * 60 +
               values[5];
    return isnan(*seconds) ? VALUE_MALFORMED : VALUE_OK;
}

/* Seconds since midnight, or NaN. */
static double read_clock(TimeColumns *times, Cell cell) {
    Moment moment;
    int digits;
    if (times->clock_form == CLOCK_WRITTEN) {
        if (!moment_parse(cell, &moment) || moment.has_date)
            return NAN;
        times->timeline.irregular |= moment.has_offset && times->timeline.order == DATES_UNKNOWN;
        return moment.day_first;
    }
    int scale = times->clock_form == CLOCK_HOURS  ? 10000
                : times->clock_form == CLOCK_HHMM ? 100
                                                  : 1;
    if (!read_whole(cell, 240000 / scale, &digits))
        return NAN;
    digits *= scale;
    int hour = digits / 10000, minute = digits / 100 % 100, second = digits % 100;
    return minute > 59 || second > 59 ? NAN : hour * 3600.0 + minute * 60 + second;
}

ValueStatus time_columns_read(TimeColumns *times, NumberFormat *decimal, const Row *row,
                              size_t index, double *seconds, int *culprit) {
    *culprit = times->column;
    *seconds = NAN;
    ValueStatus status = times->in_parts
                             ? read_parts(times, row, seconds, culprit)
                             : timeline_read(&times->timeline, decimal,
                                             row_cell(row, times->column), index, seconds);
    if (status != VALUE_OK || times->clock == NO_COLUMN)
        return status;
    *culprit = times->clock;
    *seconds += read_clock(times, row_cell(row, times->clock));
    return isnan(*seconds) ? fault_in(row_cell(row, times->clock)) : VALUE_OK;
}
