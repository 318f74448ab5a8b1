"""A conversion as a formula in x."""

from .._binding.core import UnitConverter


def is_linear(converter: UnitConverter) -> bool:
    return converter.power == 1 and not (converter.before or converter.after)


def write_formula(converter: UnitConverter, exact: bool = False) -> str:
    terms = converter.scale, converter.offset, converter.power
    return write_terms(*terms, converter.before, converter.after, exact)


def write_terms(
    scale: float,
    offset: float,
    power: float,
    before: str | None,
    after: str | None,
    exact: bool,
) -> str:
    """Return the formula as pywcs prints it: with 12 digits, unless `exact`."""

    def number(value: float) -> str:
        return repr(value).removesuffix(".0") if exact else f"{value:.12g}"

    text = f"{before}(x)" if before else "x"
    if scale != 1:
        text += f"*{number(scale)}"
    if offset != 0:
        text += f" + {number(offset)}"
    text = f"({text})"
    if power != 1:
        text += f" ** {number(power)}"
    if after:
        text = after + (text if power == 1 else f"({text})")
    return text
