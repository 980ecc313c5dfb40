#include "server/filter/expression.h"

#include "server/base/array.h"
#include "server/filter/tokens.h"
#include "server/read/values/coordinates.h"
#include "server/read/values/duration.h"
#include "server/read/values/number.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *text;
    const Content *content;
    Expression *expression;
    Token token; /* the next one */
    int depth;
    Error *error;
} Parser;

static Token take(Parser *parser) {
    Token taken = parser->token;
    parser->token = token_read(taken.text.text + taken.text.size);
    return taken;
}

static bool accept(Parser *parser, const char *word) {
    bool found = token_is(parser->token, word);
    if (found)
        take(parser);
    return found;
}

/* Places count characters, from 1. */
static void write_place(const Parser *parser, Token token, char place[160]) {
    int characters = 1;
    for (const char *at = parser->text; at < token.text.text; at++)
        characters += (*at & 0xc0) != 0x80;
    Cell rest = cell_cut(cell_of(token.text.text), 30);
    if (token.kind == TOKEN_END)
        snprintf(place, 160, "where fails at character %d, its end:", characters);
    else
        snprintf(place, 160, "where fails at character %d, \"%.*s\":", characters, (int)rest.size,
                 rest.text);
}

static bool refuse(const Parser *parser, Token token, const char *problem) {
    char place[160];
    write_place(parser, token, place);
    return error_set(parser->error, ERROR_PARAMETER, "%s %s. The attributes are %s.", place,
                     token.kind == TOKEN_UNCLOSED ? "this quote is never closed" : problem,
                     attribute_list(parser->content).text);
}

static bool expect(Parser *parser, const char *word, const char *problem) {
    return accept(parser, word) || refuse(parser, parser->token, problem);
}

/* Two NOTs cancel, so each other node has at most one, and the nodes cannot run out. */
static bool add_node(Parser *parser, Node node) {
    Expression *expression = parser->expression;
    bool is_leaf = node.kind != NODE_NOT && node.kind != NODE_AND && node.kind != NODE_OR;
    if (is_leaf && ++expression->predicates > EXPRESSION_MOST_PREDICATES)
        return refuse(
            parser, parser->token,
            "there are more conditions than the limit of 64. IN takes a long list as one");
    if (node.kind == NODE_NOT && expression->nodes[expression->node_count - 1].kind == NODE_NOT)
        expression->node_count--;
    else
        expression->nodes[expression->node_count++] = node;
    return true;
}

static const char *keep_text(Parser *parser, Token token) {
    char *text = parser->expression->texts + parser->expression->text_size;
    token_unquote(token, text);
    parser->expression->text_size += strlen(text) + 1;
    return text;
}

static bool is_truth(Token token) {
    return token_is(token, "true") || token_is(token, "false");
}

static Token after(Token token) {
    return token_read(token.text.text + token.text.size);
}

static bool starts_date(Token token) {
    return (token_is(token, "date") || token_is(token, "timestamp")) && token_is(after(token), "(");
}

static bool is_name(Token token) {
    return token.kind == TOKEN_QUOTED ||
           (token.kind == TOKEN_WORD && !starts_date(token) &&
            !cell_among(token.text, "and or not in between like is null true false"));
}

static bool read_name(Parser *parser, const char *problem, Attribute *attribute) {
    char place[160], name[EXPRESSION_MOST_BYTES + 1];
    Token token = take(parser);
    if (!is_name(token))
        return refuse(parser, token, problem);
    write_place(parser, token, place);
    token_unquote(token, name);
    return attribute_find(parser->content, name, place, attribute, parser->error);
}

