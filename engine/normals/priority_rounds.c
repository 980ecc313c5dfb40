#include "engine/normals/priority_rounds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Drawing *drawing;
    Focus focus;
    Job *job;
} Request;

/* The first lines claim the most, so their rounds are the shortest. */
int priority_round(const Focus *focus, int32_t priority) {
    return (int)(ROUND_LAST * sqrt((double)focus_tie_start(focus, priority) / focus->count));
}

static void deal_lines(const Request *request, uint8_t *of_line) {
    const Drawing *drawing = request->drawing;
    const Ranking *ranking = drawing->ranking;
    const Focus *focus = &request->focus;
    memset(of_line, ROUND_NEVER, ranking->count);
    for (int32_t rank = 0; rank < focus->count; rank++) {
        uint32_t line = ranking->line[rank];
        if (drawing_shows_line(drawing, line))
            of_line[line] = (uint8_t)priority_round(focus, focus_priority(focus, rank));
    }
}

static void *make_rounds(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    const Scene *scene = request->drawing->scene;
    uint8_t *of_line = malloc(scene->line_count);
    if (!of_line) {
        error_memory(error);
        return NULL;
    }
    double started = clock_seconds();
    deal_lines(request, of_line);
    job_record(request->job, "rounds", started);
    Rounds *rounds = rounds_create(scene, of_line, request->job, error);
    free(of_line);
    *bytes = rounds_bytes(scene->run_count);
    return rounds;
}

bool priority_rounds_hold(const Drawing *drawing, Held *held, Job *job, Error *error) {
    Request request = {drawing, focus_of(drawing->style->mu, drawing->ranking->ranked), job};
    const Clusters *clusters = drawing->style->only ? drawing->clusters : NULL;
    uint64_t key[] = {drawing->scene->serial,          drawing->ranking->serial,
                      clusters ? clusters->serial : 0, clusters ? drawing->style->only : 0,
                      (uint64_t)request.focus.mirror,  (uint64_t)request.focus.below,
                      (uint64_t)request.focus.ties_end};
    return memo_hold(drawing->memo,
                     &(MemoRequest){"rounds", key, sizeof key, make_rounds, &request, free}, held,
                     error);
}
