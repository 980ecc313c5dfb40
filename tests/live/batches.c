/* What a batch, a retention and the removal of a line do, case by case. */
#include "tests/live/common.h"

#include <sqlite3.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define HEAD "host,time,cpu\n"

static void assert_counts(json_t *answer, int lines, int points, int added, int replaced) {
    assert_int_equal(number_at(answer, "lines"), lines);
    assert_int_equal(number_at(answer, "points"), points);
    assert_int_equal(number_at(answer, "batch.added"), added);
    assert_int_equal(number_at(answer, "batch.replaced"), replaced);
    json_decref(answer);
}

static void assert_geometry(const char *path, const char *expected) {
    json_t *line = fetch_json(D "%s", path),
           *wanted = json_loads(expected, JSON_DECODE_INT_AS_REAL, NULL);
    char *text = json_dumps(member_at(line, "geometry.coordinates"), JSON_COMPACT);
    json_t *found = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL);
    assert_that(json_equal(found, wanted), "%s is %s, not %s", path, text, expected);
    free(text);
    json_decref(found);
    json_decref(wanted);
    json_decref(line);
}

static void a_point_replaces_its_like_and_a_retry_changes_nothing(void **state) {
    (void)state;
    Reply made = send_to(api, "POST", "retry/points", HEAD "a,1,5\na,3,7\n");
    assert_status(made, 201);
    assert_non_null(strstr(reply_header(&made, "Location"), D "retry"));
    reply_clear(&made);
    static const char BATCH[] = HEAD "a,3,8\nb,1,1\na,2,0\na,2,6\na,1,\n";
    json_t *first = change_json("POST", "retry/points", BATCH, 200),
           *again = change_json("POST", "retry/points", BATCH, 200);
    assert_string_equal(text_at(first, "version"), text_at(again, "version"));
    assert_string_equal(text_at(first, "etag"), text_at(again, "etag"));
    assert_true(json_is_true(member_at(first, "live")) && json_is_null(member_at(first, "retain")));
    assert_counts(first, 2, 4, 2, 2);
    assert_counts(again, 2, 4, 0, 4);
    assert_geometry("retry/line?id=a", "[[1,5],[2,6],[3,8]]");
}

static void retention_counts_from_the_newest_and_holds_until_changed(void **state) {
    (void)state;
    json_t *answer =
        change_json("PUT", "kept?retain=10s", HEAD "a,1,1\na,10,2\na,20,3\nb,12,4\nc,9,5\n", 201);
    assert_int_equal(number_at(answer, "batch.too_old"), 2);
    assert_int_equal(number_at(answer, "retain"), 10);
    assert_counts(answer, 2, 3, 3, 0);
    assert_counts(change_json("POST", "kept/points", HEAD "a,23,4\n", 200), 1, 2, 1, 0);
    assert_problem(daemon_get(api, D "kept/line?id=b"), 404, "No line");
    /* What has gone stays gone, but older points are taken again. */
    assert_counts(change_json("POST", "kept/points?retain=none", HEAD "a,2,9\n", 200), 1, 3, 1, 0);
    assert_geometry("kept/line?id=a", "[[2,9],[20,3],[23,4]]");
    answer = change_json("PUT", "kept", HEAD "a,1,1\na,100,2\n", 200);
    assert_true(json_is_false(member_at(answer, "live")) &&
                json_is_null(member_at(answer, "retain")));
    json_decref(answer);
}

