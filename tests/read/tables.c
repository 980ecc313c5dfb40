/* The ways in which tables are saved, and their layouts. */
#include "tests/read/cases.h"

static void separators_quotes_and_line_endings(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "id,x,y\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", "\"separator\":\"comma\""},
        {"", "id;x;y\r\na;1;2,5\r\na;2;3\r\n", "series a: 1,2.5 2,3", "\"decimal\":\"comma\""},
        {"", "id\tx\ty\ra\t1\t2.5\ra\t2\t3", "series a: 1,2.5 2,3", "\"separator\":\"tab\""},
        {"", "id|x|y\r\r\na|1|2.5\r\r\na|2|3\r\r\n", "series a: 1,2.5 2,3", "pipe"},
        {"", "  id   x  y\n  a  1\t2.5\n  \"a\"  2  3 \n", "series a: 1,2.5 2,3", "space"},
        {"", "sep=;\nid;x;y\na;1;2.5\na;2;3\n", "series a: 1,2.5 2,3", ""},
        {"", "\ufeff\"ID\", \"X\" , \"Y\"\n\"a\",\"1\",\"2,5\"\n a ,\u00a02 , 3\n",
         "series a: 1,2.5 2,3", ""},
        {"", "id,x,y,\na,1,2.5,\na,2,3,\n,,,\n   \n\n\032", "series a: 1,2.5 2,3",
         "\"warnings\":[]"},
        {"", "1,5;2,5\n2,5;3\n", "series 1: 1.5,2.5 2.5,3", ""},
        {"", "1,5 2,5\n2,5 3\n", "series 1: 1.5,2.5 2.5,3", ""},
        {"", "id,x,y,note\na,1,2.5,\"two\nlines; \"\"5\"\" 6\"\na,2,3,5\" disk\n",
         "series a: 1,2.5 2,3", ""},
        {"separator=colon", "id:x:y\na:1:2.5\na:2:3\n", "series a: 1,2.5 2,3", ""},
        {"", "id,x,y\na,1,2\n\"b,2,3\n", "422 Row 3 opens a quote", ""},
        {"", "id,x,y\n\"a\" b,1,2\n\"c\" d,2,3\n", "422 Row 2 has a stray quote", ""},
        {"", "id,x,y\na,1,2\nSmith, J,2,3\na,3,4\n", "422 Row 3 has 4 cells", ""},
        {"", "id,x,y\na,1,2.5\na,2,3\na,3", "series a: 1,2.5 2,3", "fewer cells"});
}

