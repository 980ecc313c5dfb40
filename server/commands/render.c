#include "server/commands/commands.h"
#include "server/commands/input.h"
#include "server/commands/output.h"
#include "server/figure/figure.h"
#include "server/params/definitions.h"
#include "server/picture/picture.h"
#include "server/png/encode.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Room for a view's stages, so that a figure or phi=auto does not compute them twice. */
static const size_t MEMO_BYTES = (size_t)512 << 20;

static int find_word(const char *word, const char *const *words) {
    for (int i = 0; words[i]; i++)
        if (strcasecmp(word, words[i]) == 0)
            return i;
    return -1;
}

static bool choose_format(const Invocation *run, FigureFormat *format, Error *error) {
    static const char *const TYPES[] = {
        [FIGURE_PNG] = "png", [FIGURE_SVG] = "svg", [FIGURE_PDF] = "pdf", NULL};
    static const char *const FOREIGN[] = {"jpg", "jpeg", "gif", "webp", "avif",    "bmp",
                                          "tif", "tiff", "eps", "svgz", "mbtiles", NULL};
    const char *type = run->option[OPTION_TYPE], *dot = strrchr(run->option[OPTION_OUTPUT], '.');
    int index = find_word(type ? type : dot ? dot + 1 : "", TYPES);
    *format = index < 0 ? FIGURE_PNG : (FigureFormat)index;
    if (type && index < 0)
        return error_set(error, ERROR_PARAMETER, "--type must be png, svg or pdf, not \"%.80s\".",
                         type);
    if (!type && dot && find_word(dot + 1, FOREIGN) >= 0)
        return error_set(error, ERROR_PARAMETER, "The output must be .png, .svg or .pdf, not %s.",
                         dot);
    return true;
}

static bool check_request(Invocation *run, FigureFormat format, Error *error) {
    Params *params = &run->params;
    if (format != FIGURE_PNG && params->given[PARAM_FIGURE] && !params->figure)
        return error_set(error, ERROR_PARAMETER,
                         "figure=false does not apply to SVG and PDF, which are always figures.");
    params->figure |= format != FIGURE_PNG;
    for (ParamId id = PARAM_TITLE; id <= PARAM_YLABEL; id++)
        if (params->given[id] && !params->figure)
            return error_set(error, ERROR_PARAMETER,
                             "%s applies only to a figure: add figure=true.", PARAM_TABLE[id].name);
    if (strcmp(run->option[OPTION_OUTPUT], "-") == 0 && format != FIGURE_SVG &&
        isatty(STDOUT_FILENO))
        return error_set(error, ERROR_PARAMETER,
                         "Standard output is a terminal, which cannot show a picture. Redirect it, "
                         "or name a file.");
    return output_check(run->option[OPTION_OUTPUT], run->operand, error);
}

static bool draw(Invocation *run, const Dataset *dataset, const Memo *memo, FigureFormat format,
                 Bytes *out, Error *error) {
    const Params *params = &run->params;
    Picture picture;
    if (!picture_open(&picture, dataset, params, memo, &run->job, error))
        return false;
    if (params->auto_phi)
        command_note(run, "phi=auto chose %.4g.", picture.style.phi);
    Figure figure = {&picture.drawing,      &dataset->content.summary,
                     picture.ranked.groups, params->title,
                     params->xlabel,        params->ylabel};
    bool done = params->figure ? figure_encode(&figure, format, out, &run->job, error)
                               : png_of_drawing(&picture.drawing, out, &run->job, error);
    picture_close(&picture);
    return done;
}

static bool render(Invocation *run, Error *error) {
    FigureFormat format;
    if (!choose_format(run, &format, error) || !check_request(run, format, error))
        return false;
    const Dataset *dataset = input_load(run, error);
    if (!dataset)
        return false;
    bool reuses = run->params.figure || run->params.auto_phi;
    Cache *cache = cache_create(MEMO_BYTES, error);
    Bytes out = {0};
    bool done = cache && draw(run, dataset, reuses ? cache_memo(cache) : NULL, format, &out, error);
    cache_destroy(cache);
    dataset_release(dataset);
    progress_erase(&run->progress);
    done = done && output_save(run->option[OPTION_OUTPUT], &out, error);
    bytes_clear(&out);
    return done;
}

const Command COMMAND_RENDER = {
    .name = "render",
    .usage = "FILE -o OUT [name=value ...]",
    .summary = "Draws one picture or figure, with no daemon",
    .details = "The parameters and the pixels are those of the daemon. FILE and OUT may be -,\n"
               "for standard input and output. figure=true, or an OUT that ends in .svg or .pdf,\n"
               "adds axes and a colour bar.\n"
               "\n"
               "  linelight render tracks.csv -o tracks.png mu=1 sigma=0.1\n"
               "  linelight render prices.csv -o prices.pdf y_scale=log title='Weekly closes'\n",
    .operand = INPUT_OPERAND,
    .options = 1 << OPTION_OUTPUT | 1 << OPTION_TYPE | 1 << OPTION_THREADS,
    .required = 1 << OPTION_OUTPUT,
    .groups = PARAMS_UPLOAD | PARAMS_PICTURE | PARAMS_LABELS | PARAMS_FIGURE,
    .run = render,
};