/* The token that holds a value, from inside DATE() or TIMESTAMP() if it is in one. */
static bool read_literal(Parser *parser, Token *token) {
    bool wrapped = starts_date(parser->token);
    if (wrapped)
        take(parser), take(parser);
    *token = take(parser);
    if (token->kind == TOKEN_NUMBER && token->text.text[token->text.size] == '-')
        return refuse(parser, *token, "a date needs single quotes, and there is no arithmetic");
    if (token->kind != TOKEN_STRING && token->kind != TOKEN_NUMBER && !is_truth(*token))
        return refuse(parser, *token,
                      token_is(*token, "null")
                          ? "write IS NULL or IS NOT NULL"
                          : "a value should follow: a number, or a text in single quotes");
    return !wrapped || expect(parser, ")", "a closing bracket should follow");
}

/* A value takes its attribute's type, so 70 and '70' both suit a number and a text. */
static bool add_value(Parser *parser, Token token, Node *node) {
    Expression *expression = parser->expression;
    Value *value = &expression->values[expression->value_count++];
    *value = (Value){0, keep_text(parser, token)};
    node->values = node->value_count++ ? node->values : value;
    if (node->attribute.type == ATTRIBUTE_TEXT) {
        node->any_case |= is_truth(token) && node->kind == NODE_COMPARE;
        node->lists_true |= token_is(token, "true");
        node->lists_false |= token_is(token, "false");
        return true;
    }
    Cell text = cell_of(value->text);
    value->text = NULL;
    if (node->attribute.type == ATTRIBUTE_TIME)
        return coordinates_parse_time(text, TIMES_UNIX, &value->number) ||
               refuse(parser, token,
                      "the attribute is a time, so this should be an ISO 8601 date in single "
                      "quotes, or a Unix time");
    if (is_truth(token))
        value->number = token_is(token, "true");
    return is_truth(token) || number_plain(text, &value->number) ||
           (node->attribute.source == SOURCE_DURATION && duration_parse(text, &value->number)) ||
           refuse(parser, token, "the attribute is a number, and this is not");
}

static bool read_value(Parser *parser, Node *node) {
    Token token;
    return read_literal(parser, &token) && add_value(parser, token, node);
}

int expression_compare_values(const void *first, const void *second) {
    const Value *a = first, *b = second;
    return a->text ? strcmp(a->text, b->text) : array_compare_doubles(&a->number, &b->number);
}

static bool read_list(Parser *parser, Node *node) {
    if (!expect(parser, "(", "a list in brackets should follow"))
        return false;
    do {
        if (!read_value(parser, node))
            return false;
    } while (accept(parser, ","));
    qsort((Value *)node->values, (size_t)node->value_count, sizeof(Value),
          expression_compare_values);
    return expect(parser, ")", "a comma or a closing bracket should follow");
}

/* 0 if the next token is no comparison. */
static int read_sign(Parser *parser) {
    static const char *const SIGNS[] = {"!=", "<", "=", "<=", ">", "<>", ">="};
    for (int outcomes = 0; outcomes < (int)ARRAY_COUNT(SIGNS); outcomes++)
        if (accept(parser, SIGNS[outcomes]))
            return outcomes ? outcomes : COMPARE_LESS | COMPARE_GREATER;
    return 0;
}

static bool read_right_side(Parser *parser, Node *node) {
    Token token = parser->token;
    if (!is_name(token))
        return read_value(parser, node);
    if (!read_name(parser, "", &node->other))
        return node->attribute.type == ATTRIBUTE_TEXT &&
               refuse(parser, token, "this is no attribute. A text needs single quotes");
    return node->other.type == node->attribute.type ||
           refuse(parser, token, "the two attributes are of different types");
}

/* As in 8 < draught. */
static bool read_turned_comparison(Parser *parser) {
    Node node = {.kind = NODE_COMPARE};
    Token literal;
    if (!read_literal(parser, &literal))
        return false;
    int sign = read_sign(parser);
    if (!sign)
        return refuse(parser, parser->token, "a comparison should follow, such as = or <");
    node.outcomes = (sign & COMPARE_EQUAL) | (sign & COMPARE_LESS ? COMPARE_GREATER : 0) |
                    (sign & COMPARE_GREATER ? COMPARE_LESS : 0);
    return read_name(parser, "an attribute should follow", &node.attribute) &&
           add_value(parser, literal, &node) && add_node(parser, node);
}

