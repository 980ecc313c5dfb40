#include "server/lists/sentence.h"

#include "server/lists/phrases.h"

#include <stdio.h>

#define SAY(...) snprintf(text, SENTENCE_SIZE, __VA_ARGS__)

static void say_texture(const Oddity *oddity, char *text) {
    const Finding *finding = oddity->finding;
    Phrase when = phrase_when(oddity), own = phrase_number(finding->value, 0),
           usual = phrase_number(finding->usual, 0);
    double y = oddity->content->lines.y[oddity->first + (oddity->last - oddity->first) / 2];
    if (finding->reason == REASON_FLAT)
        SAY("Flat at %s%s, while similar lines move by %s a step.",
            phrase_number(y, y + finding->usual).text, when.text, usual.text);
    else
        SAY("%s%s: it moves by %s a step, and similar lines by %s.",
            finding->reason == REASON_NOISY ? "Noisy" : "Smooth", when.text, own.text, usual.text);
}

static void say_values(const Oddity *oddity, char *text) {
    const Finding *finding = oddity->finding;
    Phrase when = phrase_when(oddity);
    Phrase own = phrase_number(finding->value, finding->usual),
           usual = phrase_number(finding->usual, finding->value);
    bool above = finding->value > finding->usual;
    switch (finding->reason) {
    case REASON_SPIKE:
    case REASON_DIP:
        SAY("%s to %s%s, where similar lines suggest %s.",
            finding->reason == REASON_SPIKE ? "Spikes" : "Dips", own.text, when.text, usual.text);
        break;
    case REASON_LEVEL:
        SAY("Lies %s even its nearest lines%s: it averages %s, and they %s.",
            above ? "above" : "below", when.text, own.text, usual.text);
        break;
    case REASON_DRIFT:
        SAY("Drifts %s%s and ends near %s, where similar lines suggest %s.", above ? "up" : "down",
            when.text, own.text, usual.text);
        break;
    case REASON_SHIFT:
        SAY("Shifts from %s to %s%s, unlike similar lines.", usual.text, own.text,
            phrase_start(oddity).text);
        break;
    default:
        SAY("%s%s: it averages %s, where similar lines suggest %s.",
            finding->reason == REASON_HIGH ? "High" : "Low", when.text, own.text, usual.text);
    }
}

static void say_distance(const Oddity *oddity, char *text) {
    const Finding *finding = oddity->finding;
    if (oddity->content->summary.kind == KIND_SERIES)
        SAY("An unusual shape%s: the line is %.1f times as far from its nearest ones as is usual.",
            phrase_when(oddity).text, finding->value);
    else
        SAY("A route of %s with an unusual %s: it is %.1f times as far from its nearest tracks as "
            "is usual.",
            phrase_length(oddity).text, finding->reason == REASON_SHAPE ? "shape" : "course",
            finding->value);
}

static void say_stretch_of_track(const Oddity *oddity, char *text) {
    static const char *const TURNS[] = {"Turns sharply", "Turns back", "Loops", "Makes a detour",
                                        "Zigzags"};
    const Finding *finding = oddity->finding;
    Phrase when = phrase_when(oddity), place = phrase_place(oddity), length = phrase_length(oddity);
    switch (finding->reason) {
    case REASON_PLACE:
        SAY("Goes where few others do for %s%s,%s: %s of the tracks pass there, where %s is usual.",
            length.text, place.text, when.text, phrase_share(finding->value).text,
            phrase_share(finding->usual).text);
        break;
    case REASON_HEADING:
        SAY("Heads against or across the traffic for %s%s,%s: %s of the tracks there go its way.",
            length.text, place.text, when.text, phrase_share(finding->value).text);
        break;
    case REASON_STOP:
        SAY("Stops%s,%s: %s of the other tracks there do.", place.text, when.text,
            phrase_share(finding->value).text);
        break;
    case REASON_SLOW:
    case REASON_FAST:
        SAY("%s for %s%s,%s: %s times the speed of other tracks there.",
            finding->reason == REASON_SLOW ? "Slow" : "Fast", length.text, place.text, when.text,
            phrase_number(finding->value, 0).text);
        break;
    default:
        SAY("%s%s,%s: it turns through %.0f° in %s, where other tracks turn through %.0f°.",
            TURNS[finding->reason - REASON_TURN], place.text, when.text, finding->value,
            length.text, finding->usual);
    }
}

const char *sentence_of(const Oddity *oddity, char text[SENTENCE_SIZE]) {
    Reason reason = oddity->finding->reason;
    if (reason == REASON_UNJUDGED)
        SAY("Too little data to judge.");
    else if (reason == REASON_NORMAL)
        SAY("Nothing stands out.");
    else if (reason < REASON_FLAT)
        say_values(oddity, text);
    else if (reason < REASON_SHAPE)
        say_texture(oddity, text);
    else if (reason < REASON_PLACE)
        say_distance(oddity, text);
    else
        say_stretch_of_track(oddity, text);
    return text;
}
