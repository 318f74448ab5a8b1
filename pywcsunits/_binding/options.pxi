# The options of UnitConverter, as flags for the C core.

cdef enum:
    LENIENT_FLAG = 0x20000000  # ours alone: the C core never sees it

TRANSLATE_FLAGS = {
    "s": lib.PWU_TRANSLATE_S, "h": lib.PWU_TRANSLATE_H, "d": lib.PWU_TRANSLATE_D
}
ALL_TRANSLATIONS = sum(TRANSLATE_FLAGS.values())
FITS = lib.PWU_DIALECT_FITS
CODATA2022 = lib.PWU_CODATA2022
NONLINEAR = lib.PWU_NONLINEAR
EXTENDED = lib.PWU_EXTENDED
LENIENT = LENIENT_FLAG

cdef dict DIALECTS = {"wcslib": 0, "fits": FITS, "lenient": LENIENT}
cdef dict CONSTANTS = {"fits": 0, "codata2022": CODATA2022}


cdef unsigned translation_flags(translate_units) except? 0xffff:
    cdef unsigned flags = 0
    if not isinstance(translate_units, (str, bytes)):
        raise TypeError(
            f"translate_units must be a str, not {type(translate_units).__name__}"
        )
    for letter in as_text(translate_units):
        if letter not in "shdSHD":
            raise ValueError(
                f"translate_units takes the letters s, h and d, not {letter!r}"
            )
        flags |= <unsigned>TRANSLATE_FLAGS[letter.lower()]
    return flags


cdef unsigned chosen_flag(str option, value, dict choices) except? 0xffff:
    if not isinstance(value, str) or value not in choices:
        names = ", ".join([f'"{name}"' for name in choices])
        raise ValueError(f"{option} must be one of {names}, not {value!r}")
    return choices[value]


cpdef unsigned option_flags(
    translate_units=None, ctrl=None, dialect="wcslib", constants="fits",
    nonlinear=False
) except? 0xffff:
    cdef unsigned flags = 0
    if ctrl is not None:
        if translate_units is not None:
            raise TypeError("give translate_units or ctrl, not both")
        translate_units = ctrl
    if translate_units is not None:
        flags = translation_flags(translate_units)
    if dialect is not "wcslib":  # the default needs no look-up
        flags |= chosen_flag("dialect", dialect, DIALECTS)
    if constants is not "fits":
        flags |= chosen_flag("constants", constants, CONSTANTS)
    if nonlinear:
        flags |= lib.PWU_NONLINEAR
    return flags


cdef dict checked_aliases(aliases):
    """Return a private copy with str keys and values, or None if there are none."""
    if aliases is None:
        return None
    if not hasattr(aliases, "items"):
        raise TypeError(f"aliases must be a mapping, not {type(aliases).__name__}")
    copy = {as_text(name): as_text(meaning) for name, meaning in aliases.items()}
    for name, meaning in copy.items():
        if name != name.strip() or not name.strip("0123456789 +-*/.^()[]"):
            raise ValueError(f"{name!r} cannot be the name of an alias")
        if max(len(name), len(meaning)) > MAX_LENGTH:
            raise ValueError(f"the alias {name[:40]!r} is too long")
    return copy or None


def read_options(aliases=None, **others):
    """Return the flags and the aliases that keyword arguments ask for."""
    return option_flags(**others), checked_aliases(aliases)


cdef dict keywords_for(unsigned flags, dict aliases):
    """Return the keyword arguments that give these flags."""
    letters = [letter for letter, flag in TRANSLATE_FLAGS.items() if flags & flag]
    keywords = {
        "translate_units": "".join(letters),
        "dialect": "wcslib",
        "aliases": dict(aliases) if aliases else None,
        "constants": "codata2022" if flags & CODATA2022 else "fits",
        "nonlinear": bool(flags & NONLINEAR),
    }
    for name, flag in DIALECTS.items():
        if flags & flag:
            keywords["dialect"] = name
    return keywords