static void titles_comments_units_and_totals(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "Lake report,,\n,,\nid,x,y\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3",
         "\"title_row\":1"},
        {"", "Version,2,\nid,x,y\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", ""},
        {"", "[Data]\nid,x,y\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", ""},
        {"", "# by A, \"B, and C\n# 2024\nid,x,y\na,1,2.5\n# later, a, note\na,2,3\n",
         "series a: 1,2.5 2,3", "\"comment_row\":3"},
        {"", "id,x,y\na,1,2.5\n#\n####\na,2,3\n", "series a: 1,2.5 2,3", "{\"comment_row\":2}"},
        {"", "# x y\n1 2.5\n2 3\n", "series 1: 1,2.5 2,3", "\"x\":\"x\""},
        {"", "#id,x,y\n#1,1,2.5\n#1,2,3\n", "series #1: 1,2.5 2,3", ""},
        {"", "Details,Values,\nid,x,y\n,m,kg\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3",
         "\"unit_row\":1"},
        {"", "id,x,y\n,-,-\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", "\"unit_row\":1"},
        {"", "id,x,y\na,1,2.5\nid,x,y\na,2,3\n", "series a: 1,2.5 2,3", "\"repeated_header\":1"},
        {"", "id,x,y\na,1,2.5\na,2,3\nTotal,3,5.5\n\nSource: us\n", "series a: 1,2.5 2,3",
         "\"total_row\":1"},
        {"", "id,x,y\na,1,2\nTOTAL,1,3\nTOTAL,2,4\n", "series a: 1,2; TOTAL: 1,3 2,4", ""},
        {"", "```csv\nid,x,y\na,1,2.5\na,2,3\n```\n", "series a: 1,2.5 2,3", ""},
        {"", "\"id\",\"x\",\"y\"\n\"1\",\"a\",1,2.5\n\"2\",\"a\",2,3\n", "series a: 1,2.5 2,3", ""},
        {"", "a,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", "\"header\":false"},
        {"header=2", "9,9,9\nid,x,y\na,1,2.5\na,2,3\n", "series a: 1,2.5 2,3", ""},
        {"header=true&layout=rows", "3,1,7\n4,5,6\n", "series 1: 1,5 3,4 7,6", ""},
        {"header=false", "id,x,y\na,1,2\na,2,3\n", "422 Row 1", ""},
        {"header=9", "x,y\n1,2\n", "400 header", ""}, {"", "id,x,y\n", "422 no rows", ""},
        {"", " \n\n", "422 empty", ""}, {"", "hello\nworld\n", "422 No column", ""},
        {"", "id,x\na,1\na,2\n", "422 for y", ""},
        {"", "id,x,y\na,1,about 2\na,2,3\na,3,4\n", "422 Row 2, column \"y\": \"about 2\"", ""},
        {"", "id,x,y\na,one,two\n", "422 ", ""},
        {"", "id,x,y\na,1,2\nb,oops,3\n", "422 Row 3, column \"x\"", ""},
        {"", "id,x,y\na,1,\na,2,NA\n", "422 missing", ""});
}

static void decimal_marks_are_settled_or_refused(void **state) {
    (void)state;
    CHECK_CASES({"", "x,y\n1,\"1,234.5\"\n2,\"2,000\"\n", "series 1: 1,1234.5 2,2000", ""},
                {"", "x;y\n1;1.234\n2;2.000,5\n", "series 1: 1,1234 2,2000.5", ""},
                {"", "x;y\n1;1\u00a0234,5\n2;0,125\n", "series 1: 1,1234.5 2,0.125", ""},
                {"", "x,y\n1,1.234\n2,2.000\n", "series 1: 1,1.234 2,2", ""},
                {"", "x;y;z\n1;1,234;0,5\n", "series 1: 1,1.234", ""},
                {"", "lon;lat\n8,123;47,456\n", "geographic 1: 8.123,47.456", ""},
                {"", "x;y\n1;1.234\n2;987\n", "422 decimal=point", ""},
                {"", "x,y\n1,\"1,234\"\n2,987\n", "422 decimal=comma", ""},
                {"decimal=comma", "x;y\n1;1.234\n", "series 1: 1,1234", ""},
                {"decimal=point", "x;y\n1;1,234\n", "series 1: 1,1234", ""},
                {"", "x;y\n1;1.5\n2;2.5\n3;2,5\n", "422 Row 4", ""});
}

