#include "server/read/table/meaning.h"

#include "server/base/array.h"

enum { MOST_LETTERS = 96, MOST_WORDS = 12 };

/* A name in lower case with only its letters and digits, and the words that make it up. */
typedef struct {
    char letters[MOST_LETTERS];
    Cell whole, words[MOST_WORDS];
    int count;
    Cell unit; /* what stood in brackets after it */
} Name;

static const char LONGITUDES[] = "lon long lng longitude longitud lons longitudes longitudine "
                                 "l\u00e4ngengrad laengengrad";
static const char LATITUDES[] = "lat latitude latitud lats latitudes latitudine breitengrad";
static const char TIMES[] = "time timestamp datetime date t ts dt utc datum zeit zeitstempel "
                            "fecha heure tiempo unixtime dates times";
/* Words that leave a time the time of the row. */
static const char TIME_FILLERS[] = "iso base utc gmt local unix epoch stamp elapsed gps obs "
                                   "observation s sec secs seconds ms millis us ns in";
static const char OTHER_TIMES[] =
    "start end eta etd created modified birth arrival departure first";
static const char LINES[] = "line track trajectory traj trip flight series path storm shape "
                            "journey voyage trace curve polyline linestring timeseries unique";
static const char THINGS[] = "vessel ship boat aircraft vehicle car taxi bus truck bike driver "
                             "animal individual bird particle object agent person user subject "
                             "patient participant sensor device station meter buoy float drifter "
                             "platform probe asset stock item product entity country city site "
                             "host instance player pedestrian cell node well turbine";
static const char NOUNS[] = "name callsign variable metric channel company region state location "
                            "route run trial store currency coin instrument security fund tag "
                            "county province measurement indicator";
static const char IDENTIFIERS[] = "mmsi icao24 icao hex hexident ticker symbol sid isin cusip "
                                  "permno tic individuallocalidentifier";
static const char ID_WORDS[] = "id identifier uuid guid uid";
static const char NUMBER_WORDS[] = "no nr num number key";
/* In falling order. The first four are VALUE_PLAIN. */
static const char VALUES[] = "value values val obsvalue close adjclose closeprice closingprice "
                             "closelast price last wert valeur valor reading measure amount "
                             "level count mean";

static bool is_word_character(char c) {
    return is_letter(c) || is_digit(c) || (c & 0x80);
}

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool starts_word(const char *at) {
    return !is_word_character(at[-1]) || is_digit(at[-1]) != is_digit(*at) ||
           (is_upper(*at) && !is_upper(at[-1]));
}

static void parse_name(Cell text, Name *name) {
    *name = (Name){.whole = {name->letters, 0}, .unit = CELL_EMPTY};
    for (uint32_t i = 0; i < text.size && name->whole.size < MOST_LETTERS; i++) {
        char c = text.text[i];
        Cell rest = cell_after(text, i);
        if (name->count && (cell_drop_prefix(&rest, "(") || cell_drop_prefix(&rest, "[") ||
                            cell_drop_prefix(&rest, "\uff08"))) {
            name->unit = (Cell){rest.text, rest.size ? rest.size - 1 : 0};
            return;
        }
        if (!is_word_character(c))
            continue;
        if (name->count == 0 || (starts_word(text.text + i) && name->count < MOST_WORDS))
            name->words[name->count++] = (Cell){name->letters + name->whole.size, 0};
        name->letters[name->whole.size++] = lower_case(c);
        name->words[name->count - 1].size++;
    }
}

static int count_words(const Name *name, const char *list) {
    int count = 0;
    for (int i = 0; i < name->count; i++)
        count += cell_among(name->words[i], list);
    return count;
}

/* Removes a word of the list from the end of `text`, where the words may have run together. */
static bool drop_ending(Cell *text, const char *list) {
    for (uint32_t start = 0; start < text->size; start++)
        if (cell_among(cell_after(*text, start), list)) {
            text->size = start;
            return true;
        }
    return false;
}

static int rank_angle(const Name *name, const char *list) {
    int count = count_words(name, list);
    if (cell_among(name->whole, list) ||
        (count && count + count_words(name, "deg degrees dd decimal wgs 84 e n") == name->count))
        return RANK_EXACT;
    Cell stem = name->whole;
    return count ? RANK_WORD : drop_ending(&stem, list) ? RANK_HINT : 0;
}

static int rank_axis(const Name *name, const char *letter, const char *others) {
    if (cell_among(name->whole, letter))
        return RANK_EXACT;
    Cell stem = name->whole;
    static const char fillers[] = "pos position coord coordinate coords point utm local global loc "
                                  "location center centre m km mm cm px value val values";
    bool marked = drop_ending(&stem, letter) || cell_drop_prefix(&stem, letter);
    if (count_words(name, others) || (marked && cell_among(stem, fillers)))
        return RANK_WORD;
    return count_words(name, letter) && !is_digit(name->letters[name->whole.size - 1]) ? RANK_HINT
                                                                                       : 0;
}

