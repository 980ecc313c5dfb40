#include "server/read/values/moment.h"

#include "server/read/values/number.h"

#include <time.h>

typedef struct {
    const char *at, *end;
} Cursor;

static inline bool take(Cursor *cursor, char c) {
    if (cursor->at == cursor->end || lower_case(*cursor->at) != c)
        return false;
    cursor->at++;
    return true;
}

static inline void take_spaces(Cursor *cursor) {
    while (take(cursor, ' '))
        continue;
}

/* Takes up to `most` digits, and returns how many. */
static inline int take_digits(Cursor *cursor, int most, int *value) {
    int count = 0, sum = 0;
    for (; count < most && cursor->at < cursor->end && is_digit(*cursor->at); count++)
        sum = sum * 10 + (*cursor->at++ - '0');
    *value = sum;
    return count;
}

static Cell take_word(Cursor *cursor) {
    const char *start = cursor->at;
    while (cursor->at < cursor->end && (is_letter(*cursor->at) || (*cursor->at & 0x80)))
        cursor->at++;
    return (Cell){start, (uint32_t)(cursor->at - start)};
}

/* What stands between the parts of a date with a named month. */
static void take_punctuation(Cursor *cursor) {
    while (take(cursor, ' ') || take(cursor, '-') || take(cursor, ',') || take(cursor, '.') ||
           take(cursor, '/'))
        continue;
}

double moment_of_date(int year, int month, int day) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1)
        return NAN;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > before[month] - before[month - 1] + (leap && month == 2))
        return NAN;
    int past = year - 1;
    int days = past * 365 + past / 4 - past / 100 + past / 400 + before[month - 1] +
               (leap && month > 2) + day - 1;
    return (double)(days - 719162) * SECONDS_PER_DAY; /* 1970 starts on day 719,162 */
}

int moment_month(Cell cell) {
    static const char *const languages[] = {
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "january february march april may june july august september october november december",
        "januar februar m\u00e4rz april mai juni juli august sept oktober november dezember",
        "j\u00e4n feb m\u00e4r apr mai jun jul aug sep okt nov dez",
        "janv f\u00e9vr mars avr mai juin juil ao\u00fbt sept oct nov d\u00e9c",
        "ene feb mrz abr may jun jul ago sep oct nov dic",
    };
    cell_drop_suffix(&cell, ".");
    for (size_t i = 0; cell.size >= 3 && i < sizeof languages / sizeof *languages; i++) {
        int index = cell_index(cell, languages[i]);
        if (index >= 0)
            return index + 1;
    }
    return 0;
}

/* Week 1 is the one with the 4th of January, and weeks start on Monday. */
static double take_week(Cursor *cursor, int year) {
    int week, weekday = 1;
    if (take_digits(cursor, 2, &week) != 2 || week < 1 || week > 53 ||
        (take(cursor, '-') && (!take_digits(cursor, 1, &weekday) || weekday < 1 || weekday > 7)))
        return NAN;
    double fourth = moment_of_date(year, 1, 4) / SECONDS_PER_DAY;
    double monday = floor((fourth + 3) / 7) * 7 - 3; /* day 0 was a Thursday */
    return (monday + (week - 1) * 7 + weekday - 1) * SECONDS_PER_DAY;
}

/* What follows a year of four digits. */
static double take_rest_of_year(Cursor *cursor, int year) {
    int month, day = 1;
    char mark = *cursor->at;
    bool marked = take(cursor, '-') || take(cursor, '/') || take(cursor, '.') || take(cursor, ' ');
    int length = take_digits(cursor, marked ? 3 : 2, &month);
    if (length == 3)
        return mark == '-' && month >= 1 && month <= 365 + !isnan(moment_of_date(year, 2, 29))
                   ? moment_of_date(year, 1, 1) + (month - 1) * SECONDS_PER_DAY
                   : NAN;
    if (length && marked) {
        bool whole = take(cursor, mark) ? take_digits(cursor, 2, &day) > 0 : mark != '.';
        return whole && mark != ' ' ? moment_of_date(year, month, day) : NAN;
    }
    if (length) /* without the T, digits alone are a number */
        return take_digits(cursor, 2, &day) == 2 && cursor->at < cursor->end &&
                       (*cursor->at == 'T' || *cursor->at == ' ')
                   ? moment_of_date(year, month, day)
                   : NAN;
    Cell word = take_word(cursor);
    if (cell_among(word, "w"))
        return take_week(cursor, year);
    if (cell_among(word, "q m") && take_digits(cursor, 2, &month))
        return moment_of_date(year, cell_among(word, "q") ? month * 3 - 2 : month, 1);
    if (take(cursor, mark) && !take_digits(cursor, 2, &day))
        return NAN;
    return moment_of_date(year, moment_month(word), day);
}

