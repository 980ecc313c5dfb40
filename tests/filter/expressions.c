/* The language of `where`, on four lines named a to d. */
#include "server/filter/where.h"
#include "server/read/read.h"
#include "tests/api/fixture.h"
#include "tests/filter/suites.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char TABLE[] =
    "id,time,x,y,type,draught,beam,built,armed,\"höhe \"\"m\"\"\",Length,team\n"
    "a,2024-03-01T00:00:00Z,0,0,cargo,8,8,1999-12-31,True,1,100,red\n"
    "a,2024-03-01T01:00:00Z,3,4,cargo,8,8,1999-12-31,True,1,100,red\n"
    "b,2024-03-02T00:00:00Z,0,0,O'Neil_50%,12.5,3,2010-06-01,false,2,200,red\n"
    "b,2024-03-02T03:00:00Z,6,8,O'Neil_50%,12.5,3,2010-06-01,false,2,200,red\n"
    "b,2024-03-02T04:00:00Z,6,9,O'Neil_50%,12.5,3,2010-06-01,false,2,200,red\n"
    "c,2024-03-03T00:00:00Z,1,1,,-1,,,TRUE,3,300,blue\n"
    "d,2024-03-04T00:00:00Z,2,2,größe,,5,2020-01-01,,4,400,blue\n";

static Content content;

static int read_table(void **state) {
    (void)state;
    Error error;
    ReadOptions options = {.keep = "all", .group = "team", .kind = "plane", .time = "time"};
    assert_ok(read_bytes(TABLE, strlen(TABLE), &options, &content, &(Job){0}, &error), error);
    return 0;
}

static int clear_table(void **state) {
    (void)state;
    content_clear(&content);
    return 0;
}

/* `expected` is the ids that it leaves, or "!" and words of its refusal. */
static bool gives(const char *text, const char *expected) {
    Error error;
    char ids[5] = "";
    uint8_t satisfied[4];
    Expression *expression = expression_parse(text, &content, &error);
    if (expression)
        assert_ok(where_evaluate(expression, &content, satisfied, &(Job){0}, &error), error);
    for (int line = 0, count = 0; expression && line < 4; line++)
        if (satisfied[line])
            ids[count++] = (char)('a' + line);
    bool right = expression ? strcmp(ids, expected) == 0
                            : expected[0] == '!' && error.kind == ERROR_PARAMETER &&
                                  strstr(error.message, expected + 1);
    if (!right)
        fprintf(stderr, "%.200s\n  expected %s\n  got      %s\n", text, expected,
                expression ? ids : error.message);
    free(expression);
    return right;
}

static void check(const char *const (*cases)[2], size_t count) {
    size_t failed = 0;
    for (size_t i = 0; i < count; i++)
        failed += !gives(cases[i][0], cases[i][1]);
    assert_int_equal(failed, 0);
}

#define CHECK(...)                                                                                 \
    static const char *const CASES[][2] = {__VA_ARGS__};                                           \
    check(CASES, COUNT(CASES))

static void comparisons_take_their_attributes_type(void **state) {
    (void)state;
    CHECK({"draught = 8", "a"}, {"draught <> 8", "bc"}, {"draught != 8", "bc"}, {"draught<8", "c"},
          {"draught<=8", "ac"}, {"draught > 8", "b"}, {"draught >= 8", "ab"}, {"draught=-1", "c"},
          {"draught = 1.25e1", "b"}, {"draught = '8.0'", "a"}, {"draught > .5", "ab"},
          {"8 < draught", "b"}, {"8 >= draught", "ac"}, {"8 <> draught", "bc"},
          {"beam < draught", "b"}, {"beam = draught", "a"}, {"type = 'cargo'", "a"},
          {"type = 'Cargo'", ""}, {"type < 'a'", "b"}, {"'cargo' < type", "d"},
          {"type = 'O''Neil_50%'", "b"}, {"type > id", "ad"}, {"type = ''", ""});
}

static void lists_ranges_and_patterns(void **state) {
    (void)state;
    CHECK({"draught IN (12.5, -1, 7)", "bc"}, {"draught NOT IN (8)", "bc"},
          {"type IN ('größe','cargo','cargo')", "ad"}, {"draught BETWEEN 8 AND 12.5", "ab"},
          {"draught NOT BETWEEN 0 AND 8", "bc"}, {"draught BETWEEN 9 AND 1", ""},
          {"id BETWEEN 'b' AND 'c' AND points = 1", "c"}, {"type LIKE 'gr__e'", "d"},
          {"type LIKE '%\\_50\\%'", "b"}, {"type NOT LIKE 'c%'", "bd"}, {"type LIKE 'C%'", ""},
          {"type LIKE '%'", "abd"});
}

