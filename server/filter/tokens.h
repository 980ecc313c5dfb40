/* The words and signs of an expression in the text form of OGC CQL2. */
#ifndef SERVER_FILTER_TOKENS_H
#define SERVER_FILTER_TOKENS_H

#include "server/read/base/cell.h"

typedef enum {
    TOKEN_END,
    TOKEN_WORD,   /* a keyword, or the name of an attribute */
    TOKEN_QUOTED, /* a name in double quotes */
    TOKEN_STRING, /* a text in single quotes */
    TOKEN_NUMBER,
    TOKEN_SIGN, /* a bracket, a comma or a comparison */
    TOKEN_UNCLOSED,
    TOKEN_STRAY, /* a character that has no meaning */
} TokenKind;

typedef struct {
    TokenKind kind;
    Cell text; /* as written, with any quotes */
} Token;

/* The first token of a text that a NUL ends. The next starts at the end of its `text`. */
Token token_read(const char *at);

/* Whether it is this keyword, in any letter case, or this sign. */
bool token_is(Token token, const char *word);

/* Writes what it stands for, without its quotes and with a NUL. That takes at most its size plus
 * one. */
void token_unquote(Token token, char *to);

#endif
