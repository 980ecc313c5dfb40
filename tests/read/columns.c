/* Choosing columns, on small imitations of what well-known sources export. */
#include "tests/read/cases.h"

#include "server/read/base/limits.h"

#include <string.h>

static void tracks_from_known_sources(void **state) {
    (void)state;
    CHECK_CASES(
        /* AIS */
        {"",
         "MMSI,BaseDateTime,LAT,LON,SOG,VesselName,IMO\n"
         "1,2023-01-01T00:01:00,40,-74,1.5,A,IMO1\n"
         "2,2023-01-01T00:00:00,41,-73,0.0,A,\n"
         "1,2023-01-01T00:00:00,42,-72,0.5,A,IMO1\n",
         "geographic 1: -72,42 -74,40; 2: -73,41", ""},
        {"",
         "sourcemmsi,navigationalstatus,trueheading,lon,lat,t\n"
         "245,0,511,-4.4,48.3,1443650402\n"
         "227,0,511,-4.5,48.4,1443650403\n"
         "245,0,511,-4.6,48.5,1443650401\n",
         "geographic 245: -4.6,48.5 -4.4,48.3; 227: -4.5,48.4", ""},
        {"", "mmsi,lon,lat,ETA\n1,1,1,2024-01-02\n1,2,2,2024-01-01\n", "geographic 1: 1,1 2,2", ""},
        {"", "mmsi,lon,lat,sold\n1,1,1,2024-01-02\n1,2,2,\n", "geographic 1: 1,1 2,2", ""},
        /* ADS-B, where "track" is a heading */
        {"",
         "time,icao24,lat,lon,track,callsign,lastposupdate\n"
         "20,3e1000,1,2,90,X1,3\n"
         "10,3e1000,3,4,90,X2,4\n"
         "10,000123,5,6,91,X1,4\n",
         "geographic 3e1000: 4,3 2,1; 000123: 6,5", ""},
        {"",
         "Timestamp,UTC,Callsign,Position,Altitude\n"
         "1700000000,2023-11-14T22:13:20Z,AB1,\"47.1,8.5\",0\n"
         "1700000010,2023-11-14T22:13:30Z,AB1,\"47.2,8.6\",100\n",
         "geographic AB1: 8.5,47.1 8.6,47.2", ""},
        /* Storms */
        {"",
         "ID,Name,Date,Time,Status,Latitude,Longitude\n"
         "AL01,UNNAMED,18510625,600, HU,28.0N,95.4W\n"
         "AL01,UNNAMED,18510625,0, HU,28.0N,94.8W\n"
         "AL02,UNNAMED,18510705,1200, HU,22.2S,97.6E\n",
         "geographic AL01: -94.8,28 -95.4,28; AL02: 97.6,-22.2", ""},
        {"",
         "name,year,month,day,hour,lat,long,status\n"
         "Amy,1975,6,27,6,28.5,-79,td\n"
         "Amy,1975,6,27,0,27.5,-79,td\n",
         "geographic Amy: -79,27.5 -79,28.5", ""},
        /* Animals, floats, phones and taxis */
        {"",
         "event-id,timestamp,location-long,location-lat,tag-local-identifier,individual-local-"
         "identifier\n"
         "1,2008-05-31 13:29:31.998,1,2,161,Al\n"
         "2,2008-05-31 13:30:00.000,3,4,162,Al\n",
         "geographic Al: 1,2 3,4", ""},
        {"",
         "platform_number,time,latitude,longitude,temp\n"
         ",UTC,degrees_north,degrees_east,degree_Celsius\n"
         "590,2020-01-01T00:00:00Z,1,200,3.5\n"
         "590,2020-01-11T00:00:00Z,2,201,3.6\n",
         "geographic 590: 200,1 201,2", ""},
        {"",
         "time,seconds_elapsed,gpsLatitude,gpsLongitude,speed\n"
         "2,1,1,2,0\n"
         "1,0,3,4,0\n",
         "geographic 1: 4,3 2,1", ""},
        {"", "Latitude (deg),Longitude (deg)\n\"48°30'00\"\"N\",\"2°15'W\"\n",
         "geographic 1: -2.25,48.5", ""},
        {"kind=geographic",
         "1,2008-02-02 15:36:08,116.5,39.9\n"
         "2,2008-02-02 15:36:08,116.1,39.1\n"
         "1,2008-02-02 15:46:08,116.6,39.8\n"
         "2,2008-02-02 15:46:08,116.2,39.2\n",
         "geographic 1: 116.5,39.9 116.6,39.8; 2: 116.1,39.1 116.2,39.2", "no header"},
        {"",
         "\"TRIP_ID\",\"CALL_TYPE\",\"TAXI_ID\",\"TIMESTAMP\",\"POLYLINE\"\n"
         "\"1372636858620000589\",\"C\",\"20000589\",\"1372636858\",\"[[-8.6,41.1],[-8.7,41.2]]\"\n"
         "\"1372637303620000596\",\"B\",\"20000596\",\"1372637303\",\"[]\"\n",
         "geographic 1372636858620000589: -8.6,41.1 -8.7,41.2", ""},
        {"",
         "ride_id,started_at,start_lat,start_lng,end_lat,end_lng\n"
         "A,2024-01-01,1,2,3,4\n"
         "B,2024-01-01,5,6,7,8\n",
         "geographic A: 2,1 4,3; B: 6,5 8,7", ""},
        {"", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,1,2,1\ns,3,4,2\n",
         "geographic s: 2,1 4,3", ""},
        /* Planes */
        {"", "frame,particle,x,y,mass\n1,0,5,5,.1\n1,1,9,9,.2\n0,0,6,5,.1\n2,0,6,6,.3\n",
         "plane 0: 6,5 5,5 6,6; 1: 9,9", ""},
        {"",
         "Vehicle_ID,Frame_ID,Global_Time,Local_X,Local_Y,Global_X,Global_Y,Lane_ID\n"
         "2,13,1118846980200,16,35,6451137,1873344,2\n"
         "2,14,1118846980300,17,39,6451140,1873342,2\n",
         "series 2: 16,35 17,39", ""},
        {"", "id,time,lat,speed\na,1,2,3\n", "422 no longitude", ""},
        {"", "id,lon,lat\na,500000,4000000\n", "422 kind=plane", ""});
}

