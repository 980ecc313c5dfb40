/* Tiles are found, drawn and written a batch at a time. Each thread draws whole tiles, which are
 * too small to be worth sharing, and the calling thread writes them in the order found. */
#include "server/commands/commands.h"
#include "server/commands/input.h"
#include "server/commands/interrupt.h"
#include "server/commands/output.h"
#include "server/commands/pyramid.h"
#include "server/figure/text.h"
#include "server/params/rules.h"
#include "server/params/write.h"
#include "server/png/encode.h"
#include "server/store/mbtiles.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { BATCH_TILES = 128 };

/* Counting more tiles than this, only to show a percentage, would delay the work itself. */
enum { MOST_COUNTED = 2000000 };

typedef struct {
    Invocation *run;
    const Dataset *dataset;
    Mbtiles *file;
    uint64_t written;
    Picture picture; /* of the level under way */
    struct {
        TileId id;
        Bytes png; /* empty for a tile with no ink */
    } batch[BATCH_TILES];
} Export;

static bool draw_tile(void *argument, size_t index, int slot) {
    (void)slot;
    Export *export = argument;
    Drawing drawing = export->picture.drawing;
    drawing.rect =
        picture_tile(&export->run->params, export->batch[index].id.x, export->batch[index].id.y);
    Job alone = {0}; /* with no pool it may run inside a task, and only memory can fail it */
    Error error;
    return png_of_inked_drawing(&drawing, &export->batch[index].png, &alone, &error);
}

static bool write_batch(Export *export, size_t count, Error *error) {
    Job job = export->run->job;
    job.progress = NULL;
    bool done = interrupt_check(error) && job_run(&job, "tiles", count, draw_tile, export, error);
    for (size_t i = 0; i < count; i++) {
        TileId id = export->batch[i].id;
        Bytes *png = &export->batch[i].png;
        if (done && png->size) {
            done = mbtiles_add(export->file, id.zoom, id.x, id.y, png->data, png->size, error);
            export->written++;
        }
        bytes_clear(png);
    }
    return done;
}

/* The number of tiles to try, or 0 where nobody needs it or there are too many. */
static size_t count_tiles(Pyramid pyramid, Progress *progress, const char *stage) {
    size_t count = 0;
    for (TileId id; progress->enabled && !interrupt_pending() && pyramid_next(&pyramid, &id);) {
        progress_show(progress, stage, -1);
        if (++count == MOST_COUNTED)
            return 0;
    }
    return count;
}

static bool write_level(Export *export, int zoom, Error *error) {
    Invocation *run = export->run;
    if (!params_use_zoom(&run->params, zoom, error) ||
        !picture_open(&export->picture, export->dataset, &run->params, NULL, &run->job, error))
        return false;
    char stage[32];
    snprintf(stage, sizeof stage, "zoom %d of %d", zoom, run->params.max_zoom);
    Pyramid pyramid;
    pyramid_start(&pyramid, &export->picture.drawing, zoom);
    size_t total = count_tiles(pyramid, &run->progress, stage), tried = 0, count;
    bool done;
    do {
        for (count = 0; count < BATCH_TILES && pyramid_next(&pyramid, &export->batch[count].id);)
            count++;
        done = write_batch(export, count, error);
        tried += count;
        progress_show(&run->progress, stage, total ? (double)tried / (double)total : -1);
    } while (done && count == BATCH_TILES);
    picture_close(&export->picture);
    return done;
}

/* In degrees. Clients ask for no tile outside it, and it cannot cross the antimeridian. The tiles
 * of other data fill the whole grid. */
static Box coverage(const Summary *summary, int max_zoom) {
    Box world = {-180, -VIEW_MAX_LATITUDE, 180, VIEW_MAX_LATITUDE}, box = summary->bounds;
    if (summary->kind != KIND_GEOGRAPHIC)
        return world;
    double turns = 360 * rint((box.x0 + box.x1) / 2 / 360);
    /* Lines are a few pixels wide, and no pixel spans more degrees of latitude than of longitude.
     */
    double pad = STYLE_MAX_KERNEL / 2.0 * ldexp(360.0 / PICTURE_TILE_SIZE, -max_zoom);
    box = (Box){box.x0 - turns - pad, box.y0 - pad, box.x1 - turns + pad, box.y1 + pad};
    /* Points more than 180 degrees apart may be joined the other way round. */
    if (box.x0 >= -180 && box.x1 <= 180 && box.x1 - box.x0 <= 180 + 2 * pad) {
        world.x0 = box.x0;
        world.x1 = box.x1;
    }
    if (box.y0 < world.y1 && box.y1 > world.y0) {
        world.y0 = fmax(box.y0, world.y0);
        world.y1 = fmin(box.y1, world.y1);
    }
    return world;
}

