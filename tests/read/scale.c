/* Reads generated streams of about 1 GB, and of a tenth of that, and prints the reader's CPU time
 * and peak memory. `make read-scale` runs it. An argument picks the streams that start with it. */
#include "server/read/read.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { POINTS = 50 };

typedef enum { BY_LINE, BY_TIME, SHUFFLED, FEATURES } Shape;

typedef struct {
    const char *name;
    Shape shape;
    uint64_t lines;
} Stream;

typedef struct {
    Stream stream;
    uint64_t next, bytes; /* points and bytes so far */
    double seconds;       /* spent on making them */
    char text[1 << 16];
    size_t size, given;
} Maker;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Copies the pattern, with the digits of each number in turn in place of a run of #. */
static void put(Maker *maker, const char *pattern, const uint64_t *numbers) {
    char *start = maker->text + maker->size, *end = stpcpy(start, pattern);
    for (char *run = start; numbers && (run = strchr(run, '#')); numbers++) {
        uint64_t number = *numbers;
        for (char *digit = run + strspn(run, "#"); digit > run; number /= 10)
            *--digit = (char)('0' + number % 10);
    }
    maker->size += (size_t)(end - start);
}

static void put_point(Maker *maker) {
    Shape shape = maker->stream.shape;
    uint64_t lines = maker->stream.lines, index = maker->next++;
    if (shape == SHUFFLED) /* a prime that divides no count, so every point comes once */
        index = index * 2654435761u % (lines * POINTS);
    uint64_t line = shape == BY_TIME ? index % lines : index / POINTS;
    uint64_t step = shape == BY_TIME ? index / lines : index % POINTS;
    uint64_t x = line * 7919 + step * 1237, y = line * 104729 + step * 911;
    if (shape != FEATURES) {
        put(maker, maker->next == 1 ? "id,time,lon,lat\n" : "", NULL);
        put(maker, "v#######,2024-01-31T12:##:00Z,1#.#####,4#.#####\n",
            (uint64_t[]){line, step, x / 100000, x, y / 100000, y});
        return;
    }
    put(maker, index == 0 ? "{\"type\":\"FeatureCollection\",\"features\":[" : ",", NULL);
    if (step == 0)
        put(maker,
            "{\"type\":\"Feature\",\"properties\":{\"id\":\"v#######\"},\"geometry\":{\"type\":"
            "\"LineString\",\"coordinates\":[",
            &line);
    put(maker, "[1#.#####,4#.#####]", (uint64_t[]){x / 100000, x, y / 100000, y});
    put(maker, step + 1 < POINTS ? "" : line + 1 < lines ? "]}}" : "]}}]}", NULL);
}

static ssize_t make_more(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    Maker *maker = context;
    if (maker->given == maker->size) {
        double started = cpu_seconds();
        maker->given = maker->size = 0;
        while (maker->size + 512 < sizeof maker->text && maker->next < maker->stream.lines * POINTS)
            put_point(maker);
        maker->bytes += maker->size;
        maker->seconds += cpu_seconds() - started;
    }
    size = size < maker->size - maker->given ? size : maker->size - maker->given;
    memcpy(buffer, maker->text + maker->given, size);
    maker->given += size;
    return (ssize_t)size;
}

static int measure(Stream stream) {
    static Maker maker;
    maker.stream = stream;
    Content content;
    Error error;
    struct rusage usage;
    double started = cpu_seconds();
    if (!read_content(&(Source){make_more, &maker}, &(ReadOptions){0}, &content, &(Job){0}, &error))
        return fprintf(stderr, "%s: %s\n", stream.name, error.message) != 0;
    double seconds = cpu_seconds() - started - maker.seconds;
    getrusage(RUSAGE_SELF, &usage);
    printf("%-16s %8u %8.0f %8.2f %8.0f %8.0f %10.1f\n", stream.name, content.lines.count,
           (double)maker.bytes / 1e6, seconds, (double)maker.bytes / 1e6 / seconds,
           (double)usage.ru_maxrss * 1024 / 1e6,
           (double)usage.ru_maxrss * 1024 / content.lines.point_count);
    return content.lines.count != stream.lines ||
           content.lines.point_count != stream.lines * POINTS;
}

int main(int argc, char **argv) {
    static const Stream streams[] = {{"csv", BY_LINE, 500000},
                                     {"geojson", FEATURES, 1000000},
                                     {"interleaved-csv", BY_TIME, 1000000},
                                     {"shuffled-csv", SHUFFLED, 1000000}};
    printf("%-16s %8s %8s %8s %8s %8s %10s\n", "stream", "lines", "MB", "CPU s", "MB/s", "peak MB",
           "B a point");
    for (size_t i = 0; i < 2 * (sizeof streams / sizeof *streams); i++) {
        Stream stream = streams[i / 2];
        stream.lines /= i % 2 ? 1 : 10;
        if (argc > 1 && strncmp(stream.name, argv[1], strlen(argv[1])) != 0)
            continue;
        /* Each in a process of its own, so that the peak is its own. */
        fflush(stdout);
        int status = 1;
        pid_t child = fork();
        if (child == 0)
            exit(measure(stream));
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
            return 1;
    }
    return 0;
}
