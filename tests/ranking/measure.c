/* Times the ranking and the all-pairs yardstick on the same threads, and compares their scores.
 *
 *     measure FILE|lanes|seasons [lines=N] [points=N] [subjects=N] [threads=N] [grid=WxH] [bbox=..]
 *
 * It prints one JSON object. The yardstick scores `subjects` random lines against all the others:
 * by default every line, or 200 above 20,000 lines. subjects=0 times the ranking alone. */
#include "server/read/read.h"
#include "server/sample/sample.h"
#include "tests/ranking/accuracy.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_FOR_ALL_PAIRS = 20000, LARGE_SUBJECTS = 200, RUNS = 5 };

typedef struct {
    SampleOptions sample;
    ReadOptions read;
    long subjects, threads;
} Arguments;

static bool parse(const char *word, Arguments *arguments) {
    const char *value = strchr(word, '=');
    if (!value)
        return false;
    char *end;
    size_t size = (size_t)(++value - word);
    long number = strtol(value, &end, 10);
    if (strncmp(word, "grid=", size) == 0)
        return (arguments->read.grid = value);
    if (strncmp(word, "bbox=", size) == 0)
        return (arguments->read.bbox = value);
    if (strncmp(word, "radius=", size) == 0)
        return (arguments->read.radius = value);
    if (strncmp(word, "lines=", size) == 0)
        arguments->sample.lines = (uint32_t)number;
    else if (strncmp(word, "points=", size) == 0)
        arguments->sample.points = (uint32_t)number;
    else if (strncmp(word, "subjects=", size) == 0)
        arguments->subjects = number;
    else if (strncmp(word, "threads=", size) == 0)
        arguments->threads = number;
    else
        return false;
    return *value && !*end && number >= 0 && number <= INT32_MAX;
}

static bool load(const Arguments *arguments, Content *content, Job *job, Error *error) {
    if (strpbrk(arguments->sample.name, "./")) {
        Bytes file = support_read_file(arguments->sample.name);
        bool ok = read_bytes(file.data, file.size, &arguments->read, content, job, error);
        bytes_clear(&file);
        return ok;
    }
    Source source;
    bool ok = sample_open(&arguments->sample, &source, error) &&
              read_content(&source, &arguments->read, content, job, error);
    sample_close(&source);
    return ok;
}

static int compare_doubles(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Ranks a few times, and gives the median times. */
static Ranking *rank(const Scene *scene, const RankingGrid *grid, Job *job, double *seconds,
                     double *cpu_seconds, Error *error) {
    int runs = scene_line_count(scene) > MOST_FOR_ALL_PAIRS ? 1 : RUNS;
    double wall[RUNS], cpu[RUNS];
    Ranking *ranking = NULL;
    for (int run = 0; run < runs; run++) {
        ranking_destroy(ranking);
        double started = clock_seconds();
        clock_t used = clock();
        ranking = outlierness_rank(scene, grid, job, error);
        if (!ranking)
            return NULL;
        wall[run] = clock_seconds() - started;
        cpu[run] = (double)(clock() - used) / CLOCKS_PER_SEC;
    }
    qsort(wall, (size_t)runs, sizeof *wall, compare_doubles);
    qsort(cpu, (size_t)runs, sizeof *cpu, compare_doubles);
    *seconds = wall[runs / 2];
    *cpu_seconds = cpu[runs / 2];
    return ranking;
}

static void compare(const Content *content, const Ranking *ranking, uint32_t count, double seconds,
                    Pool *pool) {
    RankingGrid grid = summary_grid(&content->summary);
    uint32_t *subjects = accuracy_subjects(ranking->count, count);
    double started = clock_seconds();
    Literal *literal = literal_scores(&content->lines, &grid, subjects, count, pool);
    double literal_seconds = clock_seconds() - started;
    Accuracy accuracy = accuracy_of(ranking, literal, subjects, count);
    printf(", \"subjects\": %u, \"spearman\": %.5f, \"score_error\": %.5f, "
           "\"neighbors_error\": %.4f",
           count, accuracy.spearman == accuracy.spearman ? accuracy.spearman : 0,
           accuracy.score_error, accuracy.neighbors_error);
    if (count == ranking->count)
        printf(", \"top_overlap\": %.4f, \"literal_seconds\": %.3f, \"times_faster\": %.1f",
               accuracy.top, literal_seconds, literal_seconds / seconds);
    free(literal);
    free(subjects);
}

static bool measure(const Arguments *arguments, const Content *content, Job *job, Error *error) {
    RankingGrid grid = summary_grid(&content->summary);
    Scene *scene = scene_create(&content->lines, grid.view.projection, job, error);
    double seconds, cpu_seconds;
    Ranking *ranking = scene ? rank(scene, &grid, job, &seconds, &cpu_seconds, error) : NULL;
    scene_destroy(scene);
    if (!ranking)
        return false;
    printf("{\"lines\": %u, \"grid\": [%d, %d], \"threads\": %d, \"fast_seconds\": %.4f, "
           "\"fast_cpu_seconds\": %.4f",
           ranking->count, (int)grid.view.width, (int)grid.view.height, job_slots(job), seconds,
           cpu_seconds);
    long count = arguments->subjects;
    if (count < 0 || count > ranking->count)
        count = ranking->count > MOST_FOR_ALL_PAIRS ? LARGE_SUBJECTS : ranking->count;
    if (count)
        compare(content, ranking, (uint32_t)count, seconds, job->pool);
    puts("}");
    ranking_destroy(ranking);
    return true;
}

int main(int argc, char **argv) {
    Arguments arguments = {.sample = {argv[argc > 1], .seed = SAMPLE_DEFAULT_SEED}, .subjects = -1};
    bool understood = argc > 1;
    for (int i = 2; i < argc; i++)
        understood = understood && parse(argv[i], &arguments);
    if (!understood) {
        fputs("usage: measure FILE|lanes|seasons [lines=N] [points=N] [subjects=N] [threads=N] "
              "[grid=WxH] [bbox=X0,Y0,X1,Y1] [radius=N]\n",
              stderr);
        return 2;
    }
    Error error;
    Content content = {0};
    Job job = {.pool = pool_create((int)arguments.threads, &error)};
    bool ok = job.pool && load(&arguments, &content, &job, &error) &&
              measure(&arguments, &content, &job, &error);
    if (!ok)
        fprintf(stderr, "measure: %s\n", error.message);
    content_clear(&content);
    pool_destroy(job.pool);
    return !ok;
}