static void series_from_known_sources(void **state) {
    (void)state;
    CHECK_CASES(
        /* Stocks */
        {"", "Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-01,1,2,3,4,5,6\n",
         "time 1: 1704067200,4", ""},
        {"", "Date,Close/Last,Volume,Open,High,Low\n01/13/2024,$4.50,6,$1,$2,$3\n",
         "time 1: 1705104000,4.5", ""},
        {"",
         "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>\n"
         "A.US,D,20240101,000000,1,2,3\n",
         "time A.US: 1704067200,2", ""},
        {"",
         "date,symbol,volume,close\n"
         "2024-01-01,NAN,9,1\n"
         "2024-01-01,TRUE,9,2\n"
         "2024-01-01,NA,9,3\n",
         "time NAN: 1704067200,1; TRUE: 1704067200,2; NA: 1704067200,3", ""},
        {"",
         "Price,Close,Close\n"
         "Ticker,AAPL,MSFT\n"
         "Date,,\n"
         "2024-01-01,1.5,2\n"
         "2024-01-02,3,4\n",
         "time AAPL: 1704067200,1.5 1704153600,3; MSFT: 1704067200,2 1704153600,4", ""},
        /* Statistics */
        {"",
         "\"Data Source\",\"World Development Indicators\",\n"
         "\n"
         "\"Last Updated Date\",\"2024-06-28\",\n"
         "\n"
         "\"Country Name\",\"Country Code\",\"Indicator Name\",\"1960\",\"1961\",\"1962\",\n"
         "\"Korea, Rep.\",\"KOR\",\"GDP\",\"1\",\"2\",\"\",\n"
         "\"Namibia\",\"NAM\",\"GDP\",\"\",\"4\",\"5\",\n",
         "series Korea, Rep.: 1960,1 1961,2; Namibia: 1961,4 1962,5", "\"title_row\":2"},
        {"",
         "Series Name,Country Name,1990 [YR1990],2000 [YR2000]\n"
         "GDP,Chad,1,..\n"
         "GDP,Peru,3,4\n"
         "Pop,Chad,5,6\n"
         ",,,\n"
         "Data from database: WDI,,,\n",
         "series GDP / Chad: 1990,1; GDP / Peru: 1990,3 2000,4; Pop / Chad: 1990,5 2000,6", ""},
        {"",
         "Entity,Code,Year,Life expectancy\n"
         "Chad,TCD,1951,36.5\n"
         "Chad,TCD,1950,36\n"
         "Africa,,1950,37.5\n",
         "series Chad: 1950,36 1951,36.5; Africa: 1950,37.5", ""},
        {"",
         "Province/State,Country/Region,Lat,Long,1/12/20,1/13/20,1/14/20\n"
         ",Chad,15.4,18.7,0,1,2\n"
         "Ontario,Canada,51.2,-85.3,3,4,5\n",
         "time Chad: 1578787200,0 1578873600,1 1578960000,2; Canada: 1578787200,3 1578873600,4 "
         "1578960000,5",
         ""},
        {"",
         "DATAFLOW,freq,geo,TIME_PERIOD,OBS_VALUE\n"
         "E,M,AT,2024-01,1\n"
         "E,M,BE,2024-01,2\n"
         "E,M,AT,2024-02,3\n"
         "E,M,BE,2024-02,4\n",
         "time AT: 1704067200,1 1706745600,3; BE: 1704067200,2 1706745600,4", ""},
        {"", "DATE,UNRATE\n2024-01-01,3.7\n2024-01-02,.\n2024-01-03,3.9\n",
         "time 1: 1704067200,3.7 | 1704240000,3.9", ""},
        {"", "unique_id,ds,y\nH1,2024-01-01,5\nH1,2024-01-02,6\n",
         "time H1: 1704067200,5 1704153600,6", ""},
        {"", "Year,MN,MO\n2019,50,60\n2020,51,61\n",
         "series MN: 2019,50 2020,51; MO: 2019,60 2020,61", ""},
        {"", ",1962,1961,1960,name\n,9,5,4,a\n,8,6,1,b\n",
         "series a: 1960,4 1961,5 1962,9; b: 1960,1 1961,6 1962,8", ""},
        {"", "name,1960,1961,1962,1963,1964\n", "422 no rows", ""},
        {"", "t,state,fips,day,cases\n0,Ohio,39,5,1\n1,Ohio,39,6,4\n", "series Ohio: 0,1 1,4",
         "Pass y"},
        {"", "1700000000000,5\n1700000060000,6\n1700000120000,7\n",
         "time 1: 1700000000,5 1700000060,6 1700000120,7", ""},
        /* Sensors and weather */
        {"", "site_no\tdatetime\tflow\n15s\t20d\t14n\n016\t2024-01-01\t5\n016\t2024-01-02\t6\n",
         "time 016: 1704067200,5 1704153600,6", "unit_row"},
        {"", "t,a,b,Unit\n0,1,2,C\n1,3,4,C\n", "series a: 0,1 1,3; b: 0,2 1,4", ""},
        {"",
         "STATION,LATITUDE,LONGITUDE,DATE,TMAX\n"
         "US1,40.7,-73.9,2024-01-01,5\n"
         "US1,40.7,-73.9,2024-01-02,6\n"
         "US2,41.7,-72.9,2024-01-01,7\n"
         "US2,41.7,-72.9,2024-01-02,8\n",
         "geographic US1: -73.9,40.7 -73.9,40.7; US2: -72.9,41.7 -72.9,41.7", "never move"},
        {"",
         "latitude,longitude,elevation,timezone\n"
         "52.5,13.4,38.0,GMT\n"
         "\n"
         "time,temperature_2m (°C)\n"
         "2024-01-01T00:00,1.5\n"
         "2024-01-02T00:00,2\n"
         "2024-01-03T00:00,3\n",
         "time 1: 1704067200,1.5 1704153600,2 1704240000,3", ""},
        {"",
         "#YY  MM DD hh mm WSPD GST\n"
         "#yr  mo dy hr mn m/s  m/s\n"
         "2024 01 01 00 10  5.0 6.0\n"
         "2024 01 01 00 00  4.0  MM\n"
         "2024 01 01 00 20  3.0 7.0\n",
         "time WSPD: 1704067200,4 1704067800,5 1704068400,3; GST: 1704067800,6 1704068400,7", ""},
        {"",
         "#datatype,string,long,dateTime:RFC3339,double,string\n"
         ",result,table,_time,_value,host\n"
         ",_result,0,2024-01-01T00:00:00Z,1,a\n"
         ",_result,0,2024-01-02T00:00:00Z,2,a\n"
         ",_result,1,2024-01-01T00:00:00Z,3,b\n",
         "time a: 1704067200,1 1704153600,2; b: 1704067200,3", ""},
        {"",
         "sensor,metric,t,value\n"
         "s,temp,0,1\n"
         "s,hum,0,2\n"
         "s,temp,1,3\n"
         "s,hum,1,4\n"
         "u,temp,0,5\n"
         "u,hum,0,6\n",
         "series s / temp: 0,1 1,3; s / hum: 0,2 1,4; u / temp: 0,5; u / hum: 0,6", ""},
        {"", "device,time,temp,hum\nd,0,1.5,2\nd,1,2.5,3\n", "series d: 0,1.5 1,2.5", "Pass y"},
        {"", "date,response_time\n2024-01-01,12\n2024-01-02,9\n",
         "time 1: 1704067200,12 1704153600,9", ""},
        {"", "year,week,sales\n2020,1,5.5\n2020,2,6\n2021,1,7\n2021,2,8\n",
         "series 2020: 1,5.5 2,6; 2021: 1,7 2,8", ""});
}

