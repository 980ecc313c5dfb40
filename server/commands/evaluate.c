/* The evaluation of the paper's sections 4.1 and 4.2, on any file: pictures with one part of the
 * method taken out, and colour distortion against phi. */
#include "server/commands/commands.h"
#include "server/commands/input.h"
#include "server/commands/output.h"
#include "server/figure/chart.h"
#include "server/picture/picture.h"
#include "server/png/encode.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STRONGEST_PHI = -40, PHI_COUNT = 1 - STRONGEST_PHI, PANEL_COLUMNS = 3, PANEL_SIZE = 1200 };
static const double PAPER_MU = 1, PAPER_TOLERANCE = 3;
static const size_t MEMO_BYTES = (size_t)512 << 20;

/* What a variant changes in the user's style. */
typedef struct {
    const char *name, *caption;
    Shading shading;
    bool no_structure, fixed_light, equalised, image_imin;
} Variant;

enum { FULL = 2, LAMBERTIAN = 1, VARIANT_COUNT = 9 };
static const Variant VARIANTS[VARIANT_COUNT] = {
    {"plain", "Plain density plot", .shading = SHADING_NONE},
    [LAMBERTIAN] = {"lambertian", "Lambertian baseline", SHADING_RGB, .no_structure = true,
                    .fixed_light = true},
    [FULL] = {"full", "Full method", .shading = SHADING_LAB},
    {"no-structure", "Without structure emphasis", .no_structure = true},
    {"fixed-light", "With a fixed light", .fixed_light = true},
    {"image-imin", "With contrast taken from the image", .image_imin = true},
    {"rgb", "Shaded in RGB", .shading = SHADING_RGB},
    {"rgb-scaled", "Shaded in RGB, scaled", .shading = SHADING_RGB_SCALED},
    {"equalised", "Histogram equalisation, unlit", SHADING_NONE, .equalised = true},
};

typedef struct {
    Invocation *run;
    Picture picture;
    Job job; /* the run's, without a bar: the bar counts steps */
    int steps_done;
    Style styles[VARIANT_COUNT];
    double delta_e[VARIANT_COUNT];
    Point curve[PHI_COUNT]; /* phi, from 0 down, and its distortion */
} Evaluation;

static void step(Evaluation *evaluation, const char *stage) {
    double fraction = (double)evaluation->steps_done++ / (2 * VARIANT_COUNT + PHI_COUNT + 1);
    progress_show(&evaluation->run->progress, stage, fraction);
}

static Style style_of(const Variant *variant, Style style) {
    style.shading = variant->shading;
    if (variant->no_structure)
        style.sigma = 0;
    if (variant->equalised)
        style.scale = (Scale){.kind = SCALE_EQ_HIST};
    if (variant->image_imin)
        style.imin = IMIN_IMAGE;
    if (variant->fixed_light) {
        style.light = (Light){LIGHT_MANUAL, .azimuth = 315, .elevation = 60};
        for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++)
            style.cluster_light[cluster] = style.light;
    }
    return style;
}

static Drawing drawing_of(const Evaluation *evaluation, const Style *style) {
    Drawing drawing = evaluation->picture.drawing;
    drawing.style = style;
    return drawing;
}

static bool measure(Evaluation *evaluation, const Style *style, double *delta_e, Error *error) {
    Drawing drawing = drawing_of(evaluation, style);
    step(evaluation, "measure");
    return render_distortion(&drawing, delta_e, &evaluation->job, error);
}

static bool measure_all(Evaluation *evaluation, Error *error) {
    for (int i = 0; i < VARIANT_COUNT; i++) {
        evaluation->styles[i] = style_of(&VARIANTS[i], evaluation->picture.style);
        if (!measure(evaluation, &evaluation->styles[i], &evaluation->delta_e[i], error))
            return false;
    }
    Style style = evaluation->styles[FULL];
    for (int i = 0; i < PHI_COUNT; i++) {
        evaluation->curve[i].x = style.phi = -i;
        if (!measure(evaluation, &style, &evaluation->curve[i].y, error))
            return false;
    }
    return true;
}