static void a_large_dataset_is_counted_exactly_and_described_on_demand(void **state) {
    (void)state;
    Bytes csv = {0};
    bytes_text(&csv, HEAD);
    for (int i = 0; i < 60000; i++)
        bytes_format(&csv, "h%d,%d,%d\n", i % 3, i / 3, i ? i % 7 : 50);
    change("PUT", "large?grid=32x16", csv.data, 201);
    bytes_clear(&csv);
    json_t *answer = change_json("POST", "large/points?retain=19999",
                                 HEAD "h0,20000,1\nnew,20000,2\n", 200),
           *exact = fetch_json(D "large");
    assert_true(json_is_true(member_at(answer, "provisional")) &&
                !json_object_get(exact, "provisional"));
    assert_int_equal(number_at(exact, "bounds.3"), 6);
    assert_true(json_equal(member_at(answer, "time_range"), member_at(exact, "time_range")));
    assert_string_equal(text_at(answer, "etag"), text_at(exact, "etag"));
    assert_int_equal(number_at(exact, "points"), 59999);
    assert_counts(answer, 4, 59999, 2, 0);
    json_decref(exact);
    answer = change_json("POST", "large/points?fresh=true", HEAD "h0,20001,1\n", 200);
    assert_null(json_object_get(answer, "provisional"));
    json_decref(answer);
}

static void a_late_point_closes_a_break_of_the_upload(void **state) {
    (void)state;
    change("PUT", "holes", HEAD "a,1,1\na,2,2\na,3,\na,4,\na,5,5\na,6,6\n", 201);
    change("POST", "holes/points", HEAD "a,3,3\n", 200);
    assert_geometry("holes/line?id=a", "[[[1,1],[2,2],[3,3]],[[5,5],[6,6]]]");
    change("POST", "holes/points", HEAD "a,4,4\n", 200);
    assert_geometry("holes/line?id=a", "[[1,1],[2,2],[3,3],[4,4],[5,5],[6,6]]");
}

static void an_upload_keeps_its_repeated_times_until_a_batch_names_them(void **state) {
    (void)state;
    change("PUT", "twice?id=host", HEAD "a,1,1\na,2,2\na,2,3\na,3,4\na,3,5\n", 201);
    assert_counts(change_json("POST", "twice/points", HEAD "a,3,9\n", 200), 1, 4, 0, 1);
    assert_geometry("twice/line?id=a", "[[1,1],[2,2],[2,3],[3,9]]");
}