static bool read_worded_test(Parser *parser, Node *node) {
    Token word = take(parser);
    if (token_is(word, "in")) {
        node->kind = NODE_IN;
        return read_list(parser, node);
    }
    if (token_is(word, "between")) {
        node->kind = NODE_BETWEEN;
        return read_value(parser, node) && expect(parser, "and", "AND should follow") &&
               read_value(parser, node);
    }
    if (!token_is(word, "like"))
        return refuse(parser, word,
                      "one of = <> < <= > >= IN, BETWEEN, LIKE or IS NULL should follow");
    node->kind = NODE_LIKE;
    return node->attribute.type == ATTRIBUTE_TEXT
               ? read_value(parser, node)
               : refuse(parser, word, "LIKE needs an attribute that is text");
}

static bool read_predicate(Parser *parser) {
    Node node = {.kind = NODE_COMPARE};
    if (!read_name(parser, "a condition should follow, such as points > 10", &node.attribute))
        return false;
    node.outcomes = read_sign(parser);
    if (node.outcomes)
        return read_right_side(parser, &node) && add_node(parser, node);
    bool is_null = accept(parser, "is"), negated = accept(parser, "not");
    node.kind = NODE_IS_NULL;
    return (is_null ? expect(parser, "null", "NULL or NOT NULL should follow")
                    : read_worded_test(parser, &node)) &&
           add_node(parser, node) && (!negated || add_node(parser, (Node){.kind = NODE_NOT}));
}

static bool read_or(Parser *parser);

static bool read_operand(Parser *parser) {
    Token token = parser->token;
    if (accept(parser, "(")) {
        if (++parser->depth > EXPRESSION_MOST_DEPTH)
            return refuse(parser, token, "the brackets are nested deeper than the limit of 32");
        bool ok =
            read_or(parser) && expect(parser, ")", "AND, OR or a closing bracket should follow");
        parser->depth--;
        return ok;
    }
    Token next = after(token);
    if (is_truth(token) && (next.kind != TOKEN_SIGN || token_is(next, ")")))
        return add_node(parser,
                        (Node){.kind = NODE_CONSTANT, .truth = token_is(take(parser), "true")});
    bool is_literal = token.kind == TOKEN_STRING || token.kind == TOKEN_NUMBER || is_truth(token) ||
                      starts_date(token);
    return is_literal ? read_turned_comparison(parser) : read_predicate(parser);
}

static bool read_not(Parser *parser) {
    bool negated = false;
    while (accept(parser, "not"))
        negated = !negated;
    return read_operand(parser) && (!negated || add_node(parser, (Node){.kind = NODE_NOT}));
}

static bool read_and(Parser *parser) {
    bool ok = read_not(parser);
    while (ok && accept(parser, "and"))
        ok = read_not(parser) && add_node(parser, (Node){.kind = NODE_AND});
    return ok;
}

static bool read_or(Parser *parser) {
    bool ok = read_and(parser);
    while (ok && accept(parser, "or"))
        ok = read_and(parser) && add_node(parser, (Node){.kind = NODE_OR});
    return ok;
}

Expression *expression_parse(const char *text, const Content *content, Error *error) {
    if (strlen(text) > EXPRESSION_MOST_BYTES) {
        error_set(error, ERROR_PARAMETER, "where is longer than the limit of %d bytes.",
                  EXPRESSION_MOST_BYTES);
        return NULL;
    }
    Expression *expression = malloc(sizeof *expression);
    if (!expression) {
        error_memory(error);
        return NULL;
    }
    expression->node_count = expression->value_count = expression->predicates = 0;
    expression->text_size = 0;
    Parser parser = {text, content, expression, token_read(text), 0, error};
    if (read_or(&parser) &&
        (parser.token.kind == TOKEN_END ||
         refuse(&parser, parser.token, "AND or OR should follow, or nothing more")))
        return expression;
    free(expression);
    return NULL;
}
