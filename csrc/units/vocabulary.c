#include "vocabulary.h"

#include <string.h>

#include "vocabulary_tables.h"

/* A name as two integers that sort as the name does. */
typedef struct {
    uint64_t head, tail;
} name_key;

static inline uint64_t load_big_endian(const char *text)
{
    const unsigned char *b = (const unsigned char *)text;
    return (uint64_t)b[0] << 56 | (uint64_t)b[1] << 48 | (uint64_t)b[2] << 40 |
           (uint64_t)b[3] << 32 | (uint64_t)b[4] << 24 | (uint64_t)b[5] << 16 |
           (uint64_t)b[6] << 8 | (uint64_t)b[7];
}

static inline name_key make_key(const char *text, size_t length)
{
    name_key key = {0, 0};
    for (size_t i = 0; i < length && i < 8; i++)
        key.head |= (uint64_t)(unsigned char)text[i] << (56 - 8 * i);
    for (size_t i = 8; i < length; i++)
        key.tail |= (uint64_t)(unsigned char)text[i] << (120 - 8 * i);
    return key;
}

static inline name_key without_first_letter(name_key key)
{
    return (name_key){key.head << 8 | key.tail >> 56, key.tail << 8};
}

#define SEARCH_STEP ((size_t)8)

/* Finds a name in a sorted table of at least SEARCH_STEP rows that start with one. */
PWU_INLINE const void *search(const void *table, size_t count, size_t row_size,
                              name_key key)
{
    /* Two rounds of counting beat a binary search, whose loads wait for each other. */
    const char *rows = table;
    size_t last = 0;
    for (size_t i = SEARCH_STEP; i < count; i += SEARCH_STEP)
        last += SEARCH_STEP * (load_big_endian(rows + i * row_size) <= key.head);
    size_t group = last + SEARCH_STEP <= count ? last : count - SEARCH_STEP;
    last = group;
    for (size_t i = 1; i < SEARCH_STEP; i++)
        last += load_big_endian(rows + (group + i) * row_size) <= key.head;

    const char *row = rows + last * row_size;
    for (; load_big_endian(row) == key.head; row -= row_size) {
        if (load_big_endian(row + 8) == key.tail)
            return row;
        if (row == table)
            break;
    }
    return NULL;
}

static const pwu_unit_row *find_unit(name_key key)
{
    return search(UNITS, PWU_COUNT_OF(UNITS), sizeof UNITS[0], key);
}

static const pwu_alias_row *find_alias(name_key key)
{
    return search(ALIASES, PWU_COUNT_OF(ALIASES), sizeof ALIASES[0], key);
}

static const pwu_size *find_size(const pwu_unit_row *unit, unsigned flags)
{
    for (size_t i = 0; flags & PWU_CODATA2022 && i < PWU_COUNT_OF(MODERN_SIZES); i++)
        if (memcmp(MODERN_SIZES[i].name, unit->name, PWU_NAME_SIZE) == 0)
            return &MODERN_SIZES[i].size;
    return &unit->size;
}

static bool has_aliases(unsigned flags)
{
    return !(flags & (PWU_DIALECT_FITS | PWU_EXTENDED));
}

static bool accepts(const pwu_unit_row *unit, int decade, unsigned flags)
{
    if (unit == NULL)
        return false;
    unsigned forms = flags & PWU_DIALECT_FITS ? unit->fits_forms : unit->wcslib_forms;
    if (flags & PWU_EXTENDED)
        forms |= unit->fits_forms;
    return forms & (decade == 0  ? PWU_BARE
                    : decade > 0 ? PWU_MULTIPLES
                                 : PWU_SUBMULTIPLES);
}

static bool read_stem(name_key stem, int decade, size_t prefix_length, unsigned flags,
                      pwu_word *word)
{
    const pwu_unit_row *unit = find_unit(stem);
    if (unit == NULL && decade != 0 && has_aliases(flags)) {
        const pwu_alias_row *alias = find_alias(stem);
        if (alias != NULL && alias->takes_prefixes)
            unit = find_unit(make_key(alias->standard, strlen(alias->standard)));
    }
    if (!accepts(unit, decade, flags))
        return false;
    *word = (pwu_word){unit, find_size(unit, flags), decade, prefix_length, unit->name};
    return true;
}

