#include "server/lists/phrases.h"

#include "engine/base/minmax.h"
#include "engine/geometry/longitude.h"
#include "server/model/attribute.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MINUTE = 60, DAY = 86400 };

__attribute__((format(printf, 1, 2))) static Phrase phrase(const char *format, ...) {
    Phrase made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

Phrase phrase_number(double value, double beside) {
    double apart = fabs(value - beside), size = fabs(value);
    int digits = apart > 0 && size > apart ? (int)min(log10(size / apart) + 3, 15) : 3;
    Phrase rounded = phrase("%.*g", digits, value + 0.0);
    /* People write 12300, not 1.23e+04. */
    return size >= 1 && size < 1e12 && strchr(rounded.text, 'e')
               ? phrase("%.0f", strtod(rounded.text, NULL))
               : rounded;
}

Phrase phrase_share(double share) {
    return share < 1e-4  ? phrase("almost none")
           : share < 0.1 ? phrase("%.2g%%", 100 * share)
                         : phrase("%.0f%%", 100 * share);
}

static Phrase write_date(double seconds) {
    Phrase made = {""};
    Attribute time = {.type = ATTRIBUTE_TIME};
    attribute_text(&time, seconds, made.text);
    return made;
}

/* The date is left out where the dataset has only one, and the clock where it shows midnight. */
static Phrase write_moments(double from, double to, TimeRange all) {
    bool dated = floor(all.first / DAY) != floor(all.last / DAY),
         same_day = floor(from / DAY) == floor(to / DAY);
    bool seconds = to - from < 10 * MINUTE && (fmod(from, MINUTE) != 0 || fmod(to, MINUTE) != 0);
    Phrase first = write_date(from), last = write_date(to);
    char *first_clock = strchr(first.text, 'T'), *last_clock = strchr(last.text, 'T');
    if (!first_clock || !last_clock)
        return phrase(" from %s to %s", first.text, last.text);
    bool clocks = !dated || fmod(from, DAY) != 0 || fmod(to, DAY) != 0;
    size_t kept = !clocks ? 0 : seconds ? strlen(" 00:00:00") : strlen(" 00:00");
    *first_clock = *last_clock = ' ';
    first_clock[kept] = last_clock[kept] = '\0';
    const char *start = dated ? first.text : first_clock + 1, *zone = clocks ? " UTC" : "";
    if (strcmp(first.text, last.text) == 0)
        return phrase(" %s %s%s", clocks ? "at" : "on", start, zone);
    return phrase(" from %s to %s%s", start, dated && !same_day ? last.text : last_clock + 1, zone);
}

static Phrase write_range(const Oddity *oddity, double from, double to, uint32_t last) {
    const Summary *summary = &oddity->content->summary;
    bool is_series = summary->kind == KIND_SERIES;
    TimeRange all = summary_time_range(summary);
    if (is_series)
        all = (TimeRange){summary->x_is_time ? TIMES_UNIX : TIMES_COUNTED, summary->bounds.x0,
                          summary->bounds.x1};
    if (all.kind == TIMES_UNIX && !isnan(from))
        return write_moments(from, to, all);
    const char *unit = isnan(from) ? "point" : is_series ? "x =" : "time";
    if (isnan(from))
        from = oddity->finding->first + 1, to = last + 1;
    return from == to ? phrase(" at %s %.10g", unit, from)
                      : phrase(" from %s %.10g to %.10g", unit, from, to);
}

Phrase phrase_when(const Oddity *oddity) {
    uint32_t size = lines_size(&oddity->content->lines, oddity->line);
    if (oddity->last - oddity->first + 1 >= 0.95 * size)
        return phrase(" throughout");
    return write_range(oddity, oddity->from, oddity->to, oddity->finding->last);
}

Phrase phrase_start(const Oddity *oddity) {
    return write_range(oddity, oddity->from, oddity->from, oddity->finding->first);
}

Phrase phrase_place(const Oddity *oddity) {
    const Content *content = oddity->content;
    uint32_t middle = oddity->first + (oddity->last - oddity->first) / 2;
    double x = content->lines.x[middle], y = content->lines.y[middle];
    Box view = content->summary.view;
    double size = view.y1 - view.y0;
    if (content->summary.kind != KIND_GEOGRAPHIC)
        return phrase(" near (%s, %s)", phrase_number(x, x + size).text,
                      phrase_number(y, y + size).text);
    int decimals = (int)clamp(2.5 - log10(size), 0, 6);
    x = longitude_wrap(x);
    return phrase(" near %.*f°%c %.*f°%c", decimals, fabs(y), y < 0 ? 'S' : 'N', decimals, fabs(x),
                  x < 0 ? 'W' : 'E');
}

Phrase phrase_length(const Oddity *oddity) {
    double length = attribute_length(oddity->content, oddity->line, oddity->first, oddity->last);
    if (oddity->content->summary.kind != KIND_GEOGRAPHIC)
        return phrase("%s units", phrase_number(length, 0).text);
    return length < 1 ? phrase("%.0f m", 1000 * length)
                      : phrase("%s km", phrase_number(length, 0).text);
}
