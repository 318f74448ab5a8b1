/* The words of a specification: units, prefixes, aliases and functions. */
#ifndef PWU_VOCABULARY_H
#define PWU_VOCABULARY_H

#include <stdbool.h>

#include "scale.h"
#include "spec.h"

#define PWU_BASE_DIMENSIONS (PWU_CRAB + 1)

/* Names are padded with NULs to this size, and compared as two integers. */
#define PWU_NAME_SIZE 16

/* How a dialect takes a unit: bits for the forms that it accepts. */
enum { PWU_BARE = 1, PWU_SUBMULTIPLES = 2, PWU_MULTIPLES = 4 };

/* In base units: numerator / denominator * 10**decade * pi**pi_power. */
typedef struct {
    double numerator, denominator; /* integers below 2**53 */
    int8_t decade, pi_power;
} pwu_size;

typedef struct {
    char name[PWU_NAME_SIZE];
    uint8_t fits_forms, wcslib_forms;
    pwu_size size;
    struct {
        uint8_t dimension;
        int8_t exponent; /* 0 ends the list */
    } dimensions[4];
} pwu_unit_row;

typedef struct {
    char name[PWU_NAME_SIZE];
    const char *standard;
    bool takes_prefixes;
} pwu_alias_row;

typedef struct {
    const char *name;
    pwu_function function; /* NONE for those that are only ever opaque, and sqrt */
    bool in_fits;
} pwu_function_row;

/* A word that names a unit. Its standard spelling is the first prefix_length
 * letters of the word, followed by stem. */
typedef struct {
    const pwu_unit_row *unit;
    const pwu_size *size; /* by the constants that the flags chose */
    int decade;           /* of the prefix */
    size_t prefix_length;
    const char *stem;
} pwu_word;

/* Gives PWU_OK, PWU_UNSAFE_TRANSLATION or, for an unknown word,
 * PWU_BAD_INITIAL_SYMBOL. */
pwu_status pwu_find_word(const char *text, size_t length, unsigned flags,
                         pwu_word *word);

/* NULL if the word is no function in this dialect. */
const pwu_function_row *pwu_find_function(const char *text, size_t length,
                                          unsigned flags);
bool pwu_is_square_root(const pwu_function_row *function);

pwu_scale pwu_word_scale(const pwu_word *word);

/* The names of all units, then of all aliases; NULL past the end. */
const char *pwu_vocabulary_name(size_t index);

#endif
