/* The names and values of attributes stay text, and only those that were asked for are kept. */
#include "tests/api/fixture.h"
#include "tests/filter/oracle.h"
#include "tests/filter/suites.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each is the name of an attribute, and its value on one line. Beside it is its cell in CSV. */
static const char *const TEXTS[][2] = {
    {"say \"hi\", twice", "\"say \"\"hi\"\", twice\""},
    {"two\r\nrows", "\"two\r\nrows\""},
    {"=A1", "'=A1"},
    {"@SUM(1;2)", "\"'@SUM(1;2)\""},
    {"-2+cmd|'x'", "'-2+cmd|'x'"},
    {"<script>&]]>", "<script>&]]>"},
    {"%s%n\\", "%s%n\\"},
    {"bell\a\xef\xbf\xbe", "bell\a\xef\xbf\xbe"},
};

static int upload_texts(void **state) {
    (void)state;
    json_t *features = json_array();
    for (size_t line = 0; line < COUNT(TEXTS); line++) {
        json_t *properties = json_object();
        for (size_t i = 0; i < COUNT(TEXTS); i++)
            json_object_set_new(properties, TEXTS[i][0], json_string(TEXTS[line][0]));
        json_array_append_new(features,
                              json_pack("{ss si so s{ss s[[ii][ii]]}}", "type", "Feature", "id",
                                        (int)line, "properties", properties, "geometry", "type",
                                        "LineString", "coordinates", 0, (int)line, 20, (int)line));
    }
    json_t *collection = json_pack("{ss so}", "type", "FeatureCollection", "features", features);
    char *file = json_dumps(collection, 0);
    upload("texts?keep=all&grid=200x100", file);
    free(file);
    json_decref(collection);
    return 0;
}

static void append_quoted(Bytes *query, const char *text, char quote) {
    bytes_format(query, "%%%02X", quote);
    for (; *text; text++)
        query_append(query, (char[]){*text, *text == quote ? quote : '\0', '\0'});
    bytes_format(query, "%%%02X", quote);
}

/* The query that picks out one line, and groups by the same attribute. */
static Bytes query_for(const char *text) {
    Bytes query = {0};
    bytes_text(&query, "clusters=group&group_by=");
    query_append(&query, text);
    bytes_text(&query, "&where=");
    append_quoted(&query, text, '"');
    bytes_text(&query, "=");
    append_quoted(&query, text, '\'');
    return query;
}

static void json_gives_them_back_unchanged(void **state) {
    (void)state;
    json_t *description = fetch_json(D "texts");
    for (size_t i = 0; i < COUNT(TEXTS); i++) {
        const char *text = TEXTS[i][0];
        Bytes query = query_for(text);
        json_t *list = fetch_json(D "texts/anomalies?%s", query.data);
        assert_string_equal(
            text_at(json_array_get(member_at(description, "attributes"), i), "name"), text);
        assert_true(number_at(list, "total") == 1);
        assert_string_equal(text_at(list, "lines.0.group"), text);
        assert_string_equal(
            json_string_value(json_object_get(member_at(list, "lines.0.attributes"), text)), text);
        json_decref(list);
        bytes_clear(&query);
    }
    json_decref(description);
    assert_problem(daemon_get(api, D "texts/ranking?where=x"), 400, "=A1, @SUM(1;2)");
}

static void csv_quotes_them_and_disarms_formulas(void **state) {
    (void)state;
    for (const char *const *list = LIST("ranking", "anomalies"); *list; list++) {
        Reply csv = fetch(D "texts/%s.csv", *list);
        for (size_t line = 0; line <= COUNT(TEXTS); line++) {
            Bytes end = {0};
            for (size_t i = 0; i < COUNT(TEXTS); i++)
                bytes_format(&end, ",%s", TEXTS[line < COUNT(TEXTS) ? line : i][1]);
            bytes_text(&end, "\n");
            assert_that(strstr(csv.body.data, end.data), "no %s in %s", end.data, csv.body.data);
            bytes_clear(&end);
        }
        reply_clear(&csv);
    }
    upload("clash?kind=plane&keep=all", "id,x,y,Rank,flagged\na,0,0,-3,no\na,1,1,-3,no\n");
    Reply csv = fetch(D "clash/ranking.csv");
    assert_non_null(strstr(csv.body.data, ",points,attributes.Rank,attributes.flagged\n"));
    assert_non_null(strstr(csv.body.data, ",-3,no\n"));
    reply_clear(&csv);
}

static void XMLCALL refuse_script(void *found, const char *name, const char **attributes) {
    (void)attributes;
    if (strcmp(name, "script") == 0)
        XML_StopParser(found, XML_FALSE);
}

static void assert_harmless_xml(Reply reply) {
    XML_Parser parser = XML_ParserCreate(NULL);
    XML_UseParserAsHandlerArg(parser);
    XML_SetStartElementHandler(parser, refuse_script);
    assert_that(XML_Parse(parser, reply.body.data, (int)reply.body.size, 1) == XML_STATUS_OK,
                "%.2000s", reply.body.data);
    XML_ParserFree(parser);
    reply_clear(&reply);
}

static void figures_and_wmts_stay_well_formed(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(TEXTS); i++) {
        Bytes query = query_for(TEXTS[i][0]);
        assert_harmless_xml(fetch(D "texts/figure.svg?%s", query.data));
        assert_harmless_xml(fetch(D "texts/wmts.xml?%s", query.data));
        bytes_clear(&query);
    }
}

