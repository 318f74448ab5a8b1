#include "parser.h"

#include <math.h>

#include "lexer.h"

/* What the last token of the innermost group was. */
typedef enum { AT_START, AFTER_MULTIPLIER, AFTER_OPERAND, AFTER_OPERATOR } parser_state;

/* An open parenthesis. */
typedef struct {
    pwu_product product;
    const pwu_function_row *function;
    size_t position, length;
    bool divides; /* whether it follows a slash */
    bool leads;   /* whether no unit comes before it */
} group;

typedef struct {
    pwu_lexer lexer;
    pwu_token token;
    pwu_reading *reading;
    pwu_opaque_table *table;
    parser_state state;
    bool divides; /* whether the next operand follows a slash */
    size_t operator_position;
    bool only_numbers; /* whether every operand so far is a number */
    bool bracketed;
    size_t bracket_position;
    int depth;
    group groups[PWU_MAX_DEPTH];
} parser;

static bool is_strict(const parser *p) { return p->lexer.flags & PWU_DIALECT_FITS; }

static bool is_extended(const parser *p) { return p->lexer.flags & PWU_EXTENDED; }

static pwu_product *innermost(parser *p)
{
    return p->depth == 0 ? &p->reading->product : &p->groups[p->depth - 1].product;
}

static pwu_status fail(parser *p, pwu_status status, const char *reason)
{
    return pwu_fail(p->lexer.error, status, p->token.position, p->token.length, reason);
}

static pwu_status check_exponent(parser *p, bool held)
{
    if (held)
        return PWU_OK;
    return pwu_fail(p->lexer.error, PWU_LIMIT_EXCEEDED, p->token.position,
                    p->lexer.position - p->token.position,
                    "an exponent is too large to hold");
}

static bool is_log_or_exp(const pwu_function_row *function)
{
    return function != NULL && function->function != PWU_FUNCTION_NONE;
}

static pwu_status begin_operand(parser *p)
{
    if (p->state == AFTER_OPERAND && is_strict(p) && !p->token.after_blank)
        return fail(p, PWU_BAD_EXPON_SYMBOL,
                    "a blank or an operator must separate two units");
    p->reading->spanning = NULL;
    p->only_numbers = p->only_numbers && p->token.kind == PWU_TOKEN_NUMBER;
    return PWU_OK;
}

/* Reads the exponent of an operand, and negates it after a slash. */
static pwu_status end_operand(parser *p, pwu_rational *power)
{
    pwu_status status = pwu_lex_expon(&p->lexer, power);
    if (p->divides)
        *power = pwu_rational_negate(*power);
    p->divides = false;
    p->state = AFTER_OPERAND;
    return status;
}

static pwu_status multiply_by_opaque(parser *p, int factor, pwu_rational power)
{
    if (factor < 0)
        return fail(
            p, PWU_LIMIT_EXCEEDED,
            "a conversion holds at most 32 distinct functions and unknown symbols");
    return check_exponent(p, pwu_multiply_by_factor(innermost(p), factor, power));
}

static pwu_status on_operand(parser *p)
{
    pwu_rational power;
    pwu_status status;
    if ((status = begin_operand(p)) || (status = end_operand(p, &power)))
        return status;
    if (p->token.kind == PWU_TOKEN_UNIT)
        return check_exponent(
            p, pwu_multiply_by_word(innermost(p), &p->token.word, power));
    if (p->token.kind == PWU_TOKEN_NUMBER)
        return check_exponent(
            p, pwu_scale_accumulate(&innermost(p)->scale, &p->token.number, power));
    pwu_spec text = {p->lexer.spec.text + p->token.position, p->token.length};
    return multiply_by_opaque(p, pwu_intern_symbol(p->table, text), power);
}

static pwu_status on_multiplier(parser *p)
{
    bool leads_string =
        p->depth == 0 || (p->depth == 1 && is_log_or_exp(p->groups[0].function));
    if (p->state != AT_START || (is_strict(p) && !leads_string))
        return fail(p, PWU_BAD_INITIAL_SYMBOL, "a numeric multiplier must come first");
    p->state = AFTER_MULTIPLIER;
    if (p->token.kind == PWU_TOKEN_ONE)
        return PWU_OK;

    size_t ten_end = p->lexer.position;
    pwu_status status = pwu_lex_expon(&p->lexer, &innermost(p)->scale.decade);
    /* pywcs takes "10*m" and "10/s", but not "10 m". */
    if (status == PWU_OK && p->lexer.position == ten_end &&
        (is_strict(p) || pwu_lexer_sees_word(&p->lexer)))
        return fail(p, PWU_BAD_EXPON_SYMBOL, "10 needs an exponent, as in 10**1");
    if (status == PWU_OK && is_strict(p) && innermost(p)->scale.decade.denominator != 1)
        return fail(p, PWU_BAD_MULTIPLIER, "Paper I allows only whole powers of ten");
    return status;
}