/* 0 where there is none. */
static int take_year(Cursor *cursor, Moment *moment) {
    int year, length = take_digits(cursor, 4, &year);
    moment->short_year = length == 2;
    return length == 4 ? year : length == 2 ? year + (year < 69 ? 2000 : 1900) : 0;
}

/* "Jan 31, 2024", "January 2024" or "Q1 2024". */
static double take_date_after_word(Cursor *cursor, Cell word, Moment *moment) {
    int number, month = moment_month(word);
    take_punctuation(cursor);
    int length = take_digits(cursor, 4, &number);
    if (length == 4)
        return moment_of_date(number, month, 1);
    if (!cell_among(take_word(cursor), " st nd rd th"))
        return NAN;
    take_punctuation(cursor);
    int year = take_year(cursor, moment);
    return cell_among(word, "q") ? moment_of_date(year, number * 3 - 2, 1)
                                 : moment_of_date(year, month, number);
}

/* "31/01/2024", "01/2024" or "31 Jan 2024", after the first number. */
static void take_date_after_number(Cursor *cursor, int first, Moment *moment) {
    char mark = *cursor->at;
    int second;
    take_punctuation(cursor);
    int length = take_digits(cursor, 4, &second);
    if (length == 0) {
        int month = moment_month(take_word(cursor));
        take_punctuation(cursor);
        moment->day_first = moment_of_date(take_year(cursor, moment), month, first);
    } else if (length == 4 && (mark == '/' || mark == '-')) {
        moment->day_first = moment_of_date(second, first, 1);
    } else if (mark != ' ' && mark != ',' && take(cursor, mark)) {
        take_spaces(cursor);
        int year = take_year(cursor, moment);
        moment->day_first = moment_of_date(year, second, first);
        moment->month_first = moment_of_date(year, first, second);
        moment->year_last = true;
    }
}

static bool take_date(Cursor *cursor, Moment *moment) {
    Cell word = take_word(cursor);
    if (word.size && cell_among(word, "mon tue wed thu fri sat sun monday tuesday wednesday "
                                      "thursday friday saturday sunday")) {
        take_punctuation(cursor);
        word = take_word(cursor);
    }
    int first = 0, length = word.size ? 0 : take_digits(cursor, 4, &first);
    if (cursor->at == cursor->end)
        return false;
    if (word.size)
        moment->day_first = take_date_after_word(cursor, word, moment);
    else if (length == 4)
        moment->day_first = take_rest_of_year(cursor, first);
    else if (length == 1 || length == 2)
        take_date_after_number(cursor, first, moment);
    if (!moment->year_last)
        moment->month_first = moment->day_first;
    return !isnan(moment->day_first) || !isnan(moment->month_first);
}

static double take_fraction(Cursor *cursor) {
    int digits, rest;
    if (!take(cursor, '.') && !take(cursor, ','))
        return 0;
    int length = take_digits(cursor, 9, &digits);
    while (take_digits(cursor, 9, &rest))
        continue;
    double unit = 1;
    for (int i = 0; i < length; i++)
        unit *= 10;
    return length ? digits / unit : NAN;
}

/* Seconds since midnight, or NaN. After a date, the colons may be left out. */
static double take_clock(Cursor *cursor, bool after_date) {
    int hour, minute = 0, second = 0;
    int length = take_digits(cursor, 2, &hour);
    bool colons = take(cursor, ':');
    int minutes = take_digits(cursor, 2, &minute);
    if (colons ? !length || minutes != 2 : !after_date || length != 2 || minutes == 1)
        return NAN;
    double fraction = 0;
    if (colons ? take(cursor, ':') : cursor->at < cursor->end && is_digit(*cursor->at))
        fraction = take_digits(cursor, 2, &second) == 2 ? take_fraction(cursor) : NAN;
    Cursor ahead = *cursor;
    take_spaces(&ahead);
    bool afternoon = take(&ahead, 'p');
    if ((afternoon || take(&ahead, 'a')) && take(&ahead, 'm')) {
        if (hour > 12)
            return NAN;
        hour = hour % 12 + (afternoon ? 12 : 0);
        *cursor = ahead;
    }
    /* 24:00 ends a day, and a leap second is second 60. */
    if (hour > 24 || minute > 59 || second > 60 || (hour == 24 && (minute || second)))
        return NAN;
    return hour * 3600 + minute * 60 + second + fraction;
}

