/* The expression of `where`, parsed against the attributes of some lines:
 *
 *     or        = and {OR and}
 *     and       = not {AND not}
 *     not       = NOT not | "(" or ")" | TRUE | FALSE | predicate
 *     predicate = value sign name | name sign (value | name) | name IS [NOT] NULL
 *               | name [NOT] (IN "(" value {"," value} ")" | BETWEEN value AND value | LIKE text)
 */
#ifndef SERVER_FILTER_EXPRESSION_H
#define SERVER_FILTER_EXPRESSION_H

#include "server/model/attribute.h"

enum { EXPRESSION_MOST_BYTES = 4096, EXPRESSION_MOST_DEPTH = 32, EXPRESSION_MOST_PREDICATES = 64 };

typedef enum {
    NODE_CONSTANT,
    NODE_NOT,
    NODE_AND,
    NODE_OR,
    NODE_COMPARE, /* with one value, or with `other` */
    NODE_BETWEEN,
    NODE_IN, /* its values are sorted */
    NODE_LIKE,
    NODE_IS_NULL,
} NodeKind;

/* The outcomes of a comparison that satisfy it. */
enum { COMPARE_LESS = 1, COMPARE_EQUAL = 2, COMPARE_GREATER = 4 };

/* In the type of the attribute that it is compared with. */
typedef struct {
    double number;
    const char *text;
} Value;

typedef struct {
    NodeKind kind;
    bool truth;                   /* of a constant */
    bool any_case;                /* the text is TRUE or FALSE, which files spell in several ways */
    bool lists_true, lists_false; /* the same, for a list */
    int outcomes;
    Attribute attribute, other; /* `other` has no name unless two are compared */
    const Value *values;
    int value_count;
} Node;

/* The nodes are in postfix order. A token takes a byte at least, and a value a comma too. */
typedef struct {
    int node_count, value_count, predicates;
    Node nodes[4 * EXPRESSION_MOST_PREDICATES];
    Value values[EXPRESSION_MOST_BYTES / 2];
    size_t text_size;
    char texts[2 * EXPRESSION_MOST_BYTES + 1];
} Expression;

/* It borrows from `content`, and the caller frees it. A fault is an ERROR_PARAMETER that gives its
 * place and lists the attributes. */
Expression *expression_parse(const char *text, const Content *content, Error *error);

/* Orders two values of an attribute, for qsort and bsearch. */
int expression_compare_values(const void *first, const void *second);

#endif