static pwu_status on_operator(parser *p)
{
    if (p->state == AFTER_OPERATOR)
        return fail(p, PWU_CONSECUTIVE_OPERATORS,
                    "a unit must stand between the operators");
    if (p->state == AT_START && p->token.kind != PWU_TOKEN_DIVIDE)
        return fail(p, PWU_DANGLING_OPERATOR, "a unit must come before the operator");
    if (p->token.kind == PWU_TOKEN_POWER)
        return fail(p, PWU_CONSECUTIVE_OPERATORS,
                    "a second exponent needs parentheses, as in (m2)**3");
    p->state = AFTER_OPERATOR;
    p->divides = p->token.kind == PWU_TOKEN_DIVIDE;
    p->operator_position = p->token.position;
    return PWU_OK;
}

static pwu_status check_no_pending_operator(parser *p)
{
    if (p->state != AFTER_OPERATOR)
        return PWU_OK;
    return pwu_fail(p->lexer.error, PWU_DANGLING_OPERATOR, p->operator_position, 1,
                    "a unit must follow the operator");
}

static pwu_status on_open(parser *p)
{
    bool leads = p->depth == 0 && !p->divides &&
                 (is_extended(p) ? p->only_numbers : p->state == AT_START);
    pwu_status status = begin_operand(p);
    if (status)
        return status;
    if (is_log_or_exp(p->token.function) && !leads && !is_extended(p))
        return fail(p, PWU_FUNCTION_CONTEXT,
                    "log, ln and exp may only start a specification");
    if (p->depth == PWU_MAX_DEPTH)
        return fail(p, PWU_LIMIT_EXCEEDED, "parentheses nest at most 32 deep");

    group *opened = &p->groups[p->depth++];
    pwu_product_clear(&opened->product);
    opened->function = p->token.function;
    opened->position = p->token.position;
    opened->length = p->token.length;
    opened->divides = p->divides;
    opened->leads = leads;
    p->divides = false;
    p->state = AT_START;
    return PWU_OK;
}

static pwu_status apply_function(parser *p, const group *closed, pwu_rational power)
{
    size_t end = p->token.position + 1;
    pwu_spec text = {p->lexer.spec.text + closed->position, end - closed->position};
    int factor =
        pwu_intern_function(p->table, closed->function, &closed->product, text);

    /* It spans the specification unless it has an exponent, or an operand follows. */
    if (factor >= 0 && is_log_or_exp(closed->function) && closed->leads &&
        p->lexer.position == end)
        p->reading->spanning = &p->table->entries[factor - PWU_BASE_DIMENSIONS];
    return multiply_by_opaque(p, factor, power);
}

static pwu_status on_close(parser *p)
{
    if (p->depth == 0)
        return fail(p, PWU_UNBALANCED_PARENTHESIS, "this parenthesis closes nothing");
    if (p->state == AT_START && is_strict(p))
        return fail(p, PWU_BAD_INITIAL_SYMBOL, "the parentheses are empty");

    const group *closed = &p->groups[--p->depth];
    pwu_rational power;
    pwu_status status = check_no_pending_operator(p);
    p->divides = closed->divides;
    if (status || (status = end_operand(p, &power)))
        return status;

    bool root = pwu_is_square_root(closed->function);
    if (closed->function != NULL && !root)
        return apply_function(p, closed, power);
    return check_exponent(
        p, (!root || pwu_rational_multiply(power, (pwu_rational){1, 2}, &power)) &&
               pwu_multiply_by_product(innermost(p), &closed->product, power));
}

static pwu_status on_open_bracket(parser *p)
{
    if (is_strict(p))
        return fail(p, PWU_BAD_INITIAL_SYMBOL,
                    "brackets are no part of a Paper I unit string");
    if (p->bracketed || p->depth > 0 || p->state != AT_START)
        return fail(p, PWU_UNBALANCED_BRACKET,
                    "brackets may only enclose the whole specification");
    p->bracketed = true;
    p->bracket_position = p->token.position;
    return PWU_OK;
}