static void times_and_what_every_line_has(void **state) {
    (void)state;
    CHECK({"built < '2000-01-01'", "a"}, {"built = DATE('2010-06-01')", "b"},
          {"DATE('2010-06-01') < built", "d"}, {"built < start", "abd"},
          {"start >= '2024-03-03'", "cd"}, {"end < TIMESTAMP('2024-03-02T04:00:00Z')", "a"},
          {"end = '2024-03-01T02:00:00+01:00'", "a"}, {"start = 1709251200", "a"},
          {"start = 1709251200000", "a"}, {"duration > '2h'", "b"}, {"duration = 3600", "a"},
          {"duration = 0", "cd"}, {"points = 3", "b"}, {"length = 5", "a"}, {"length = 11", "b"},
          {"group = 'blue'", "cd"}, {"id IN ('d', 'a')", "ad"});
}

static void names_and_keywords_take_any_case(void **state) {
    (void)state;
    CHECK({"DRAUGHT bEtWeEn 8 and 9", "a"}, {"\"höhe \"\"m\"\"\" = 2", "b"},
          {"\t\"type\"\r\nis null ", "c"}, {"Length = 200", "b"}, {"LENGTH = 200", "b"});
}

static void truth_values_match_however_a_file_spells_them(void **state) {
    (void)state;
    CHECK({"armed = TRUE", "ac"}, {"armed <> true", "b"}, {"FALSE = armed", "b"},
          {"armed = 'TRUE'", "c"}, {"armed IN (TRUE)", "ac"}, {"armed NOT IN (FALSE, 'x')", "ac"},
          {"armed IN ('True', FALSE)", "ab"}, {"TRUE", "abcd"}, {"(false)", ""},
          {"FALSE OR id = 'a'", "a"});
}

static void not_binds_before_and_before_or(void **state) {
    (void)state;
    CHECK({"id = 'a' OR id = 'b' AND points = 3", "ab"},
          {"(id = 'a' OR id = 'b') AND points = 3", "b"}, {"NOT id = 'a' AND points > 1", "b"},
          {"NOT (id = 'a' AND points > 1)", "bcd"}, {"NOT NOT id = 'a'", "a"},
          {"NOT (NOT (id NOT IN ('a')))", "bcd"}, {"NOT (id = 'a' OR NOT id = 'b')", "b"});
}

/* d has no draught, and c no beam. */
static void a_missing_value_is_neither_true_nor_false(void **state) {
    (void)state;
    CHECK({"draught IS NULL", "d"}, {"draught IS NOT NULL", "abc"}, {"NOT draught > 0", "c"},
          {"draught > 0 OR NOT draught > 0", "abc"}, {"draught > 0 OR TRUE", "abcd"},
          {"NOT (draught > 0 OR FALSE)", "c"}, {"NOT (draught > 0 AND FALSE)", "abcd"},
          {"NOT (draught > 0 AND TRUE)", "c"}, {"NOT draught = beam", "b"}, {"beam = beam", "abd"},
          {"type NOT IN ('x')", "abd"}, {"id IS NULL", ""});
}

static void a_fault_is_given_with_its_place(void **state) {
    (void)state;
    CHECK({"", "!character 1, its end: a condition should follow"},
          {"draught >", "!character 10, its end: a value should follow"},
          {"draught > 8 beam", "!character 13, \"beam\": AND or OR"},
          {"type = 'größe' AND )", "!character 20, \")\""},
          {"points > 1 AND drought > 8", "!character 16, \"drought > 8\": there is no attribute"},
          {"nope = 1", "!The attributes are type, draught, beam, built, armed, höhe"},
          {"(id = 'a'", "!The attributes are type, draught"},
          {"type = 'cargo", "!character 8, \"'cargo\": this quote is never closed"},
          {"type = cargo", "!A text needs single quotes"}, {"draught = 'deep'", "!is a number"},
          {"built > 2024-03-01", "!a date needs single quotes"}, {"built > 'soon'", "!is a time"},
          {"draught = NULL", "!IS NULL"}, {"draught = type", "!different types"},
          {"draught LIKE '8%'", "!LIKE needs"}, {"draught IN ()", "!character 13"},
          {"draught IN (1 2)", "!a comma or"}, {"draught IN 1", "!a list in brackets"},
          {"draught BETWEEN 1 OR 2", "!AND should"}, {"draught IS 8", "!NULL or NOT NULL"},
          {"draught == 8", "!character 10"}, {"1 = 1", "!an attribute should follow"},
          {"8", "!a comparison should follow"}, {"built = DATE('2010-06-01'", "!a closing bracket"},
          {"id = 'a'; DROP TABLE dataset", "!character 9, \"; DROP"});
}