static bool join_path(const Invocation *run, const char *name, const char *type,
                      char path[PATH_MAX], Error *error) {
    return snprintf(path, PATH_MAX, "%s/%s.%s", run->option[OPTION_OUTPUT], name, type) <
               PATH_MAX ||
           error_set(error, ERROR_STORAGE, "The folder's name is too long.");
}

/* Writes the bytes into the folder, and clears them. */
static bool save(const Evaluation *evaluation, const char *name, const char *type, Bytes *bytes,
                 Error *error) {
    char path[PATH_MAX];
    bool done = (!bytes->failed || error_memory(error)) &&
                join_path(evaluation->run, name, type, path, error) &&
                output_check(path, evaluation->run->operand, error) &&
                output_save(path, bytes, error);
    bytes_clear(bytes);
    return done;
}

/* Scaling would blur the shading, so the overview shows the middle of a large picture. */
static Rect crop(Rect rect) {
    int width = rect.width < PANEL_SIZE ? rect.width : PANEL_SIZE;
    int height = rect.height < PANEL_SIZE ? rect.height : PANEL_SIZE;
    return (Rect){(rect.width - width) / 2, (rect.height - height) / 2, width, height};
}

static bool save_pictures(Evaluation *evaluation, Error *error) {
    Panel panels[VARIANT_COUNT];
    char captions[VARIANT_COUNT][96];
    Bytes png = {0};
    for (int i = 0; i < VARIANT_COUNT; i++) {
        step(evaluation, "draw");
        panels[i] = (Panel){drawing_of(evaluation, &evaluation->styles[i]), captions[i]};
        if (!png_of_drawing(&panels[i].drawing, &png, &evaluation->job, error) ||
            !save(evaluation, VARIANTS[i].name, "png", &png, error))
            return false;
        panels[i].drawing.rect = crop(panels[i].drawing.rect);
        if (VARIANTS[i].shading == SHADING_NONE)
            snprintf(captions[i], sizeof captions[i], "%s", VARIANTS[i].caption);
        else
            snprintf(captions[i], sizeof captions[i], "%s (ΔE₀₀ %.1f)", VARIANTS[i].caption,
                     evaluation->delta_e[i]);
    }
    step(evaluation, "draw");
    return chart_encode_panels(panels, VARIANT_COUNT, PANEL_COLUMNS, &png, &evaluation->job,
                               error) &&
           save(evaluation, "ablation", "png", &png, error);
}

static bool save_tables(const Evaluation *evaluation, Error *error) {
    Bytes csv = {0};
    bytes_text(&csv, "picture,delta_e\n");
    for (int i = 0; i < VARIANT_COUNT; i++)
        if (VARIANTS[i].shading != SHADING_NONE)
            bytes_format(&csv, "%s.png,%.4f\n", VARIANTS[i].name, evaluation->delta_e[i]);
    if (!save(evaluation, "ablation", "csv", &csv, error))
        return false;
    bytes_text(&csv, "phi,delta_e,lambertian_delta_e\n");
    for (int i = 0; i < PHI_COUNT; i++)
        bytes_format(&csv, "%d,%.4f,%.4f\n", -i, evaluation->curve[i].y,
                     evaluation->delta_e[LAMBERTIAN]);
    return save(evaluation, "distortion", "csv", &csv, error);
}

