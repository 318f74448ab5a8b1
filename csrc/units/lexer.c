#include "lexer.h"

#define END (-1)

static inline int at(pwu_spec spec, size_t position)
{
    return position < spec.length ? (unsigned char)spec.text[position] : END;
}

static inline size_t skip_blanks(pwu_spec spec, size_t position)
{
    while (at(spec, position) == ' ')
        position++;
    return position;
}

static inline size_t skip_digits(pwu_spec spec, size_t position)
{
    while (pwu_is_digit(at(spec, position)))
        position++;
    return position;
}

static bool append_digits(pwu_spec spec, size_t start, size_t end, int64_t *value)
{
    for (size_t i = start; i < end; i++)
        if (!pwu_checked_multiply(*value, 10, value) ||
            !pwu_checked_add(*value, spec.text[i] - '0', value))
            return false;
    return true;
}

/* Skips a sign and the blanks around it. */
static inline size_t skip_sign(pwu_spec spec, size_t position, bool *negative)
{
    position = skip_blanks(spec, position);
    *negative = at(spec, position) == '-';
    return *negative || at(spec, position) == '+' ? skip_blanks(spec, position + 1)
                                                  : position;
}

/* Returns the end of a "**" or "^" at position, else position. */
static inline size_t skip_power_operator(pwu_spec spec, size_t position)
{
    if (at(spec, position) == '^')
        return position + 1;
    if (at(spec, position) != '*')
        return position;
    size_t second = skip_blanks(spec, position + 1);
    return at(spec, second) == '*' ? second + 1 : position;
}

static bool is_strict(const pwu_lexer *lexer)
{
    return lexer->flags & PWU_DIALECT_FITS;
}

static bool is_extended(const pwu_lexer *lexer) { return lexer->flags & PWU_EXTENDED; }

size_t pwu_trimmed_length(pwu_spec spec, unsigned flags)
{
    size_t length = spec.length;
    while (length > 0 &&
           (spec.text[length - 1] == ' ' ||
            (spec.text[length - 1] == '\n' && !(flags & PWU_DIALECT_FITS))))
        length--;
    return length;
}

/* INITIAL context */

/* A longest-match scanner takes the km of "kms" and fails after it, in the EXPON
 * context. Callers of pywcs know that status, so it is kept. */
static pwu_status fail_on_unknown_word(pwu_lexer *lexer, size_t start, size_t length)
{
    pwu_status status = PWU_BAD_INITIAL_SYMBOL;
    pwu_word word;
    for (size_t head = 1; head < length && head < PWU_NAME_SIZE; head++)
        if (pwu_find_word(lexer->spec.text + start, head,
                          lexer->flags | PWU_TRANSLATE_S | PWU_TRANSLATE_H |
                              PWU_TRANSLATE_D,
                          &word) == PWU_OK)
            status = PWU_BAD_EXPON_SYMBOL;
    return pwu_fail(lexer->error, status, start, length, "unknown unit");
}

static pwu_status lex_word(pwu_lexer *lexer, pwu_token *token)
{
    pwu_spec spec = lexer->spec;
    size_t start = token->position, end = start;
    while (pwu_is_letter(at(spec, end)))
        end++;
    size_t length = end - start;

    pwu_status status =
        pwu_find_word(spec.text + start, length, lexer->flags, &token->word);
    if (status == PWU_OK) {
        token->kind = PWU_TOKEN_UNIT;
        token->length = length;
        return PWU_OK;
    }
    if (status == PWU_UNSAFE_TRANSLATION)
        return pwu_fail(lexer->error, status, start, length, "ambiguous unit");

    token->function = pwu_find_function(spec.text + start, length, lexer->flags);
    if (token->function == NULL)
        return fail_on_unknown_word(lexer, start, length);
    size_t open = is_strict(lexer) ? end : skip_blanks(spec, end);
    if (at(spec, open) != '(')
        return pwu_fail(lexer->error, PWU_BAD_INITIAL_SYMBOL, start, length,
                        "a parenthesis must follow the name of a function");
    token->kind = PWU_TOKEN_OPEN;
    token->length = open + 1 - start;
    return PWU_OK;
}

static pwu_status lex_multiplier(pwu_lexer *lexer, pwu_token *token)
{
    pwu_spec spec = lexer->spec;
    size_t start = token->position, end = skip_digits(spec, start);
    bool ten = at(spec, start) == '1' && at(spec, start + 1) == '0';
    token->length = end - start;

    if (ten && token->length == 2) {
        token->kind = PWU_TOKEN_TEN;
        if (!pwu_is_digit(at(spec, skip_blanks(spec, end))))
            return PWU_OK;
    } else if (at(spec, start) == '1' && token->length == 1 && !is_strict(lexer) &&
               at(spec, skip_blanks(spec, end)) == '/') {
        token->kind = PWU_TOKEN_ONE;
        return PWU_OK;
    }
    return pwu_fail(lexer->error, ten ? PWU_BAD_MULTIPLIER : PWU_BAD_INITIAL_SYMBOL,
                    start, token->length,
                    "a number is either an exponent, as in m2 or m(3/2), or a leading "
                    "power of ten, as in 10**3 m");
}

