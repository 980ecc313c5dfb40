/* One daemon that the API's tests share, and short ways to ask it things. */
#ifndef TESTS_API_FIXTURE_H
#define TESTS_API_FIXTURE_H

#include "tests/support/daemon.h"

#define D "/v1/datasets/"
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

/* Upload options under which data units are pixels, with y up. */
#define SQUARE(size) "?kind=plane&bbox=0,0," #size "," #size "&grid=" #size "x" #size

enum { LANES_LINES = 300, SEASONS_LINES = 120 };

/* Holds "lanes" (a map), "seasons" (series by date) and "bands" (a plane of 256 pixels a side, with
 * 30 lines in the group "east", 20 in "north" and 10 in "slant"). */
extern Daemon *api;

void fixture_start(void);

/* The CSV of a sample. The caller clears it. */
Bytes fixture_sample(const char *name, uint32_t lines);

/* Stores `body` under a name, which may have a query. */
void upload(const char *name, const char *body);
void upload_to(Daemon *daemon, const char *name, const Bytes *body);

/* Each asks for a path and fails unless the answer is 200. The caller frees the result. */
Reply fetch(const char *format, ...) PRINTF(1);
Image fetch_image(const char *format, ...) PRINTF(1);
json_t *fetch_json(const char *format, ...) PRINTF(1);

/* One number from the JSON at a path. */
double fetch_number(const char *member, const char *format, ...) PRINTF(2);

/* Members by a dotted path, such as "lines.0.id". Each fails unless it is there. */
json_t *member_at(const json_t *json, const char *path);
double number_at(const json_t *json, const char *path);
const char *text_at(const json_t *json, const char *path);

/* Each frees both of its arguments. */
bool same_body(Reply first, Reply second);
bool same_pixels(Image first, Image second);

Rgba pixel_at(const Image *image, int x, int y);
bool same_colour(Rgba first, Rgba second);

/* The pixels in a rectangle that are neither white nor transparent. */
int ink_in(const Image *image, int x, int y, int width, int height);

/* The same for a whole image, which it frees. */
int ink_of(Image image);

#define assert_near(value, expected, tolerance)                                                    \
    do {                                                                                           \
        double value_ = (value), expected_ = (expected);                                           \
        assert_that(value_ >= expected_ - (tolerance) && value_ <= expected_ + (tolerance),        \
                    "%s is %.12g, not %.12g", #value, value_, expected_);                          \
    } while (0)

/* Each runs a file's tests and returns how many failed. */
int run_params_tests(void);
int run_dataset_tests(void);
int run_picture_tests(void);
int run_tile_tests(void);
int run_indexed_tests(void);
int run_case_tests(void);
int run_line_tests(void);
int run_anomaly_metric_tests(void);
int run_caching_tests(void);
int run_condition_tests(void);
int run_window_tests(void);
int run_map_tests(void);
int run_table_tests(void);
int run_distortion_tests(void);
int run_remote_write_tests(void);
int run_fault_tests(void);

#endif