static bool write_metadata(const Export *export, Error *error) {
    const Params *params = &export->run->params;
    const Summary *summary = &export->dataset->content.summary;
    Box bounds = coverage(summary, params->max_zoom);
    Box view = view_of_box(PROJECTION_MERCATOR,
                           summary->kind == KIND_GEOGRAPHIC ? summary->view : bounds, 1, 1)
                   .box;
    /* At this zoom the view is one to two tiles across, or as near as the file has. */
    double zoom = ceil(log2(360 / fmax(view.x1 - view.x0, view.y1 - view.y0)));
    enum { SIZE = 128 };
    char box[SIZE], centre[SIZE], low[SIZE], high[SIZE], home[SIZE];
    snprintf(box, SIZE, "%.12g,%.12g,%.12g,%.12g", bounds.x0, bounds.y0, bounds.x1, bounds.y1);
    snprintf(centre, SIZE, "%.12g,%.12g,%d",
             fmax(bounds.x0, fmin(remainder((view.x0 + view.x1) / 2, 360), bounds.x1)),
             fmax(bounds.y0,
                  fmin(view_unproject_y(PROJECTION_MERCATOR, (view.y0 + view.y1) / 2), bounds.y1)),
             (int)fmax(params->min_zoom, fmin(zoom, params->max_zoom)));
    snprintf(low, SIZE, "%d", params->min_zoom);
    snprintf(high, SIZE, "%d", params->max_zoom);
    snprintf(home, SIZE, "%.17g,%.17g,%.17g,%.17g", summary->view.x0, summary->view.y0,
             summary->view.x1, summary->view.y1);
    char name[FIGURE_MAX_TEXT + 1];
    text_clean(input_name(export->run), name);
    Bytes query = {0};
    bool done =
        params_write_query(params, PARAMS_LOOK | PARAMS_RETINA, &query) || error_memory(error);
    const char *rows[][2] = {
        {"name", name},           {"format", "png"},
        {"type", "overlay"},      {"bounds", box},
        {"center", centre},       {"minzoom", low},
        {"maxzoom", high},        {"linelight_kind", summary_kind_name(summary->kind)},
        {"linelight_view", home}, {"linelight_style", query.size ? query.data + 1 : ""}};
    for (size_t i = 0; done && i < sizeof rows / sizeof *rows; i++)
        done = mbtiles_set(export->file, rows[i][0], rows[i][1], error);
    bytes_clear(&query);
    return done;
}

static bool write_file(Export *export, Error *error) {
    const Params *params = &export->run->params;
    bool done = write_metadata(export, error);
    for (int zoom = params->min_zoom; done && zoom <= params->max_zoom; zoom++)
        done = write_level(export, zoom, error);
    return done && interrupt_check(error) && mbtiles_finish(export->file, error);
}

static bool export_tiles(Invocation *run, Error *error) {
    const char *path = run->option[OPTION_OUTPUT];
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return error_set(error, ERROR_PARAMETER,
                         "MBTiles is a database, so the output must be a file.");
    if (!params_use_zoom(&run->params, run->params.min_zoom, error) ||
        !output_check(path, run->operand, error))
        return false;
    Export export = {.run = run, .dataset = input_load(run, error)};
    if (!export.dataset)
        return false;
    export.file = mbtiles_create(path, error);
    bool done = export.file && write_file(&export, error);
    if (done && export.dataset->content.summary.kind != KIND_GEOGRAPHIC)
        command_note(run, "The data is not geographic: tile 0/0/0 shows its view, which a map will "
                          "stretch over the world.");
    if (done && run->progress.enabled)
        command_note(run, "Wrote %llu tiles.", (unsigned long long)export.written);
    mbtiles_destroy(export.file);
    dataset_release(export.dataset);
    return done;
}

const Command COMMAND_EXPORT = {
    .name = "export",
    .usage = "FILE -o OUT.mbtiles [zooms=0-8] [name=value ...]",
    .summary = "Writes the non-empty map tiles, as MBTiles",
    .details = "The tiles are those that the daemon serves. Each further zoom level has two to\n"
               "four times as many.\n"
               "\n"
               "  linelight export tracks.csv -o tracks.mbtiles zooms=0-10 colormap=viridis\n",
    .operand = INPUT_OPERAND,
    .options = 1 << OPTION_OUTPUT | 1 << OPTION_THREADS,
    .required = 1 << OPTION_OUTPUT,
    .groups = PARAMS_UPLOAD | PARAMS_LOOK | PARAMS_RETINA | PARAMS_EXPORT,
    .run = export_tiles,
};