/* digits[e[-]digits], where the binding has moved any decimal point. */
static pwu_status lex_extended_number(pwu_lexer *lexer, pwu_token *token)
{
    pwu_spec spec = lexer->spec;
    size_t start = token->position, end = skip_digits(spec, start);
    int64_t digits = 0, decade = 0;
    bool negative = false, fits = append_digits(spec, start, end, &digits);
    if (at(spec, end) == 'e') {
        size_t first = skip_sign(spec, end + 1, &negative);
        end = skip_digits(spec, first);
        fits = fits && append_digits(spec, first, end, &decade);
    }
    if (!fits || digits == 0)
        return pwu_fail(lexer->error, PWU_BAD_MULTIPLIER, start, end - start,
                        "a factor is zero, or has too many digits");
    token->kind = PWU_TOKEN_NUMBER;
    token->length = end - start;
    token->number = pwu_scale_from(pwu_dd_from_rational(pwu_integer(digits)),
                                   pwu_dd_from(1.0), negative ? -decade : decade);
    return PWU_OK;
}

static pwu_status lex_quoted(pwu_lexer *lexer, pwu_token *token)
{
    size_t end = token->position + 1;
    for (; at(lexer->spec, end) != '\''; end++)
        if (at(lexer->spec, end) == END)
            return pwu_fail(lexer->error, PWU_BAD_INITIAL_SYMBOL, token->position, 1,
                            "this quote is never closed");
    token->kind = PWU_TOKEN_SYMBOL;
    token->length = end + 1 - token->position;
    return PWU_OK;
}

static pwu_status lex_punctuation(pwu_lexer *lexer, pwu_token *token)
{
    size_t start = token->position;
    size_t power_end = skip_power_operator(lexer->spec, start);
    token->length = 1;
    if (is_extended(lexer) && at(lexer->spec, start) == '\'')
        return lex_quoted(lexer, token);
    if (is_extended(lexer) && start == 0 && at(lexer->spec, start) == '-') {
        token->kind = PWU_TOKEN_MINUS;
        return PWU_OK;
    }
    if (power_end > start) {
        token->kind = PWU_TOKEN_POWER;
        token->length = power_end - start;
        return PWU_OK;
    }
    switch (at(lexer->spec, start)) {
    case END:
        token->kind = PWU_TOKEN_END;
        token->length = 0;
        return PWU_OK;
    case '(': token->kind = PWU_TOKEN_OPEN; return PWU_OK;
    case ')': token->kind = PWU_TOKEN_CLOSE; return PWU_OK;
    case '[': token->kind = PWU_TOKEN_OPEN_BRACKET; return PWU_OK;
    case ']': token->kind = PWU_TOKEN_CLOSE_BRACKET; return PWU_OK;
    case '/': token->kind = PWU_TOKEN_DIVIDE; return PWU_OK;
    case '*':
    case '.': token->kind = PWU_TOKEN_MULTIPLY; return PWU_OK;
    default:
        return pwu_fail(lexer->error, PWU_BAD_INITIAL_SYMBOL, start, 1,
                        "unexpected character");
    }
}

pwu_status pwu_lex_initial(pwu_lexer *lexer, pwu_token *token)
{
    token->position = skip_blanks(lexer->spec, lexer->position);
    token->after_blank = token->position > lexer->position;
    token->function = NULL;
    token->length = 0;

    int first = at(lexer->spec, token->position);
    pwu_status status = pwu_is_letter(first)   ? lex_word(lexer, token)
                        : !pwu_is_digit(first) ? lex_punctuation(lexer, token)
                        : is_extended(lexer)   ? lex_extended_number(lexer, token)
                                               : lex_multiplier(lexer, token);
    lexer->position = token->position + token->length;
    return status;
}

bool pwu_lexer_sees_word(const pwu_lexer *lexer)
{
    return pwu_is_letter(at(lexer->spec, skip_blanks(lexer->spec, lexer->position)));
}

/* EXPON context */

/* An exponent as written: [sign] whole [. decimals | / divisor]. */
typedef struct {
    bool negative;
    size_t whole, whole_end, decimals, decimals_end, divisor, divisor_end;
    size_t end;
} exponent_text;

static bool match_integer(pwu_spec spec, size_t position, exponent_text *text)
{
    *text = (exponent_text){0};
    text->whole = skip_sign(spec, position, &text->negative);
    text->end = text->whole_end = skip_digits(spec, text->whole);
    return text->whole_end > text->whole;
}