static bool read_prefixed(name_key key, unsigned flags, pwu_word *word)
{
    unsigned first = (unsigned)(key.head >> 56);
    int decade = first < PWU_COUNT_OF(PREFIX_DECADES) ? PREFIX_DECADES[first] : 0;
    name_key stem = without_first_letter(key);
    if (decade != 0 && read_stem(stem, decade, 1, flags, word))
        return true;
    return first == 'd' && stem.head >> 56 == 'a' &&
           read_stem(without_first_letter(stem), 1, 2, flags, word);
}

static pwu_status read_translation(const char *standard, unsigned flags, pwu_word *word)
{
    name_key key = make_key(standard, strlen(standard));
    if (!read_stem(key, 0, 0, flags, word) && !read_prefixed(key, flags, word))
        return PWU_INTERNAL_ERROR;
    word->prefix_length = 0;
    word->stem = standard;
    return PWU_OK;
}

pwu_status pwu_find_word(const char *text, size_t length, unsigned flags,
                         pwu_word *word)
{
    if (length == 0 || length >= PWU_NAME_SIZE)
        return PWU_BAD_INITIAL_SYMBOL;
    bool translates = has_aliases(flags);

    if (length == 1 && (*text == 'S' || *text == 'H' || *text == 'D')) {
        unsigned permission = *text == 'S'   ? PWU_TRANSLATE_S
                              : *text == 'H' ? PWU_TRANSLATE_H
                                             : PWU_TRANSLATE_D;
        if (flags & permission)
            return read_translation(*text == 'S'   ? "s"
                                    : *text == 'H' ? "h"
                                                   : "d",
                                    flags, word);
        if (translates)
            return PWU_UNSAFE_TRANSLATION;
    }

    /* A whole name beats a prefix: Pa is no peta-year. So does an alias, but only YR
     * could be both, and prefixes are the more common. */
    name_key key = make_key(text, length);
    if (read_stem(key, 0, 0, flags, word))
        return PWU_OK;
    bool prefixed = read_prefixed(key, flags, word);
    const pwu_alias_row *alias =
        translates && (!prefixed || *text == 'Y') ? find_alias(key) : NULL;
    if (alias != NULL)
        return read_translation(alias->standard, flags, word);
    return prefixed ? PWU_OK : PWU_BAD_INITIAL_SYMBOL;
}

const pwu_function_row *pwu_find_function(const char *text, size_t length,
                                          unsigned flags)
{
    for (size_t i = 0; i < PWU_COUNT_OF(FUNCTIONS); i++) {
        const pwu_function_row *row = &FUNCTIONS[i];
        if (strlen(row->name) == length && memcmp(row->name, text, length) == 0)
            return row->in_fits || !(flags & PWU_DIALECT_FITS) ? row : NULL;
    }
    return NULL;
}

bool pwu_is_square_root(const pwu_function_row *function)
{
    return function == &FUNCTIONS[0];
}

pwu_scale pwu_word_scale(const pwu_word *word)
{
    const pwu_size *size = word->size;
    pwu_dd numerator = pwu_dd_from(size->numerator);
    pwu_dd denominator = pwu_dd_from(size->denominator);
    if (size->pi_power > 0)
        numerator = pwu_dd_multiply(numerator, PWU_DD_PI);
    if (size->pi_power < 0)
        denominator = pwu_dd_multiply(denominator, PWU_DD_PI);
    return pwu_scale_from(numerator, denominator, size->decade + word->decade);
}

const char *pwu_vocabulary_name(size_t index)
{
    if (index < PWU_COUNT_OF(UNITS))
        return UNITS[index].name;
    index -= PWU_COUNT_OF(UNITS);
    return index < PWU_COUNT_OF(ALIASES) ? ALIASES[index].name : NULL;
}
