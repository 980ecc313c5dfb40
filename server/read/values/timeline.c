#include "server/read/values/timeline.h"

#include "server/read/values/moment.h"

#include <stdio.h>

static const double SERIAL_OF_1970 = 25569;
/* In seconds, 1973 and the year 5138. Smaller counts are taken to start from something else. */
static const double LEAST_UNIX = 1e8, MOST_UNIX = 1e11;

static ValueStatus read_written(Timeline *timeline, Cell cell, size_t index, double *seconds) {
    Moment moment;
    if (!moment_parse(cell, &moment))
        return cell_is_missing(cell) ? VALUE_MISSING : VALUE_MALFORMED;
    timeline->any_date |= moment.has_date;
    timeline->any_bare_clock |= !moment.has_date;
    timeline->any_short_year |= moment.short_year;
    timeline->any_year_last |= moment.year_last;
    if (timeline->any_date && timeline->any_bare_clock)
        return VALUE_MALFORMED;
    if (timeline->order == DATES_UNKNOWN && isnan(moment.day_first + moment.month_first)) {
        timeline->order = isnan(moment.day_first) ? DATES_MONTH_FIRST : DATES_DAY_FIRST;
        timeline->provisional = index;
    } else if (timeline->order == DATES_UNKNOWN) {
        timeline->irregular |= !moment.year_last || moment.has_offset;
        if (moment.day_first != moment.month_first && !timeline->two_readings) {
            timeline->two_readings = true;
            snprintf(timeline->example, sizeof timeline->example, "%.*s", CELL_SHOWN(cell));
        }
    }
    *seconds = timeline->order == DATES_MONTH_FIRST ? moment.month_first : moment.day_first;
    return isnan(*seconds) ? VALUE_INCONSISTENT : VALUE_OK;
}

static ValueStatus read_time(Timeline *timeline, NumberFormat *decimal, Cell cell, size_t index,
                             double *seconds) {
    *seconds = NAN;
    if (timeline->form == TIME_WRITTEN)
        return read_written(timeline, cell, index, seconds);
    if (timeline->form == TIME_COUNTED || timeline->form == TIME_SERIAL)
        return number_read(decimal, cell, false, seconds);
    cell = cell_trim(cell);
    if (timeline->form == TIME_DIGITS)
        *seconds = moment_of_digits(cell);
    else if (moment_month(cell))
        *seconds = moment_month(cell);
    return !isnan(*seconds) ? VALUE_OK : cell_is_missing(cell) ? VALUE_MISSING : VALUE_MALFORMED;
}

/* The digits that tell a time from its close neighbours: the last of a count, or of a fraction of
 * a second that goes past microseconds. 0 for a time that a double holds well. */
static uint64_t finest_digits(TimeForm form, Cell cell) {
    enum { DOUBLE_DIGITS = 16, MICROSECOND_DIGITS = 6 };
    if (cell.size <= DOUBLE_DIGITS)
        return 0;
    const char *end = cell.text + cell.size;
    if (form == TIME_WRITTEN) {
        const char *point = memrchr(cell.text, '.', cell.size), *at = point ? point + 1 : end;
        while (at < end && is_digit(*at))
            at++;
        if (!point || at - point - 1 <= MICROSECOND_DIGITS || at - cell.text < DOUBLE_DIGITS)
            return 0;
        end = at;
    }
    uint64_t digits;
    memcpy(&digits, end - sizeof digits, sizeof digits);
    return digits;
}

ValueStatus timeline_read(Timeline *timeline, NumberFormat *decimal, Cell cell, size_t index,
                          double *seconds) {
    ValueStatus status = read_time(timeline, decimal, cell, index, seconds);
    uint64_t digits = finest_digits(timeline->form, cell);
    if (digits) {
        timeline->merged +=
            *seconds == timeline->last && timeline->last_digits && digits != timeline->last_digits;
        timeline->last = *seconds;
        timeline->last_digits = digits;
    }
    return status;
}

bool timeline_refuse(const Timeline *timeline, Error *error) {
    return error_set(error, ERROR_UNREADABLE,
                     "Dates such as \"%s\" can be read day-first or month-first, with different "
                     "results. Pass dayfirst=true or dayfirst=false.",
                     timeline->example);
}