static void bytes_that_are_not_utf_8_never_reach_an_answer(void **state) {
    (void)state;
    upload("latin?kind=plane&keep=all", "id,x,y,gr\xf6\xdf\na,0,0,caf\xe9\na,1,1,caf\xe9\n");
    json_t *list = fetch_json(D "latin/ranking");
    assert_string_equal(text_at(list, "lines.0.attributes.größ"), "café");
    json_decref(list);
    for (const char *const *member =
             LIST("\"k\\u0000\":1", "\"k\":\"v\\u0000w\"", "\"k\":\"\\udc00\"");
         *member; member++) {
        Bytes line = {0};
        bytes_format(&line, "{%s,\"points\":[[0,0],[1,1]]}", *member);
        assert_problem(daemon_put(api, D "escapes?keep=all", line.data, line.size), 422,
                       "broken character");
        bytes_clear(&line);
    }
    for (const char *const *name = LIST("where", "q", "group_by", "rank_by"); *name; name++)
        assert_problem(daemon_get(api, D "latin/ranking?%s=caf%%E9", *name), 400, "UTF-8");
}

static bool has_text(const Bytes *bytes, const char *text) {
    return memmem(bytes->data, bytes->size, text, strlen(text)) != NULL;
}

/* Stops the daemon, so that all it has to write is in the file. */
static Bytes stored_bytes(Daemon *daemon) {
    daemon_stop(daemon);
    assert_int_equal(access(daemon_path(daemon, "linelight.db-wal"), F_OK), -1);
    return support_read_file(daemon_path(daemon, "linelight.db"));
}

static void nothing_is_stored_or_shown_unless_it_was_asked_for(void **state) {
    (void)state;
    static const char *const FILES[] = {
        "id,lon,lat,type,owner\na,0,0,shown,SECRET\na,1,1,shown,SECRET\n",
        "[{\"id\":\"a\",\"lon\":0,\"lat\":0,\"type\":\"shown\",\"owner\":\"SECRET\"},"
        "{\"id\":\"a\",\"lon\":1,\"lat\":1,\"type\":\"shown\",\"owner\":\"SECRET\"}]",
        "{\"type\":\"Feature\",\"id\":\"a\",\"properties\":{\"type\":\"shown\",\"owner\":"
        "\"SECRET\"},"
        "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,0],[1,1]]}}",
        "<gpx><trk><name>a</name><type>shown</type><desc>SECRET</desc><trkseg>"
        "<trkpt lat=\"0\" lon=\"0\"/><trkpt lat=\"1\" lon=\"1\"/></trkseg></trk></gpx>"};
    for (int keeps = 0; keeps < 2; keeps++) {
        Daemon *daemon = daemon_start(LIST("--quiet"), NULL);
        for (size_t i = 0; i < COUNT(FILES); i++) {
            upload_to(daemon, keeps ? "a?grid=9x9&keep=type" : "a?grid=9x9",
                      &(Bytes){.data = (char *)FILES[i], .size = strlen(FILES[i])});
            for (const char *const *path = LIST("", "/line?id=a", "/anomalies.csv"); *path;
                 path++) {
                Reply reply = daemon_get(daemon, D "a%s", *path);
                assert_status(reply, 200);
                assert_true(has_text(&reply.body, "shown") == keeps);
                assert_false(has_text(&reply.body, "SECRET") || has_text(&reply.body, "owner"));
                reply_clear(&reply);
            }
            assert_problem(daemon_get(daemon, D "a/histogram?of=owner"), 400, "no attribute");
            Bytes file = stored_bytes(daemon);
            assert_true(has_text(&file, "shown") == keeps);
            assert_false(has_text(&file, "SECRET") || has_text(&file, "owner"));
            bytes_clear(&file);
            daemon_run(daemon, LIST("--quiet"), NULL);
        }
        daemon_destroy(daemon);
    }
}

/* A level's scale and its phi are stored, under a key that has the other parameters. */
static void an_expression_never_reaches_the_database(void **state) {
    (void)state;
    static const char CSV[] = "id,lon,lat\na,0,0\na,50,50\nb,0,50\nb,50,0\n";
    Daemon *daemon = daemon_start(LIST("--quiet"), NULL);
    upload_to(daemon, "a?grid=9x9", &(Bytes){.data = (char *)CSV, .size = strlen(CSV)});
    for (const char *const *rest = LIST("'a')", "'a')&rank_within=dataset", "'a','b')"); *rest;
         rest++) {
        Reply reply =
            daemon_get(daemon, D "a/tiles/0/0/0.png?phi=auto&where=id+IN('SECRET',%s", *rest);
        assert_status(reply, 200);
        reply_clear(&reply);
    }
    Bytes file = stored_bytes(daemon);
    assert_false(has_text(&file, "SECRET"));
    bytes_clear(&file);
    daemon_destroy(daemon);
}

int run_hostile_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_gives_them_back_unchanged),
        cmocka_unit_test(csv_quotes_them_and_disarms_formulas),
        cmocka_unit_test(figures_and_wmts_stay_well_formed),
        cmocka_unit_test(bytes_that_are_not_utf_8_never_reach_an_answer),
        cmocka_unit_test(nothing_is_stored_or_shown_unless_it_was_asked_for),
        cmocka_unit_test(an_expression_never_reaches_the_database),
    };
    return cmocka_run_group_tests_name("hostile text", tests, upload_texts, NULL);
}
