/* Figures as lists of boxes, and the text that goes into them. Nothing is rendered here. */
#include "server/figure/layout.h"
#include "server/figure/text.h"
#include "tests/commands/suites.h"

#include <math.h>
#include <string.h>

typedef struct {
    Style style;
    Clusters clusters;
    Summary summary;
    Drawing drawing;
    Figure figure;
    char texts[4][FIGURE_MAX_TEXT + 1];
    uint32_t offsets[2];
    Names groups;
} Case;

static int pick(uint64_t *seed, int count) {
    return (int)(support_random(seed) * count);
}

static const char *random_text(uint64_t *seed, char text[FIGURE_MAX_TEXT + 1]) {
    static const char *const WORDS[] = {
        "Tracks ", "of ", "WWWWWWWWWWWWWWWWWWWW", "\n", "Ångström ", "<&>", "i", "\xff"};
    size_t limit = pick(seed, 4) ? 30 : FIGURE_MAX_TEXT;
    char *end = text;
    *end = '\0';
    for (const char *word; word = WORDS[pick(seed, 8)], end - text + strlen(word) <= limit;)
        end = stpcpy(end, word);
    return pick(seed, 4) ? text : NULL;
}

static View random_view(uint64_t *seed, Summary *summary) {
    static const int SIZES[] = {1, 2, 17, 60, 130, 300, 640, 1024, 3000, 8192};
    Projection projection = (Projection)pick(seed, 3);
    double x = pow(10, 12 * support_random(seed) - 2), y = pow(10, 24 * support_random(seed) - 12);
    double share = pow(10, -6 * support_random(seed));
    Box box = {x, y, x * (1 + 9 * share),
               projection == PROJECTION_LOG_Y ? y * pow(10, 30 * share) : y * (1 + share)};
    if (projection == PROJECTION_MERCATOR)
        box = (Box){-170, -80, -170 + 340 * share, -80 + 160 * share};
    summary->kind = projection == PROJECTION_MERCATOR ? KIND_GEOGRAPHIC : KIND_SERIES;
    summary->x_is_time = projection != PROJECTION_MERCATOR && pick(seed, 2);
    int width = SIZES[pick(seed, 10)];
    return view_of_box(projection, box, width, SIZES[pick(seed, 10)]);
}

static void random_case(uint64_t *seed, Case *sample) {
    *sample = (Case){.summary.report =
                         "{\"read_as\": {\"columns\": {\"x\": \"when\", \"y\": \"how much\"}}}"};
    render_default_style(&sample->style);
    sample->style.scale = (Scale){pick(seed, 2) ? SCALE_POWER : SCALE_LOG, 0.4, 0};
    sample->style.scale.vmax = pow(10, 9 * support_random(seed) - 2);
    sample->style.highlight_count = (size_t)pick(seed, 2);
    sample->clusters.count = 1 + pick(seed, CLUSTERS_MAX);
    View view = random_view(seed, &sample->summary);
    sample->drawing = (Drawing){.style = &sample->style,
                                .view = view,
                                .rect = {0, 0, (int)view.width, (int)view.height},
                                .clusters = pick(seed, 2) ? &sample->clusters : NULL};
    sample->groups = (Names){1, sample->offsets, sample->texts[3]};
    sample->figure = (Figure){.drawing = &sample->drawing, .summary = &sample->summary};
    sample->figure.title = random_text(seed, sample->texts[0]);
    sample->figure.xlabel = random_text(seed, sample->texts[1]);
    sample->figure.ylabel = random_text(seed, sample->texts[2]);
    sample->figure.groups = random_text(seed, sample->texts[3]) ? &sample->groups : NULL;
}

static bool overlap(Box a, Box b) {
    return fmin(a.x1, b.x1) - fmax(a.x0, b.x0) > 1e-6 && fmin(a.y1, b.y1) - fmax(a.y0, b.y0) > 1e-6;
}

/* Only lines may touch: ticks meet frames, and a frame's box holds what it frames. */
static void check_and_clear(Canvas *canvas, int round) {
    assert_false(canvas->failed);
    for (const CanvasItem *a = canvas->items; a < canvas->items + canvas->count; a++)
        for (const CanvasItem *b = canvas->items; b < canvas->items + canvas->count; b++)
            assert_that(a == b || a->kind == ITEM_PATH ||
                            (b->kind == ITEM_PATH && a->kind != ITEM_TEXT) ||
                            !overlap(a->box, b->box),
                        "case %d: \"%s\" overlaps \"%s\"", round,
                        a->kind == ITEM_TEXT ? (char *)a->data : "a picture",
                        b->kind == ITEM_TEXT ? (char *)b->data : "a line or picture");
    /* The largest surface that Cairo makes, less the margins. */
    Box bounds = canvas_bounds(canvas);
    assert_true(fmax(bounds.x1 - bounds.x0, bounds.y1 - bounds.y0) < 32000);
    canvas_clear(canvas);
}

static void nothing_overlaps_at_any_size_or_range(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 400; round++) {
        Case sample;
        ColourBar bar;
        Canvas canvas;
        Error error;
        random_case(&seed, &sample);
        assert_ok(colour_bar_open(&bar, &sample.drawing, sample.figure.groups, &(Job){0}, &error),
                  error);
        figure_lay_out(&sample.figure, &bar, &canvas);
        check_and_clear(&canvas, round);
        canvas_init(&canvas, 1, sample.style.background);
        colour_bar_put_alone(&bar, &canvas);
        check_and_clear(&canvas, round);
        colour_bar_close(&bar);
    }
}

static void assert_cleaned(const char *text, const char *expected) {
    char clean[FIGURE_MAX_TEXT + 1];
    text_clean(text, clean);
    assert_string_equal(clean, expected);
}

static void any_bytes_become_text_that_xml_and_cairo_take(void **state) {
    (void)state;
    assert_cleaned("μ <b> 𝜙", "μ <b> 𝜙");
    assert_cleaned("a\r\nb\rc\td\x1b\xc2\x9b.", "a\nb\nc d  .");
    assert_cleaned("\xff|\xc0\x80|\xed\xa0\x80|\xef\xbf\xbf|\xf9\x80\x80\x80|\xe2\x82",
                   "�|��|�|�|����|��");

    char many[2 * FIGURE_MAX_TEXT + 1], clean[FIGURE_MAX_TEXT + 1];
    for (char *end = many; end < many + 2 * FIGURE_MAX_TEXT;)
        end = stpcpy(end, "é");
    text_clean(many, clean);
    assert_string_equal(clean + FIGURE_MAX_TEXT - 6, "é…");
}

static void long_text_wraps_at_spaces_and_loses_nothing(void **state) {
    (void)state;
    Canvas canvas;
    canvas_init(&canvas, 1, (Rgba){0});
    Font font = {.size = SIZE_LABEL};
    double width = text_width(&canvas, "000 000", font) + 1;
    text_put_block(&canvas, "111 222 333\n4 5555555555", font, width, (Box){0}, ALIGN_START, 0);
    static const char *const LINES[] = {"111 222", "333", "4", "555555", "5555"};
    assert_int_equal(canvas.count, 5);
    for (size_t i = 0; i < 5; i++)
        assert_string_equal(canvas.items[i].data, LINES[i]);
    canvas_clear(&canvas);
}

int run_layout_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nothing_overlaps_at_any_size_or_range),
        cmocka_unit_test(any_bytes_become_text_that_xml_and_cairo_take),
        cmocka_unit_test(long_text_wraps_at_spaces_and_loses_nothing),
    };
    return cmocka_run_group_tests_name("layout", tests, NULL, NULL);
}
