#include "steps.h"

#include <math.h>
#include <string.h>

_Static_assert(sizeof(pwu_steps) <= sizeof(pwu_program), "a program holds its steps");

static void append(pwu_steps *steps, pwu_operation operation, double k0, double k1)
{
    pwu_step *step = &steps->steps[steps->count++];
    *step = (pwu_step){(int32_t)operation, 0, {0}};
    step->k[0] = k0;
    step->k[1] = k1;
}

static void append_function(pwu_steps *steps, int32_t function)
{
    if (function == PWU_FUNCTION_LOG)
        append(steps, PWU_LOG, 0, 0);
    else if (function == PWU_FUNCTION_LN)
        append(steps, PWU_LN, 0, 0);
    else if (function == PWU_FUNCTION_EXP)
        append(steps, PWU_EXP, 0, 0);
    else if (function != PWU_FUNCTION_NONE)
        append(steps, PWU_EXP10, 0, 0);
}

void pwu_steps_from_converter(pwu_steps *steps, const pwu_converter *c)
{
    double offset = c->offset == 0.0 ? PWU_NO_OFFSET : c->offset;
    steps->count = 0;
    if (pwu_is_linear(c)) {
        append(steps, PWU_AFFINE, c->scale, offset);
        return;
    }
    /* An offset may cancel the first digits of a logarithm, and so magnify its error.
     */
    if (c->before == PWU_FUNCTION_LOG && c->offset != 0.0)
        append(steps, PWU_FINE_LOG, 0, 0);
    else
        append_function(steps, c->before);
    if (c->scale != 1.0 || c->offset != 0.0)
        append(steps, PWU_AFFINE, c->scale, offset);
    if (c->power != 1.0)
        append(steps, PWU_POWER, c->power, 0);
    append_function(steps, c->after);
}

void pwu_steps_to_program(const pwu_steps *steps, pwu_program *program)
{
    memset(program, 0, sizeof *program);
    memcpy(program, steps,
           offsetof(pwu_steps, steps) + steps->count * sizeof(pwu_step));
}

void pwu_steps_from_program(pwu_steps *steps, const pwu_program *program)
{
    memcpy(steps, program, sizeof *steps);
    bool is_sound = steps->count >= 1 && steps->count <= PWU_MAX_STEPS;
    for (size_t i = 0; is_sound && i < steps->count; i++) {
        const pwu_step *step = &steps->steps[i];
        is_sound = step->operation >= 0 && step->operation < PWU_OPERATIONS &&
                   !pwu_takes_operand(step);
    }
    if (!is_sound) {
        steps->count = 0;
        append(steps, PWU_AFFINE, NAN, PWU_NO_OFFSET);
    }
}