static bool match_parenthesized(pwu_spec spec, size_t open, exponent_text *text)
{
    bool has_digits = match_integer(spec, open + 1, text);
    size_t next = skip_blanks(spec, text->end);
    if (at(spec, text->end) == '.') {
        text->decimals = text->end + 1;
        text->end = text->decimals_end = skip_digits(spec, text->decimals);
        has_digits = has_digits || text->decimals_end > text->decimals;
    } else if (at(spec, next) == '/') {
        text->divisor = skip_blanks(spec, next + 1);
        text->end = text->divisor_end = skip_digits(spec, text->divisor);
        has_digits = has_digits && text->divisor_end > text->divisor;
    }
    text->end = skip_blanks(spec, text->end) + 1;
    return has_digits && at(spec, text->end - 1) == ')';
}

bool pwu_opens_exponent(pwu_spec spec, size_t position)
{
    exponent_text text;
    return match_parenthesized(spec, position, &text);
}

static pwu_status evaluate(pwu_lexer *lexer, size_t start, exponent_text *text,
                           pwu_rational *exponent)
{
    pwu_spec spec = lexer->spec;
    while (text->decimals_end > text->decimals &&
           spec.text[text->decimals_end - 1] == '0')
        text->decimals_end--;

    int64_t numerator = 0, denominator = text->divisor_end > text->divisor ? 0 : 1;
    bool fits = append_digits(spec, text->whole, text->whole_end, &numerator) &&
                append_digits(spec, text->decimals, text->decimals_end, &numerator) &&
                append_digits(spec, text->divisor, text->divisor_end, &denominator);
    for (size_t i = text->decimals; fits && i < text->decimals_end; i++)
        fits = pwu_checked_multiply(denominator, 10, &denominator);

    if (!fits)
        return pwu_fail(lexer->error, PWU_LIMIT_EXCEEDED, start, text->end - start,
                        "the exponent has too many digits");
    if (denominator == 0)
        return pwu_fail(lexer->error, PWU_BAD_EXPON_SYMBOL, start, text->end - start,
                        "the exponent divides by zero");
    numerator = text->negative ? -numerator : numerator;
    *exponent = denominator == 1 ? pwu_integer(numerator)
                                 : pwu_fraction(numerator, denominator);
    lexer->position = text->end;
    return PWU_OK;
}

static bool is_operator(int c) { return c == '*' || c == '.' || c == '/' || c == '^'; }

static pwu_status fail_without_exponent(pwu_lexer *lexer, size_t power,
                                        size_t power_end)
{
    size_t next = skip_blanks(lexer->spec, power_end);
    if (is_operator(at(lexer->spec, next)) && !pwu_is_digit(at(lexer->spec, next + 1)))
        return pwu_fail(lexer->error, PWU_CONSECUTIVE_OPERATORS, next, 1,
                        "an exponent must stand between the operators");
    return pwu_fail(lexer->error, PWU_DANGLING_OPERATOR, power, power_end - power,
                    "an exponent must follow, such as 2, -1, (1.5) or (3/2)");
}

pwu_status pwu_lex_expon(pwu_lexer *lexer, pwu_rational *exponent)
{
    pwu_spec spec = lexer->spec;
    size_t operand_end = lexer->position;
    size_t start = skip_blanks(spec, operand_end);
    int next = at(spec, start);
    *exponent = pwu_integer(1);
    if (next == END || next == '/' || next == '.' || next == ')' || next == ']' ||
        (pwu_is_letter(next) && start > operand_end))
        return PWU_OK;

    size_t power_end = skip_power_operator(spec, start);
    size_t value = skip_blanks(spec, power_end);
    exponent_text text;
    if (!(at(spec, value) == '(' ? match_parenthesized(spec, value, &text)
                                 : match_integer(spec, value, &text))) {
        if (power_end > start)
            return fail_without_exponent(lexer, start, power_end);
        if (next == '*' || next == '(')
            return PWU_OK;
        return pwu_fail(lexer->error, PWU_BAD_EXPON_SYMBOL, start, 1,
                        pwu_is_letter(next)
                            ? "a blank or an operator must separate two units"
                            : "unexpected character");
    }

    if (at(spec, value) != '(' && at(spec, text.end) == '.' &&
        pwu_is_digit(at(spec, text.end + 1)))
        return pwu_fail(lexer->error, PWU_BAD_EXPON_SYMBOL, value,
                        skip_digits(spec, text.end + 1) - value,
                        "a decimal exponent needs parentheses, as in m(1.5)");
    for (size_t i = operand_end; is_strict(lexer) && i < text.end; i++)
        if (spec.text[i] == ' ')
            return pwu_fail(lexer->error, PWU_BAD_EXPON_SYMBOL, i, 1,
                            "Paper I allows no blank before or inside an exponent");
    return evaluate(lexer, value, &text, exponent);
}
