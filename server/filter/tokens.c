#include "server/filter/tokens.h"

#include "server/read/values/number.h"

static bool starts_word(char c) {
    return is_letter(c) || c == '_' || c == ':' || (unsigned char)c >= 0x80;
}

/* A quote inside is written twice. */
static Token read_quoted(const char *start) {
    const char *at = start + 1;
    while (*at && (at[0] != *start || at[1] == *start))
        at += 1 + (at[0] == *start);
    TokenKind kind = !*at ? TOKEN_UNCLOSED : *start == '"' ? TOKEN_QUOTED : TOKEN_STRING;
    return (Token){kind, {start, (uint32_t)(at - start) + (*at != 0)}};
}

Token token_read(const char *at) {
    at += strspn(at, " \t\r\n");
    const char *end = at;
    double number;
    if (!*at)
        return (Token){TOKEN_END, {at, 0}};
    if (*at == '\'' || *at == '"')
        return read_quoted(at);
    if (starts_word(*at)) {
        while (starts_word(*end) || is_digit(*end) || *end == '.')
            end++;
        return (Token){TOKEN_WORD, {at, (uint32_t)(end - at)}};
    }
    end = number_scan(at, at + strspn(at, "0123456789+-.eE"), &number);
    if (end && end > at)
        return (Token){TOKEN_NUMBER, {at, (uint32_t)(end - at)}};
    if (cell_among((Cell){at, 2}, "<> <= >= !="))
        return (Token){TOKEN_SIGN, {at, 2}};
    return (Token){strchr("(),=<>", *at) ? TOKEN_SIGN : TOKEN_STRAY, {at, 1}};
}

bool token_is(Token token, const char *word) {
    return (token.kind == TOKEN_WORD || token.kind == TOKEN_SIGN) &&
           cell_equal_folded(token.text, cell_of(word));
}

void token_unquote(Token token, char *to) {
    bool quoted = token.kind == TOKEN_QUOTED || token.kind == TOKEN_STRING;
    for (uint32_t i = quoted; i < token.text.size - quoted; i++) {
        *to++ = token.text.text[i];
        i += quoted && token.text.text[i] == token.text.text[0];
    }
    *to = '\0';
}