static bool save_charts(Evaluation *evaluation, Error *error) {
    static const char *const TYPES[] = {
        [FIGURE_PNG] = "png", [FIGURE_SVG] = "svg", [FIGURE_PDF] = "pdf"};
    const Params *params = &evaluation->run->params;
    double baseline = evaluation->delta_e[LAMBERTIAN];
    double tolerance = params->auto_phi ? params->max_delta_e : PAPER_TOLERANCE;
    double top = fmax(baseline, tolerance);
    for (int i = 0; i < PHI_COUNT; i++)
        top = fmax(top, evaluation->curve[i].y);
    char title[2 * FIGURE_MAX_TEXT];
    snprintf(title, sizeof title, "Colour distortion: %s", input_name(evaluation->run));
    Chart chart = {
        .title = title,
        .xlabel = "Strength of the shading, φ",
        .ylabel = "Mean CIEDE2000 from the plain plot",
        .box = {STRONGEST_PHI, 0, 0, floor(top * 1.05 + 1)},
        .series = {{"Full method", evaluation->curve, PHI_COUNT, {0x1f, 0x5f, 0xb4, 0xff}, false},
                   {"Lambertian baseline",
                    (Point[]){{STRONGEST_PHI, baseline}, {0, baseline}},
                    2,
                    {0xd9, 0x5f, 0x02, 0xff},
                    true},
                   {"Tolerance",
                    (Point[]){{STRONGEST_PHI, tolerance}, {0, tolerance}},
                    2,
                    {0x99, 0x99, 0x99, 0xff},
                    false}},
        .series_count = 3};
    for (FigureFormat format = FIGURE_PNG; format <= FIGURE_PDF; format++) {
        Bytes bytes = {0};
        if (!chart_encode(&chart, format, &bytes, &evaluation->job, error) ||
            !save(evaluation, "distortion", TYPES[format], &bytes, error))
            return false;
    }
    return true;
}

static bool evaluate_dataset(Invocation *run, const Dataset *dataset, const Memo *memo,
                             Error *error) {
    Evaluation evaluation = {.run = run, .job = run->job};
    evaluation.job.progress = NULL;
    if (!picture_open(&evaluation.picture, dataset, &run->params, memo, &run->job, error))
        return false;
    bool done = measure_all(&evaluation, error) && save_pictures(&evaluation, error) &&
                save_tables(&evaluation, error) && save_charts(&evaluation, error);
    picture_close(&evaluation.picture);
    return done;
}

static bool evaluate_file(Invocation *run, Error *error) {
    char path[PATH_MAX];
    if (!join_path(run, "ablation", "png", path, error) || !output_check(path, run->operand, error))
        return false;
    const Dataset *dataset = input_load(run, error);
    Cache *cache = dataset ? cache_create(MEMO_BYTES, error) : NULL;
    bool done = cache && evaluate_dataset(run, dataset, cache_memo(cache), error);
    cache_destroy(cache);
    dataset_release(dataset);
    return done;
}

static bool evaluate(Invocation *run, Error *error) {
    const char *folder = run->option[OPTION_OUTPUT];
    if (run->params.given[PARAM_SHADING])
        return error_set(error, ERROR_PARAMETER,
                         "shading does not apply to an evaluation, which tries every kind.");
    if (strcmp(folder, "-") == 0)
        return error_set(error, ERROR_PARAMETER,
                         "An evaluation is many files, so the output must be a folder.");
    if (!run->params.given[PARAM_MU])
        run->params.style.mu = PAPER_MU;
    bool made = mkdir(folder, 0777) == 0;
    if (!made && errno != EEXIST)
        return error_set(error, ERROR_STORAGE, "Cannot create the folder %.400s: %s.", folder,
                         strerror(errno));
    bool done = evaluate_file(run, error);
    if (!done && made)
        rmdir(folder); /* if it is still empty */
    return done;
}

const Command COMMAND_EVALUATE = {
    .name = "evaluate",
    .usage = "FILE -o FOLDER [name=value ...]",
    .summary = "Repeats the paper's evaluation on a file",
    .details = "Draws the full method beside its baselines and ablations (ablation.png, and a\n"
               "picture for each), and charts the colour distortion for phi from 0 to -40 beside\n"
               "the Lambertian baseline (distortion.png, .svg, .pdf and .csv). As in the paper's\n"
               "ablation, mu is 1 unless it is given.\n"
               "\n"
               "  linelight evaluate tracks.csv -o evaluation\n",
    .operand = INPUT_OPERAND,
    .options = 1 << OPTION_OUTPUT | 1 << OPTION_THREADS,
    .required = 1 << OPTION_OUTPUT,
    .groups = PARAMS_UPLOAD | PARAMS_PICTURE,
    .run = evaluate,
};