static void ids(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "id,x,y\n"
         "007,1,1\n"
         "7,1,1\n"
         "1234567890123456789,1,1\n"
         "null,1,1\n"
         "\" =A1\",1,1\n"
         "\"a\n"
         "b\",1,1\n",
         "series 007: 1,1; 7: 1,1; 1234567890123456789: 1,1; null: 1,1;  =A1: 1,1; a\n"
         "b: 1,1",
         "only one point"},
        {"", "id,lineId,x,y\n1,a,1,1\n2,a,2,2\n3,b,1,1\n", "series a: 1,1 2,2; b: 1,1", ""},
        {"", "id,owner_id,x,y\n1,7,1,1\n2,7,2,2\n3,8,1,1\n", "series 7: 1,1 2,2; 8: 1,1", ""},
        {"", "id,class_id,x,y\na,7,1,1\na,7,2,2\nb,7,1,1\n", "series a: 1,1 2,2; b: 1,1", ""},
        {"", "foo,t,bar\np,0,1\nq,0,2\np,1,3\nq,1,4\n", "series p: 0,1 1,3; q: 0,2 1,4", "Pass id"},
        {"", "who,t,x,y\np,0,0,0\nq,1,9,9\np,2,1,1\nq,3,8,8\n", "series p: 0,0 1,1; q: 9,9 8,8",
         ""},
        {"", "state of mind,t,x,y\np,0,0,0\nq,1,1,1\np,2,2,2\nq,3,3,3\n",
         "series 1: 0,0 1,1 2,2 3,3", ""},
        {"", "x,y\n1,1\n2,2\n\n1,3\nNaN,NaN\n1,4\n", "series 1: 1,1 2,2; 2: 1,3; 3: 1,4", ""},
        {"", "x,y,note\n1,1,ok\n2,2,ok\n\n1,3,ok\n", "series 1: 1,1 2,2; 2: 1,3", ""},
        {"", "nm,abs,well plate\n1,.1,7\n2,.9,7\n1,.8,8\n2,.2,8\n",
         "series 7: 1,0.1 2,0.9; 8: 1,0.8 2,0.2", "Pass id"},
        {"", "series,x,y\n1,0,5\n2,0,6\n1,1,7\n2,1,5\n", "series 1: 0,5 1,7; 2: 0,6 1,5",
         "\"warnings\":[]"},
        {"", "k,x,y\n1,0,5\n2,0,6\n1,1,7\n2,1,5\n", "series 1: 0,5 1,7; 2: 0,6 1,5", "Pass id"},
        {"", "country,year,value\nNA,1990,1\nNA,1991,2\nDE,1990,3\n",
         "series NA: 1990,1 1991,2; DE: 1990,3", ""},
        {"", "id,x,y\na,1,1\n,2,2\na,3,3\n", "series a: 1,1 3,3", "\"missing_id\":1"},
        {"", "id,x,y\na,1,1\n,2,2\n,3,3\n", "422 no id", ""},
        {"", "id,x,y\nOslo,1,1\nOSLO,2,2\nOslo,3,3\n", "series Oslo: 1,1 3,3; OSLO: 2,2",
         "letter case"});
}