/* The size of most of the times, so that one stray value does not choose the unit. */
static double typical_size(const double *times, size_t count) {
    double largest = 0, second = 0;
    enum { STRETCHES = 16 };
    for (size_t stretch = 0; stretch < STRETCHES; stretch++) {
        double size = 0;
        for (size_t i = count * stretch / STRETCHES; i < count * (stretch + 1) / STRETCHES; i++)
            size = fabs(times[i]) > size ? fabs(times[i]) : size;
        second = fmax(second, fmin(size, largest));
        largest = fmax(largest, size);
    }
    return second > 0 ? second : largest;
}

double timeline_counts_in_second(double size) {
    double per_second = 1;
    while (size / per_second >= MOST_UNIX && per_second < 1e9)
        per_second *= 1000;
    return per_second;
}

bool timeline_is_unix(double seconds) {
    return fabs(seconds) >= LEAST_UNIX && fabs(seconds) < MOST_UNIX;
}

static bool finish_counted(const Timeline *timeline, double *times, size_t count, bool drawn,
                           Report *report) {
    double size = typical_size(times, count), per_second = timeline->per_second;
    if (per_second == 0)
        per_second = timeline_counts_in_second(size);
    bool is_unix = timeline_is_unix(size / per_second);
    if (!is_unix && drawn) {
        report_choice(report, "times", "numbers");
        return false;
    }
    for (size_t i = 0; per_second != 1 && i < count; i++)
        times[i] /= per_second;
    report_choice(report, "times",
                  per_second == 1     ? "seconds"
                  : per_second == 1e3 ? "milliseconds"
                  : per_second == 1e6 ? "microseconds"
                                      : "nanoseconds");
    return is_unix;
}

static bool finish_written(Timeline *timeline, double *times, bool drawn, Report *report,
                           Error *error) {
    bool swap = timeline->order == DATES_MONTH_FIRST && timeline->two_readings;
    bool undecided = timeline_is_undecided(timeline);
    if ((undecided && drawn) || ((swap || undecided) && timeline->irregular))
        return timeline_refuse(timeline, error);
    for (size_t i = 0; swap && i < timeline->provisional; i++)
        times[i] = moment_swap(times[i]);
    report_choice(report, "times", timeline->any_bare_clock ? "times of day" : "dates");
    if (timeline->any_year_last && timeline->order != DATES_UNKNOWN)
        report_flag(report, "dayfirst", timeline->order == DATES_DAY_FIRST);
    if (timeline->any_short_year)
        report_warn(report, "Years of two digits were taken to come last in a date, and to lie "
                            "between 1969 and 2068.");
    if (timeline->any_bare_clock)
        report_warn(report, "The times have no date, so they were read as seconds since midnight "
                            "of one day.");
    return true;
}

bool timeline_finish(Timeline *timeline, double *times, size_t count, bool drawn, bool *is_unix,
                     Report *report, Error *error) {
    *is_unix = timeline->form != TIME_MONTH && !timeline->any_bare_clock;
    if (timeline->merged)
        report_warn(report,
                    "%zu times fall on the one before them, since times are kept to 16 digits: a "
                    "resolution of about 240 nanoseconds for today's dates. To tell them apart, "
                    "count them from the start of the recording.",
                    timeline->merged);
    switch (timeline->form) {
    case TIME_WRITTEN:
        return finish_written(timeline, times, drawn, report, error);
    case TIME_COUNTED:
        *is_unix = finish_counted(timeline, times, count, drawn, report);
        break;
    case TIME_SERIAL:
        /* Spreadsheets keep times to the millisecond. Beyond their last day, 2,958,465, a count
         * is held there, so that it stays finite. */
        for (size_t i = 0; i < count; i++) {
            double days = fabs(times[i]) > 2958465 ? copysign(2958465, times[i]) : times[i];
            times[i] = rint((days - SERIAL_OF_1970) * SECONDS_PER_DAY * 1000) / 1000;
        }
        report_choice(report, "times", "spreadsheet days");
        report_warn(report, "The dates are numbers, and were read as a spreadsheet's count of days "
                            "since 30 December 1899.");
        break;
    case TIME_DIGITS:
    case TIME_MONTH:
        report_choice(report, "times", timeline->form == TIME_MONTH ? "months" : "dates");
        break;
    }
    return true;
}