static bool repeated_gives(const char *before, const char *middle, const char *after, int times,
                           const char *expected) {
    Bytes text = {0};
    for (int i = 0; i <= 2 * times; i++)
        bytes_text(&text, i < times ? before : i == times ? middle : after);
    bool right = gives(text.data, expected);
    bytes_clear(&text);
    return right;
}

static void length_depth_and_conditions_are_bounded(void **state) {
    (void)state;
    assert_true(repeated_gives("(", "id='a'", ")", 32, "a"));
    assert_true(repeated_gives("(", "id='a'", ")", 33, "!deeper than the limit of 32"));
    assert_true(repeated_gives("id='b' OR ", "id='a'", "", 63, "ab"));
    assert_true(repeated_gives("id='b' OR ", "id='a'", "", 64, "!the limit of 64"));
    assert_true(repeated_gives(" ", "id='a'", "", 4090, "a"));
    assert_true(repeated_gives(" ", "id='a'", "", 4091, "!the limit of 4096 bytes"));
    assert_true(repeated_gives("NOT ", "id='a'", "", 1021, "bcd"));
    /* The most nodes, the deepest stack and the most values. */
    assert_true(repeated_gives("NOT(NOT id='a' OR NOT id='b' AND ", "NOT id='a'", ")", 31, "a"));
    Bytes list = {0};
    bytes_text(&list, "beam IN(3");
    while (list.size + 3 <= EXPRESSION_MOST_BYTES)
        bytes_text(&list, ",5");
    bytes_text(&list, ")");
    assert_true(gives(list.data, "bd"));
    bytes_clear(&list);
}

/* The definition, on characters as numbers. */
enum { LETTER_A, LETTER_WIDE, PERCENT, UNDERSCORE, BACKSLASH, CHARACTERS, END = CHARACTERS };

static bool like_by_definition(const int *text, const int *pattern) {
    if (*pattern == END)
        return *text == END;
    if (*pattern == PERCENT)
        return like_by_definition(text, pattern + 1) ||
               (*text != END && like_by_definition(text + 1, pattern));
    bool any = *pattern == UNDERSCORE;
    pattern += *pattern == BACKSLASH && pattern[1] != END;
    return *text != END && (any || *text == *pattern) && like_by_definition(text + 1, pattern + 1);
}

/* The text with this number, when all are listed shortest first. */
static void spell(int number, int *characters, char *text) {
    static const char *const SPELLINGS[] = {"a", "€", "%", "_", "\\"};
    *text = '\0';
    for (; number > 0; number = (number - 1) / CHARACTERS) {
        *characters = (number - 1) % CHARACTERS;
        text = stpcpy(text, SPELLINGS[*characters++]);
    }
    *characters = END;
}

static void like_follows_its_definition_on_every_short_text(void **state) {
    (void)state;
    enum { UP_TO_FOUR = 781, UP_TO_FIVE = 3906 };
    int text[8], pattern[8];
    char text_bytes[24], pattern_bytes[24];
    for (int i = 0; i < UP_TO_FIVE; i++) {
        spell(i, pattern, pattern_bytes);
        for (int j = 0; j < UP_TO_FOUR; j++) {
            spell(j, text, text_bytes);
            assert_that(where_like(text_bytes, pattern_bytes) == like_by_definition(text, pattern),
                        "'%s' LIKE '%s'", text_bytes, pattern_bytes);
        }
    }
}

/* The definition would try every way to choose 1,000 of 4,000 places, and never end. */
static void like_ends_on_a_pattern_that_backtracking_would_not(void **state) {
    (void)state;
    static char text[4002], pattern[2003];
    memset(text, 'a', 4000);
    for (size_t i = 0; i <= 2000; i++)
        pattern[i] = i % 2 ? 'a' : '%';
    pattern[2001] = 'b';
    assert_false(where_like(text, pattern));
    text[4000] = 'b';
    assert_true(where_like(text, pattern));
}

int run_expression_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comparisons_take_their_attributes_type),
        cmocka_unit_test(lists_ranges_and_patterns),
        cmocka_unit_test(times_and_what_every_line_has),
        cmocka_unit_test(names_and_keywords_take_any_case),
        cmocka_unit_test(truth_values_match_however_a_file_spells_them),
        cmocka_unit_test(not_binds_before_and_before_or),
        cmocka_unit_test(a_missing_value_is_neither_true_nor_false),
        cmocka_unit_test(a_fault_is_given_with_its_place),
        cmocka_unit_test(length_depth_and_conditions_are_bounded),
        cmocka_unit_test(like_follows_its_definition_on_every_short_text),
        cmocka_unit_test(like_ends_on_a_pattern_that_backtracking_would_not),
    };
    return cmocka_run_group_tests_name("expressions", tests, read_table, clear_table);
}