static void options_name_columns(void **state) {
    (void)state;
    CHECK_CASES(
        {"x=sea_level&y=4", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n", "series p: 4,6 1,3", ""},
        {"x=B&y=c&time=none&id=none", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n",
         "series 1: 2,3 5,6", ""},
        {"y=c&id=who,b", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n",
         "series p / 2: 9,3; p / 5: 8,6", ""},
        {"x=none&y=c&group=who", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n",
         "series p(p): 0,3 1,6", ""},
        {"y=sog", "mmsi,time,lon,lat,sog\n1,5,1,2,3\n", "series 1: 5,3", ""},
        {"x=lat&y=lon", "lon,lat\n1,2\n", "series 1: 2,1", ""},
        {"y=nope", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n", "400 y must name a column", ""},
        {"id=6", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n", "400 \"who\", \"Sea Level\"", ""},
        {"x=b&y=3", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n", "400 same column", ""},
        {"y=who", "who,Sea Level,b,c,t\np,1,2,3,9\np,4,5,6,8\n", "422 Row 2", ""});
}

/* A header, and more rows than the layout is chosen from. Each has its number in the middle. */
static Bytes long_head(const char *header, const char *before, const char *after) {
    Bytes file = cases_text(header);
    for (int row = 0; row < PREVIEW_ROWS + 10; row++)
        bytes_format(&file, "%s%d%s\n", before, row, after);
    return file;
}

static void expect_late(Bytes file, const char *tail, uint32_t lines, double last_y) {
    bytes_text(&file, tail);
    Content content = cases_read("", &file);
    assert_int_equal(content.lines.count, lines);
    assert_true(content.lines.y[content.lines.point_count - 1] == last_y);
    content_clear(&content);
    bytes_clear(&file);
}

static void later_rows_extend_the_choice(void **state) {
    (void)state;
    expect_late(long_head("thing,t,v\n", "p,", ",1"), "q,0,7\n", 2, 7);
    expect_late(long_head("x;y\n", "", ";1"), "9999;2,5\n", 1, 2.5);
    expect_late(long_head("t,a,b,late\n", "", ",1,2,"), "9999,1,2,3\n", 3, 3);
    expect_late(long_head("t,a,b,note\n", "", ",1,2,"), "9999,1,4,oops\n", 2, 4);
    /* Every id comes once before any comes again. */
    expect_late(long_head("id,kind_id,t,y\n", "", ",k,0,1"), "0,k,1,2\n", PREVIEW_ROWS + 10, 1);

    Bytes file = long_head("date,y\n", "1/2/2024,", "");
    bytes_text(&file, "1/13/2024,5\n");
    Content content = cases_read("", &file);
    assert_true(content.summary.bounds.x0 == 1704153600);
    content_clear(&content);
    bytes_clear(&file);
}

/* ID is Idaho, and X and Y are tickers. */
static void a_very_wide_table_may_have_any_headers(void **state) {
    (void)state;
    Bytes file = cases_text("date,AK,ID,X,Y,T,MO");
    for (int column = 0; column < 30; column++)
        bytes_format(&file, ",S%d", column);
    for (int day = 1; day <= 9; day++) {
        bytes_format(&file, "\n2024-01-0%d", day);
        for (int column = 0; column < 36; column++)
            bytes_format(&file, ",%d", (day * 5 + column) % 8);
    }
    Content content = cases_read("", &file);
    assert_int_equal(content.lines.count, 36);
    assert_int_equal(content.lines.point_count, 36 * 9);
    content_clear(&content);
    bytes_clear(&file);
}

static void refuse_late(Bytes file, const char *tail, const char *result) {
    bytes_text(&file, tail);
    cases_check_bytes("", &file, result, "");
}

static void later_rows_that_contradict_it_are_refused(void **state) {
    (void)state;
    refuse_late(long_head("thing,t,a,b\n", "p,", ",1.5,2.5"), "q,0,1,2\n", "422 another line");
    refuse_late(long_head("unit,t,y,what\n", "m,", ",1,p"), "m,0,1,q\n", "422 another line");
    refuse_late(long_head("id,kind_id,x,y\nfirst,j,1,1\n", "", ",k,1,1"), "0,k,1,2\n",
                "422 comes again");
    refuse_late(long_head("x;y\n", "", ";1.5"), "1;1,5\n", "422 decimal=comma");
    refuse_late(long_head("x;y\n", "", ";1"), "1;1.500\n", "422 decimal=point");
    refuse_late(long_head("t,y\n", "", ",1"), "2024-01-01,1\n", "422 is not a time");
    refuse_late(long_head("x,y\n", "", ",1"), "1,2,3\n", "422 3 cells");
    refuse_late(long_head("", "{\"t\":", ",\"a\":1,\"b\":2}"), "{\"t\":0,\"c\":1}", "422 \"c\"");
}

int test_columns(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tracks_from_known_sources),
        cmocka_unit_test(series_from_known_sources),
        cmocka_unit_test(ids),
        cmocka_unit_test(options_name_columns),
        cmocka_unit_test(later_rows_extend_the_choice),
        cmocka_unit_test(a_very_wide_table_may_have_any_headers),
        cmocka_unit_test(later_rows_that_contradict_it_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