static void dates_are_decided_by_the_whole_column(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "date,v\n02/01/2024,1\n13/01/2024,2\n", "time 1: 1704153600,1 1705104000,2",
         "\"dayfirst\":true"},
        {"", "date,v\n1/2/2024,1\n1/13/2024,2\n", "time 1: 1704153600,1 1705104000,2",
         "\"dayfirst\":false"},
        {"", "date,v\n01/01/2024,1\n02/01/2024,2\n", "422 dayfirst", ""},
        {"dayfirst=false", "date,v\n01/02/2024,1\n", "time 1: 1704153600,1", ""},
        {"", "date,v\n01/01/2024,1\n", "time 1: 1704067200,1", ""},
        {"", "date,v\n13/01/2024,1\n01/14/2024,2\n", "422 Row 3", ""},
        {"", "date,v\n2024-03-04,1\n1/2/2024,2\n1/13/2024,3\n", "422 dayfirst", ""},
        /* Where they only order the points, the two readings may agree. */
        {"", "time,x,y\n02/06/2018,1,1\n01/06/2018,2,2\n", "series 1: 2,2 1,1", ""},
        {"", "time,x,y\n02/06/2018,1,1\n01/07/2018,2,2\n", "422 dayfirst", ""},
        {"gap=100000", "time,x,y\n01/06/2018,1,1\n02/06/2018,2,2\n", "422 dayfirst", ""},
        {"", "ts,v\n1704067200,1\n", "time 1: 1704067200,1", "\"times\":\"seconds\""},
        {"", "ts,v\n1704067200500,1\n", "time 1: 1704067200.5,1", "milliseconds"},
        {"", "ts,v\n1704067200000000,1\n", "time 1: 1704067200,1", "microseconds"},
        {"", "ts,v\n1704067200000000000,1\n", "time 1: 1704067200,1", "nanoseconds"},
        {"", "t,v\n2,1\n0.5,3\n", "series 1: 0.5,3 2,1", ""},
        {"", "date,v\n20240102,1\n20240101,2\n", "time 1: 1704067200,2 1704153600,1", ""},
        {"", "date,v\n202401,1\n", "time 1: 1704067200,1", ""},
        {"", "Date,v\n45292,1\n45293.5,2\n", "time 1: 1704067200,1 1704196800,2", "spreadsheet"},
        {"", "Date,Time,v\n2024-01-01,00:10,1\n2024-01-01,00:05,2\n",
         "time 1: 1704067500,2 1704067800,1", "time_of_day"},
        {"", "year,month,day,v\n2024,1,2,1\n2024,1,1,2\n", "time 1: 1704067200,2 1704153600,1", ""},
        {"", "time,v\n00:01,1\n00:02:30,2\n", "series 1: 60,1 150,2", "no date"},
        {"", "date,v\n2024-01-01,1\n2024-02-30,2\n2024-03-01,3\n",
         "422 \"2024-02-30\" is not a time", ""});
}

static void a_line_for_each_column(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "date,a,b\n2024-01-03,1,4\n2024-01-01,2,5\n2024-01-02,,6\n",
         "time a: 1704067200,2 | 1704240000,1; b: 1704067200,5 1704153600,6 1704240000,4",
         "\"layout\":\"columns\""},
        {"", "x,a,b,c\n1,1,4,\n2,***,5,\n3,NA,6,\n4,2,7,\n",
         "series a: 1,1 | 4,2; b: 1,4 2,5 3,6 4,7", "\"empty_line\":1"},
        {"", ",a,b,when,note\n0,1,2,2024-01-01,ok\n1,3,4,2024-01-02,ok\n",
         "time a: 1704067200,1 1704153600,3; b: 1704067200,2 1704153600,4", ""},
        {"", "id,date,a,b\n1,2024-01-01,1,2\n2,2024-01-02,3,4\n",
         "time a: 1704067200,1 1704153600,3; b: 1704067200,2 1704153600,4", ""},
        {"", "time,101,102\n0,5,6\n1,7,9\n", "series 101: 0,5 1,7; 102: 0,6 1,9", ""},
        {"", "Month,2019,2020\nJan,5,6\nFeb,7,9\n", "series 2019: 1,5 2,7; 2020: 1,6 2,9", ""},
        {"", "depth,a,a\n0.5,5,6\n1.5,7,9\n", "series a: 0.5,5 1.5,7; a#2: 0.5,6 1.5,9", ""},
        {"", "0,5,6\n1,7,9\n2,1,1\n", "series 2: 0,5 1,7 2,1; 3: 0,6 1,9 2,1", ""},
        {"layout=columns&x=none", "a,b\n1,2\n3,4\n", "series a: 0,1 1,3; b: 0,2 1,4", ""},
        {"layout=columns", "t,x,y\n1,2,3\n", "series x: 1,2; y: 1,3", ""},
        {"layout=columns&y=a", "t,a,b\n1,2,3\n", "400 y does not apply", ""});
}