static void a_batch_that_does_not_fit_is_refused_whole(void **state) {
    (void)state;
    char future[96];
    snprintf(future, sizeof future, HEAD "a,%lld,1\n", (long long)time(NULL) + 7200);
    const struct {
        const char *path, *body;
        int status;
        const char *words;
    } CASES[] = {
        {"fit/points", "host,time,load\na,1700000060,1\n", 422, "y must name a column"},
        {"fit/points", HEAD "a,1700000060,1\nb,1700000060,high\n", 422, "Row 3"},
        {"fit/points", HEAD "a,5,1\n", 422, "its x is a number"},
        {"fit/points", "{\"type\":\"LineString\",\"coordinates\":[[4,52],[5,53]]}", 422,
         "does not fit"},
        {"fit/points", "<gpx><trk><trkseg><trkpt lat='1' lon='2'/></trkseg></trk></gpx>", 422,
         "is no map"},
        {"fit/points", future, 422, "in the future"},
        {"fit/points", "", 422, "empty"},
        {"fit/points?y_scale=log", HEAD "a,1700000060,1\n", 400, "has y_scale=linear"},
        {"fit/points?gap=60", HEAD "a,1700000060,1\n", 400, "has no gap"},
        {"fit/points?retain=soon", HEAD "a,1700000060,1\n", 400, "retain must be a duration"},
        {"timed/points", "{\"id\":\"a\",\"points\":[[4,52],[5,53]]}", 422, "have no times"},
        {"timed/points", "{\"id\":\"a\",\"points\":[[4,52],[5,53]],\"times\":[1700000060,null]}",
         422, "without a time"},
        {"fit/points", "a,1700000060,1\n", 422, "no rows of data"},
        {"ahead/points", HEAD "a,1700000060,1\n", 422,
         "The dataset has a time so far in the future"},
        {"columns/points", "time,a,b\n3,offline,2\n", 422, "Column \"a\" has a cell"},
        {"columns/points", "host,time,value\na,3,1\n", 422, "a row for each point"},
        {"columns/points", "time,lon,lat\n3,4,52\n", 422, "a row for each point"},
        {"rows/points", "country,year,value\nChad,2023,5\n", 422, "its headers do not give x"},
        {"rows/points", "country,Jan,Feb\nChad,1,2\n", 422, "its headers do not give x"},
        {"rows/points", "country,2023\nChad,oops\nPeru,8\n", 422, "Row 2"},
        {"absent/points?x=time&y=cpu", "time,cpu\n1,1\n1,2\n1,3\n", 422, "tells the lines apart"},
        {"untimed/points?retain=1h", "id,lon,lat\na,1,2\n", 400, "retain needs a time"},
        {"rescaled/points", HEAD "a,3,1\n", 422, "retain=none"},
        {"absent/points?y=cpu", HEAD "a,1,\n", 422, "no point"},
    };
    change("PUT", "fit?retain=1h", HEAD "a,1700000000,1\nb,1700000000,2\n", 201);
    change("PUT", "timed", "id,time,lon,lat\na,1700000000,4,52\n", 201);
    change("PUT", "untimed", "id,lon,lat\na,4,52\na,5,52\n", 201);
    change("PUT", "rescaled?normalize=minmax", HEAD "a,1,1\na,2,5\n", 201);
    change("PUT", "ahead?retain=1h", future, 201);
    change("PUT", "columns", "time,a,b\n1,1,2\n2,3,4\n", 201);
    change("PUT", "rows", "country,2020,2021,2022\nChad,1,2,3\nPeru,4,5,6\n", 201);
    Reply before = fetch("/v1/datasets");
    for (size_t i = 0; i < COUNT(CASES); i++)
        assert_problem(send_to(api, "POST", CASES[i].path, CASES[i].body), CASES[i].status,
                       CASES[i].words);
    Reply after = fetch("/v1/datasets");
    assert_string_equal(before.body.data, after.body.data);
    reply_clear(&before);
    reply_clear(&after);
}

static void a_change_may_be_conditional(void **state) {
    (void)state;
    static const char BODY[] = HEAD "a,2,1\nb,2,1\n";
    json_t *made = change_json("POST", "guarded/points", HEAD "a,1,1\n", 201);
    char match[80];
    snprintf(match, sizeof match, "If-Match: %s", text_at(made, "etag"));
    json_decref(made);
    Call call = {"POST", D "guarded/points", LIST(match), BODY, strlen(BODY), false, false};
    Reply reply = daemon_request(api, &call);
    assert_status(reply, 200);
    reply_clear(&reply);
    assert_problem(daemon_request(api, &call), 412, "");
    assert_problem(
        daemon_request(api, &(Call){"DELETE", D "guarded/line?id=a", .headers = LIST(match)}), 412,
        "");
    call.headers = LIST("If-None-Match: *");
    assert_problem(daemon_request(api, &call), 412, "");
}

static int64_t count_stored(const char *text) {
    sqlite3 *db;
    sqlite3_stmt *query;
    assert_int_equal(
        sqlite3_open_v2(daemon_path(api, "linelight.db"), &db, SQLITE_OPEN_READONLY, NULL),
        SQLITE_OK);
    assert_int_equal(
        sqlite3_prepare_v2(db,
                           "SELECT count(*) FROM (SELECT bytes FROM chunk UNION ALL SELECT bytes "
                           "FROM segment) WHERE instr(bytes, CAST(? AS BLOB))",
                           -1, &query, NULL),
        SQLITE_OK);
    sqlite3_bind_text(query, 1, text, -1, SQLITE_STATIC);
    assert_int_equal(sqlite3_step(query), SQLITE_ROW);
    int64_t count = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    sqlite3_close(db);
    return count;
}

