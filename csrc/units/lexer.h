/* Splits a specification into tokens. As in a flex scanner, the context decides
 * what the next bytes mean: "-3" and "(2)" are exponents in the EXPON context,
 * which follows each operand, and nowhere else. */
#ifndef PWU_LEXER_H
#define PWU_LEXER_H

#include "spec.h"
#include "vocabulary.h"

typedef enum {
    PWU_TOKEN_UNIT,
    PWU_TOKEN_TEN,  /* the 10 of a numeric multiplier */
    PWU_TOKEN_ONE,  /* the 1 of 1/m */
    PWU_TOKEN_OPEN, /* "(", or a function name and its "(" */
    PWU_TOKEN_CLOSE,
    PWU_TOKEN_OPEN_BRACKET,
    PWU_TOKEN_CLOSE_BRACKET,
    PWU_TOKEN_MULTIPLY,
    PWU_TOKEN_DIVIDE,
    PWU_TOKEN_POWER, /* a "**" or "^" that has nothing to raise */
    PWU_TOKEN_END,
    /* With PWU_EXTENDED only: */
    PWU_TOKEN_NUMBER,
    PWU_TOKEN_SYMBOL,
    PWU_TOKEN_MINUS
} pwu_token_kind;

typedef struct {
    pwu_token_kind kind;
    size_t position, length;
    bool after_blank;
    pwu_word word;                    /* of a UNIT */
    pwu_scale number;                 /* of a NUMBER */
    const pwu_function_row *function; /* of an OPEN; NULL for a plain group */
} pwu_token;

typedef struct {
    pwu_spec spec;
    size_t position;
    unsigned flags;
    pwu_error *error;
} pwu_lexer;

/* The INITIAL context: reads the next token. */
pwu_status pwu_lex_initial(pwu_lexer *lexer, pwu_token *token);

/* The EXPON context: reads the exponent of the operand just read. Without one,
 * gives 1 and does not advance. */
pwu_status pwu_lex_expon(pwu_lexer *lexer, pwu_rational *exponent);

/* Whether the next token is a word. */
bool pwu_lexer_sees_word(const pwu_lexer *lexer);

/* Whether the "(" at position opens an exponent rather than a group. */
bool pwu_opens_exponent(pwu_spec spec, size_t position);

/* The length without the line ends and blanks that trail a line of a file. */
size_t pwu_trimmed_length(pwu_spec spec, unsigned flags);

#endif