static void a_line_for_each_row(void **state) {
    (void)state;
    CHECK_CASES({"", "name,1960,1961,1962\na,1,,3\nb,4,5,6\n",
                 "series a: 1960,1 | 1962,3; b: 1960,4 1961,5 1962,6", ""},
                {"", "id,0,1,2\na,1,2,3\nb,2,3,4\n", "series a: 0,1 1,2 2,3; b: 0,2 1,3 2,4", ""},
                {"", "Year,Jan,Feb,Mar,J-D\n1880,-.3,.1,***,9\n1881,1,2,3,9\n",
                 "series 1880: 1,-0.3 2,0.1; 1881: 1,1 2,2 3,3", ""},
                {"", "sensor,2024-01-02,2024-01-01\n7,1,2\n9,3,4\n",
                 "time 7: 1704067200,2 1704153600,1; 9: 1704067200,4 1704153600,3", ""},
                {"", "name,p,q,r\na,1,2,3\nb,6,5,4\n", "series a: 0,1 1,2 2,3; b: 0,6 1,5 2,4", ""},
                {"", "a,1,2,3\nb,6,5,4,9\n", "series a: 0,1 1,2 2,3; b: 0,6 1,5 2,4 3,9", ""},
                {"layout=rows&group=1", "2\t.5\t.25\n1\t1\t2\n",
                 "series 1(2): 0,0.5 1,0.25; 2(1): 0,1 1,2", ""},
                {"", "1,5,6,7,8\n2,1,2,3,9\n1,3,3,3,1\n", "422 layout=rows&group=1", ""},
                {"layout=rows&x=1", "1,2\n", "400 x does not apply", ""});
}

static void a_line_in_each_cell(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "g,n\n"
         "\"LINESTRING (1 2, 3 4)\",7\n"
         "\"multilinestring z((1 2 0,3 4 0),(5 6 0,7 8 0))\",7\n",
         "geographic 1: 1,2 3,4; 2: 1,2 3,4 | 5,6 7,8", ""},
        {"", "id;wkt\na;POLYGON((0 0,1 0,0 0),(5 5,6 6))\nb;LINESTRING EMPTY\nc;\n",
         "geographic a: 0,0 1,0 0,0 | 5,5 6,6", "\"empty_line\":2"},
        {"", "wkt\n\"SRID=4326;GEOMETRYCOLLECTION(POINT(9 9),LINESTRING(1 2,3 4))\"\n",
         "geographic 1: 1,2 3,4", "not_a_line"},
        {"", "path\n\"[[1, 2], [3, null], [5, 6, 7]]\"\n\"[(1,2),(3,4)]\"\n",
         "geographic 1: 1,2 | 5,6; 2: 1,2 3,4", ""},
        {"",
         "g\n\"{\"\"type\"\":\"\"MultiLineString\"\",\"\"coordinates\"\":[[[1,2]],[[3,4]]]}\"\n",
         "geographic 1: 1,2 | 3,4", ""},
        {"", "g\n\"LINESTRING (500000 2, 3 4)\"\n", "plane 1: 500000,2 3,4", "not degrees"},
        {"id=s&group=k", "s,k,g\nA,x,\"[[1,2]]\"\nA,,\"[[3,4]]\"\n",
         "geographic A(x): 1,2; A#2((none)): 3,4", ""},
        {"", "id,t,g\na,2,POINT (1 2)\na,1,POINT (3 4)\n", "geographic a: 3,4 1,2", ""},
        {"", "g\n\"LINESTRING (1 2, 3 4)\"\n\"LINESTRING (1 2, 3\"\n", "422 Row 3", ""},
        {"", "g\n\"CIRCULARSTRING (1 2, 3 4, 5 6)\"\n", "422 curves", ""},
        {"geometry=g", "g,n\n0102000020E6100000,1\n", "422 WKB", ""});
}

int test_tables(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(separators_quotes_and_line_endings),
        cmocka_unit_test(titles_comments_units_and_totals),
        cmocka_unit_test(decimal_marks_are_settled_or_refused),
        cmocka_unit_test(dates_are_decided_by_the_whole_column),
        cmocka_unit_test(a_line_for_each_column),
        cmocka_unit_test(a_line_for_each_row),
        cmocka_unit_test(a_line_in_each_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
