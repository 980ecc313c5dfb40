#include "engine/normals/priority_rounds.h"

#include <math.h>
#include <stdlib.h>

enum { TASK_LINES = 1 << 15 };

typedef struct {
    const Drawing *drawing;
    Focus focus;
    Job *job;
    uint8_t *of_line;
} Request;

/* The first lines claim the most, so their rounds are the shortest. */
int priority_round(const Focus *focus, int32_t priority) {
    return (int)(sqrtf((float)focus_tie_start(focus, priority) *
                       ((float)(ROUND_LAST * ROUND_LAST) / (float)focus->count)));
}

static bool deal_lines(void *argument, size_t task, int slot) {
    (void)slot;
    const Request *request = argument;
    const Drawing *drawing = request->drawing;
    const uint32_t *ranks = drawing->ranking->rank;
    const Focus focus = request->focus;
    uint8_t *of_line = request->of_line;
    size_t end = min((task + 1) * TASK_LINES, drawing->ranking->count);
    for (size_t line = task * TASK_LINES; line < end; line++)
        of_line[line] =
            (int32_t)ranks[line] < focus.count
                ? (uint8_t)priority_round(&focus, focus_priority(&focus, (int32_t)ranks[line]))
                : ROUND_NEVER;
    for (size_t line = task * TASK_LINES; drawing->clusters && line < end; line++)
        if (!drawing_shows_line(drawing, (uint32_t)line))
            of_line[line] = ROUND_NEVER;
    return true;
}

static void *make_rounds(void *argument, size_t *bytes, Error *error) {
    Request *request = argument;
    const Scene *scene = request->drawing->scene;
    size_t tasks = ((size_t)scene->line_count + TASK_LINES - 1) / TASK_LINES;
    request->of_line = malloc(scene->line_count);
    bool dealt = request->of_line
                     ? job_run(request->job, "rounds", tasks, deal_lines, request, error)
                     : error_memory(error);
    Rounds *rounds = dealt ? rounds_create(scene, request->of_line, request->job, error) : NULL;
    free(request->of_line);
    *bytes = rounds_bytes(scene->run_count);
    return rounds;
}

bool priority_rounds_hold(const Drawing *drawing, Held *held, Job *job, Error *error) {
    Request request = {drawing, focus_of(drawing->style->mu, drawing->ranking->ranked), job, NULL};
    struct {
        LinesKey lines;
        uint64_t ranking;
        Focus focus;
    } key = {drawing_lines_key(drawing), drawing->ranking->serial, request.focus};
    return memo_hold(drawing->memo,
                     &(MemoRequest){"rounds", &key, sizeof key, make_rounds, &request, free}, held,
                     error);
}