/* Seconds ahead of UTC, or NaN. Names that stand for several zones (CST, IST, BST) are refused. */
static double take_zone(Cursor *cursor) {
    static const int named_hours[] = {0, 0, -5, -4, -5, -7, -6, -8, -7, 1, 2, 2, 3, 9};
    if (cursor->at == cursor->end || take(cursor, 'z'))
        return 0;
    take_spaces(cursor);
    Cell word = take_word(cursor);
    if (word.size) {
        int index = cell_index(word, "utc gmt est edt cdt mst mdt pst pdt cet cest eet eest jst");
        if (index < 0 || cursor->at == cursor->end || index > 1)
            return index < 0 ? NAN : named_hours[index] * 3600.0;
    }
    int hours, minutes, sign = take(cursor, '+') ? 1 : take(cursor, '-') ? -1 : 0;
    if (!sign || !take_digits(cursor, 2, &hours))
        return NAN;
    bool colon = take(cursor, ':');
    int length = take_digits(cursor, 2, &minutes);
    if (hours > 23 || minutes > 59 || length == 1 || (colon && !length))
        return NAN;
    if (take(cursor, ' ')) /* Go and Git name the zone as well */
        take_word(cursor);
    return sign * (hours * 3600 + minutes * 60);
}

static inline int two_digits(const char *text) {
    return is_digit(text[0]) && is_digit(text[1]) ? (text[0] - '0') * 10 + (text[1] - '0') : -10000;
}

/* Nearly all times are 2024-01-31 or 2024-01-31T23:59:59, with or without a Z. */
static inline bool parse_usual(Cell cell, Moment *moment) {
    const char *s = cell.text;
    bool timed = cell.size == 19 || (cell.size == 20 && s[19] == 'Z');
    if ((cell.size != 10 && !timed) || s[4] != '-' || s[7] != '-')
        return false;
    double seconds = moment_of_date(two_digits(s) * 100 + two_digits(s + 2), two_digits(s + 5),
                                    two_digits(s + 8));
    if (timed) {
        unsigned hour = (unsigned)two_digits(s + 11), minute = (unsigned)two_digits(s + 14);
        unsigned second = (unsigned)two_digits(s + 17);
        if ((s[10] != 'T' && s[10] != ' ') || s[13] != ':' || s[16] != ':' || hour > 23 ||
            minute > 59 || second > 59)
            return false;
        seconds += hour * 3600 + minute * 60 + second;
    }
    *moment = (Moment){seconds, seconds, .has_date = true, .has_clock = timed};
    return !isnan(seconds);
}

bool moment_parse(Cell cell, Moment *moment) {
    if (parse_usual(cell, moment))
        return true;
    cell = cell_trim(cell);
    if (cell.size < 4 || cell.size > 64)
        return false;
    Cursor cursor = {cell.text, cell.text + cell.size};
    *moment = (Moment){0};
    if (cell.text[1] != ':' && cell.text[2] != ':') {
        *moment = (Moment){NAN, NAN, .has_date = true};
        if (!take_date(&cursor, moment))
            return false;
        if (cursor.at == cursor.end)
            return true;
        take(&cursor, ',');
        if (!take(&cursor, 't') && !take(&cursor, ' ') && !take(&cursor, '_'))
            return false;
        take_spaces(&cursor);
    }
    double clock = take_clock(&cursor, moment->has_date), offset = take_zone(&cursor);
    moment->has_clock = true;
    moment->has_offset = offset != 0;
    moment->day_first += clock - offset;
    moment->month_first += clock - offset;
    return cursor.at == cursor.end && !isnan(clock - offset);
}

double moment_of_digits(Cell cell) {
    int parts[] = {0, 1, 1, 0, 0, 0};
    cell_drop_suffix(&cell, ".0");
    Cursor cursor = {cell.text, cell.text + cell.size};
    if (cell.size < 6 || cell.size > 14 || take_digits(&cursor, 4, parts) != 4)
        return NAN;
    for (int i = 1; cursor.at < cursor.end; i++)
        if (take_digits(&cursor, 2, &parts[i]) != 2)
            return NAN;
    if (parts[0] < 1700 || parts[0] > 2199 || parts[3] > 24 || parts[4] > 59 || parts[5] > 59)
        return NAN;
    return moment_of_date(parts[0], parts[1], parts[2]) + parts[3] * 3600 + parts[4] * 60 +
           parts[5];
}

double moment_swap(double seconds) {
    struct tm date;
    if (!(fabs(seconds) < 1e12))
        return seconds;
    time_t midnight = (time_t)floor(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY;
    if (!gmtime_r(&midnight, &date))
        return seconds;
    double swapped = moment_of_date(date.tm_year + 1900, date.tm_mday, date.tm_mon + 1);
    return isnan(swapped) ? seconds : swapped + (seconds - (double)midnight);
}
