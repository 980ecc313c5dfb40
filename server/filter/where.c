#include "server/filter/where.h"

#include "engine/base/minmax.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Few, so that a request can be cancelled soon however long its texts are. */
enum { TASK_LINES = 256 };

/* In this order, AND is the least, OR the greatest, and NOT the mirror image. */
enum { NO, UNKNOWN, YES };

typedef struct {
    const Expression *expression;
    const Content *content;
    uint8_t *satisfied;
} Evaluation;

static const char *next_character(const char *at) {
    do
        at++;
    while ((*at & 0xc0) == 0x80);
    return at;
}

/* Only the last % ever has to take more of the text. */
bool where_like(const char *text, const char *pattern) {
    const char *after_percent = NULL, *resume = NULL;
    while (*text) {
        const char *plain = pattern + (pattern[0] == '\\' && pattern[1]);
        if (*pattern == '%') {
            after_percent = ++pattern;
            if (!*pattern)
                return true;
            resume = text;
        } else if (*pattern == '_') {
            pattern++;
            text = next_character(text);
        } else if (*plain == *text) {
            pattern = plain + 1;
            text++;
        } else if (after_percent) {
            pattern = after_percent;
            text = resume = next_character(resume);
        } else {
            return false;
        }
    }
    return !pattern[strspn(pattern, "%")];
}

/* False for a missing one. */
static bool value_of(const Content *content, const Attribute *attribute, uint32_t line,
                     Value *value) {
    double number = attribute_value(content, attribute, line);
    bool is_text = attribute->type == ATTRIBUTE_TEXT && !isnan(number);
    *value = (Value){number, is_text ? names_at(attribute->texts, (uint32_t)number) : NULL};
    return !isnan(number);
}

static bool passes(const Node *node, const Value *own, const Value *other) {
    assert(!(node->kind == NODE_LIKE || node->any_case) || (own->text && other->text));
    assert(!(node->lists_true || node->lists_false) || own->text);
    if (node->kind == NODE_LIKE)
        return where_like(own->text, other->text);
    if (node->kind == NODE_IN)
        return bsearch(own, node->values, (size_t)node->value_count, sizeof(Value),
                       expression_compare_values) ||
               (node->lists_true && strcasecmp(own->text, "true") == 0) ||
               (node->lists_false && strcasecmp(own->text, "false") == 0);
    int order =
        node->any_case ? strcasecmp(own->text, other->text) : expression_compare_values(own, other);
    if (node->kind == NODE_BETWEEN)
        return order >= 0 && expression_compare_values(own, other + 1) <= 0;
    return node->outcomes & (order < 0   ? COMPARE_LESS
                             : order > 0 ? COMPARE_GREATER
                                         : COMPARE_EQUAL);
}

static uint8_t test(const Node *node, const Content *content, uint32_t line) {
    Value own, other;
    if (node->kind == NODE_CONSTANT)
        return node->truth ? YES : NO;
    bool present = value_of(content, &node->attribute, line, &own);
    if (node->kind == NODE_IS_NULL)
        return present ? NO : YES;
    if (!present || (node->other.name && !value_of(content, &node->other, line, &other)))
        return UNKNOWN;
    return passes(node, &own, node->other.name ? &other : node->values) ? YES : NO;
}

static bool evaluate_lines(void *argument, size_t task, int slot) {
    (void)slot;
    const Evaluation *evaluation = argument;
    const Expression *expression = evaluation->expression;
    uint8_t stack[EXPRESSION_MOST_PREDICATES + 1] = {0};
    for (size_t line = task * TASK_LINES;
         line < min((task + 1) * TASK_LINES, evaluation->content->lines.count); line++) {
        uint8_t *top = stack;
        for (const Node *node = expression->nodes;
             node < expression->nodes + expression->node_count; node++) {
            if (node->kind == NODE_NOT) {
                *top = YES - *top;
            } else if (node->kind == NODE_AND || node->kind == NODE_OR) {
                top--;
                *top =
                    (uint8_t)(node->kind == NODE_AND ? min(top[0], top[1]) : max(top[0], top[1]));
            } else {
                *++top = test(node, evaluation->content, (uint32_t)line);
            }
        }
        evaluation->satisfied[line] = *top == YES;
    }
    return true;
}

bool where_evaluate(const Expression *expression, const Content *content, uint8_t *satisfied,
                    Job *job, Error *error) {
    size_t tasks = ((size_t)content->lines.count + TASK_LINES - 1) / TASK_LINES;
    return job_run(job, "filter", tasks, evaluate_lines,
                   &(Evaluation){expression, content, satisfied}, error);
}

/* A pattern is read once for each line. Each stretch that follows a % may also be tried at every
 * place in the text. */
static uint64_t like_cost(const Node *node, const Content *content) {
    const char *pattern = node->values->text, *percent = strchr(pattern, '%');
    const uint32_t *offset = node->attribute.texts->offset;
    uint64_t tried = percent ? strlen(percent + 1) : 0, bytes = 0;
    for (uint32_t line = 0; tried && line < content->lines.count; line++) {
        double text = attribute_value(content, &node->attribute, line);
        bytes += isnan(text) ? 0 : offset[(size_t)text + 1] - offset[(size_t)text];
    }
    return (uint64_t)content->lines.count * strlen(pattern) + bytes * tried;
}

uint64_t where_cost(const Expression *expression, const Content *content) {
    uint64_t cost = 0, lines = content->lines.count;
    for (const Node *node = expression->nodes; node < expression->nodes + expression->node_count;
         node++) {
        if (node->kind == NODE_LIKE)
            cost += like_cost(node, content);
        bool walks = node->attribute.source >= SOURCE_LENGTH || node->other.source >= SOURCE_LENGTH;
        cost += walks ? content->lines.point_count : lines;
    }
    return cost;
}