/* The end of the text, or the closing bracket, after which text is ignored. */
static pwu_status on_end(parser *p)
{
    if (p->token.kind == PWU_TOKEN_CLOSE_BRACKET && !p->bracketed)
        return fail(p, PWU_UNBALANCED_BRACKET, "this bracket closes nothing");
    if (p->token.kind == PWU_TOKEN_END && p->bracketed)
        return pwu_fail(p->lexer.error, PWU_UNBALANCED_BRACKET, p->bracket_position, 1,
                        "this bracket is never closed");
    if (p->depth > 0) {
        const group *open = &p->groups[p->depth - 1];
        return pwu_fail(p->lexer.error, PWU_UNBALANCED_PARENTHESIS,
                        open->position + open->length - 1, 1,
                        "this parenthesis is never closed");
    }
    if (p->reading->negative && p->reading->spanning == NULL)
        return pwu_fail(p->lexer.error, PWU_BAD_MULTIPLIER, 0, 1,
                        "only a log, ln or exp may have a negative factor");
    return check_no_pending_operator(p);
}

pwu_status pwu_read(pwu_reading *reading, pwu_opaque_table *table, pwu_spec spec,
                    unsigned flags, pwu_error *error)
{
    pwu_status status = pwu_spec_check(spec, flags, error);
    if (status)
        return status;
    spec.length = pwu_trimmed_length(spec, flags);
    pwu_product_clear(&reading->product);
    reading->spanning = NULL;
    reading->negative = false;

    parser p; /* an initializer would spend its time clearing the groups */
    p.lexer = (pwu_lexer){spec, 0, flags, error};
    p.reading = reading;
    p.table = table;
    p.state = AT_START;
    p.divides = p.bracketed = false;
    p.operator_position = p.bracket_position = 0;
    p.only_numbers = true;
    p.depth = 0;

    while (!status && !(status = pwu_lex_initial(&p.lexer, &p.token))) {
        switch (p.token.kind) {
        case PWU_TOKEN_UNIT:
        case PWU_TOKEN_NUMBER:
        case PWU_TOKEN_SYMBOL: status = on_operand(&p); break;
        case PWU_TOKEN_MINUS: reading->negative = true; break;
        case PWU_TOKEN_TEN:
        case PWU_TOKEN_ONE: status = on_multiplier(&p); break;
        case PWU_TOKEN_MULTIPLY:
        case PWU_TOKEN_DIVIDE:
        case PWU_TOKEN_POWER: status = on_operator(&p); break;
        case PWU_TOKEN_OPEN: status = on_open(&p); break;
        case PWU_TOKEN_CLOSE: status = on_close(&p); break;
        case PWU_TOKEN_OPEN_BRACKET: status = on_open_bracket(&p); break;
        case PWU_TOKEN_CLOSE_BRACKET:
        case PWU_TOKEN_END: return on_end(&p);
        }
    }
    return status;
}

void pwu_reading_simplify(pwu_reading *reading)
{
    if (reading->spanning != NULL &&
        (reading->negative || pwu_scale_ln(&reading->product.scale).high != 0.0))
        reading->spanning = NULL;
}

pwu_status pwu_parse_spec(pwu_unit *unit, pwu_reading *reading, pwu_opaque_table *table,
                          pwu_spec spec, unsigned flags, pwu_error *error)
{
    *unit = (pwu_unit){.scale = NAN};
    for (int i = 0; i < PWU_MAX_DIMENSIONS; i++)
        unit->exponents[i] = pwu_integer(0);

    table->count = 0;
    pwu_status status = pwu_read(reading, table, spec, flags, error);
    if (status)
        return status;
    pwu_reading_simplify(reading);
    const pwu_product *argument = pwu_reading_argument(reading);
    if (!pwu_scale_round(&argument->scale, &unit->scale))
        return pwu_fail(error, PWU_BAD_MULTIPLIER, 0, 0,
                        "the scale is beyond the range of float64");

    unit->scale = reading->negative ? -unit->scale : unit->scale;
    unit->function = (int32_t)pwu_reading_function(reading);
    for (uint64_t rest = argument->present; rest != 0; rest &= rest - 1) {
        int factor = pwu_first_factor(rest);
        if (factor < PWU_BASE_DIMENSIONS)
            unit->exponents[factor] = argument->exponents[factor];
        else
            unit->opaque++;
    }
    return PWU_OK;
}

pwu_status pwu_parse(pwu_unit *unit, const char *spec, unsigned flags, pwu_error *error)
{
    pwu_reading reading;
    pwu_opaque_table table;
    pwu_error ignored;
    return pwu_parse_spec(unit, &reading, &table, pwu_spec_from_string(spec), flags,
                          error ? error : &ignored);
}