static void a_removed_line_leaves_the_others_as_they_were(void **state) {
    (void)state;
    change("PUT", "rest?normalize=zscore", HEAD "a,1,1\na,2,\na,3,4\na,4,2\nc,1,7\nc,2,5\n", 201);
    change("PUT", "less?normalize=zscore",
           HEAD "a,1,1\na,2,\na,3,4\na,4,2\nsecret,1,1\nsecret,9,2\nc,1,7\nc,2,5\n", 201);
    assert_int_equal(count_stored("secret"), 1);
    change("DELETE", "less/line?id=secret", NULL, 204);
    assert_int_equal(count_stored("secret"), 0);
    assert_same_dataset("less", "rest");
    assert_problem(send_to(api, "DELETE", "less/line?id=secret", NULL), 404, "No line");
    assert_problem(send_to(api, "DELETE", "less/line", NULL), 400, "id is missing");
    assert_problem(send_to(api, "DELETE", "nothing/line?id=a", NULL), 404, "no dataset");
    change("DELETE", "less/line?id=a", NULL, 204);
    assert_problem(send_to(api, "DELETE", "less/line?id=c", NULL), 400, "the only line");
}

static void under_gap_a_line_is_the_stretch_between_pauses(void **state) {
    (void)state;
    change("PUT", "cut?gap=5", "id,time,lon,lat\na,1,1,1\na,2,2,2\na,20,3,3\na,40,4,4\na#2,1,9,9\n",
           201);
    change("POST", "cut/points", "id,time,lon,lat\na,41,5,5\n", 200);
    assert_geometry("cut/line?id=a%234", "[[4,4],[5,5]]");
    change("DELETE", "cut/line?id=a%233", NULL, 204);
    assert_problem(send_to(api, "DELETE", "cut/line?id=a%239", NULL), 404, "No line");
    change("PUT", "uncut?gap=5",
           "id,time,lon,lat\na,1,1,1\na,2,2,2\na,40,4,4\na,41,5,5\na#2,1,9,9\n", 201);
    assert_same_dataset("cut", "uncut");
    change("DELETE", "cut/line?id=a", NULL, 204);
    assert_geometry("cut/line?id=a", "[[4,4],[5,5]]");
}

static void names_that_share_an_upload_grow_apart(void **state) {
    (void)state;
    static const char BODY[] = HEAD "shared,1,1\nshared,2,2\n";
    change("PUT", "one", BODY, 201);
    change("PUT", "other", BODY, 201);
    change("POST", "one/points", HEAD "shared,3,3\n", 200);
    assert_geometry("other/line?id=shared", "[[1,1],[2,2]]");
    change("DELETE", "other", NULL, 204);
    daemon_stop(api);
    daemon_run(api, LIST("--read-only", "--quiet"), NULL);
    assert_geometry("one/line?id=shared", "[[1,1],[2,2],[3,3]]");
    assert_problem(send_to(api, "POST", "one/points", BODY), 403, "read-only");
    daemon_stop(api);
    daemon_run(api, LIST("--threads", "2", "--quiet"), NULL);
    change("DELETE", "one", NULL, 204);
    assert_int_equal(count_stored("shared"), 0);
}

int run_batch_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_replaces_its_like_and_a_retry_changes_nothing),
        cmocka_unit_test(retention_counts_from_the_newest_and_holds_until_changed),
        cmocka_unit_test(a_large_dataset_is_counted_exactly_and_described_on_demand),
        cmocka_unit_test(a_late_point_closes_a_break_of_the_upload),
        cmocka_unit_test(an_upload_keeps_its_repeated_times_until_a_batch_names_them),
        cmocka_unit_test(a_batch_that_does_not_fit_is_refused_whole),
        cmocka_unit_test(a_change_may_be_conditional),
        cmocka_unit_test(a_removed_line_leaves_the_others_as_they_were),
        cmocka_unit_test(under_gap_a_line_is_the_stretch_between_pauses),
        cmocka_unit_test(names_that_share_an_upload_grow_apart),
    };
    return cmocka_run_group_tests_name("batches", tests, NULL, NULL);
}