static int rank_id(const Name *name) {
    Cell stem = name->whole;
    if (cell_among(stem, IDENTIFIERS) || drop_ending(&stem, "mmsi icao24 ticker"))
        return ID_THING;
    if (cell_among(stem, "id"))
        return ID_PLAIN;
    bool said = drop_ending(&stem, ID_WORDS) || cell_drop_prefix(&stem, "id");
    if (said || drop_ending(&stem, NUMBER_WORDS)) {
        if (cell_among(stem, LINES))
            return said ? ID_LINE : ID_THING;
        if (cell_among(stem, THINGS))
            return ID_THING;
        if (count_words(name, ID_WORDS) || cell_among(stem, NOUNS))
            return ID_SUFFIX;
        return ID_HINT;
    }
    if (count_words(name, IDENTIFIERS))
        return ID_SUFFIX;
    bool named = stem.size > 4 && cell_drop_suffix(&stem, "name");
    if (cell_among(stem, LINES) || cell_among(stem, THINGS) || cell_among(stem, NOUNS))
        return ID_NOUN;
    return named || drop_ending(&stem, "code label group category unit") ? ID_HINT : 0;
}

static int rank_time(const Name *name) {
    int count = count_words(name, TIMES);
    if (cell_among(name->whole, "eta etd"))
        return RANK_HINT;
    Cell stem = name->whole;
    if (cell_among(stem, TIMES) ||
        (count && count + count_words(name, TIME_FILLERS) >= name->count))
        return RANK_EXACT;
    if (!drop_ending(&stem, "time timestamp datetime date") && count == count_words(name, "t"))
        return 0;
    if (cell_among(stem, TIME_FILLERS))
        return RANK_EXACT;
    return count_words(name, OTHER_TIMES) ? RANK_HINT : RANK_WORD;
}

static double unit_of_time(const Name *name) {
    static const struct {
        const char *words;
        double per_second;
    } units[] = {{"ms msec millis milliseconds", 1e3},
                 {"us \u00b5s usec micros microseconds", 1e6},
                 {"ns nanos nanoseconds", 1e9}};
    for (size_t i = 0; i < ARRAY_COUNT(units); i++)
        if (cell_among(name->unit, units[i].words) || count_words(name, units[i].words))
            return units[i].per_second;
    return 0;
}

static Meaning find_role(const Name *name) {
    static const struct {
        Role role;
        const char *names;
    } exact[] = {
        {ROLE_YEAR, "year yr yyyy yy jahr"},
        {ROLE_MONTH, "month mo mon mm monat"},
        {ROLE_DAY, "day dy dd"},
        {ROLE_HOUR, "hour hr hh"},
        {ROLE_MINUTE, "minute mn"},
        {ROLE_SECOND, "second sec ss"},
        {ROLE_INDEX, "index idx unnamed0 row rowid rownames rownum fid"},
        {ROLE_STEP, "step timestep frame frameid tick epoch iteration iter week quarter period doy "
                    "dayofyear seconds minutes hours days weeks months years cycle generation"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(exact); i++)
        if (cell_among(name->whole, exact[i].names))
            return (Meaning){exact[i].role, .rank = RANK_EXACT};
    int value = cell_index(name->whole, VALUES);
    const Meaning guesses[] = {
        {ROLE_VALUE, .rank = value < 0 ? 0 : (value < 4 ? VALUE_PLAIN + 4 : VALUE_PLAIN) - value},
        {ROLE_LONGITUDE, .rank = rank_angle(name, LONGITUDES)},
        {ROLE_LATITUDE, .rank = rank_angle(name, LATITUDES)},
        {ROLE_X, .rank = rank_axis(name, "x", "easting")},
        {ROLE_Y, .rank = rank_axis(name, "y", "northing")},
        {ROLE_ID, .rank = rank_id(name)},
        {ROLE_TIME, .rank = rank_time(name)},
    };
    Meaning best = {0};
    for (size_t i = 0; i < ARRAY_COUNT(guesses); i++)
        best = guesses[i].rank > best.rank ? guesses[i] : best;
    return best;
}

Meaning meaning_of(Cell text) {
    Name name;
    parse_name(text, &name);
    if (name.count == 0)
        return (Meaning){0};
    Meaning meaning = find_role(&name);
    if (count_words(&name, "start origin orig pickup from source src begin 1"))
        meaning.end = END_ORIGIN;
    else if (count_words(&name, "end destination dest dropoff to target dst stop 2"))
        meaning.end = END_DESTINATION;
    meaning.says_date = count_words(&name, "date datum fecha dates") ||
                        memmem(name.letters, name.whole.size, "datetime", 8);
    meaning.per_second = unit_of_time(&name);
    return meaning;
}

bool meaning_same_name(Cell a, Cell b) {
    Name left, right;
    parse_name(a, &left);
    parse_name(b, &right);
    return left.count && cell_equal(left.whole, right.whole);
}
