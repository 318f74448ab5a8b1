"""A conversion as a formula in x."""

from ._core import UnitConverter


def is_linear(converter: UnitConverter) -> bool:
    return converter.power == 1 and not (converter.before or converter.after)


def write_formula(converter: UnitConverter, exact: bool = False) -> str:
    """Return the formula as pywcs prints it: with 12 digits, unless `exact`."""

    def number(value: float) -> str:
        return repr(value).removesuffix(".0") if exact else f"{value:.12g}"

    text = f"{converter.before}(x)" if converter.before else "x"
    if converter.scale != 1:
        text += f"*{number(converter.scale)}"
    if converter.offset != 0:
        text += f" + {number(converter.offset)}"
    text = f"({text})"
    if converter.power != 1:
        text += f" ** {number(converter.power)}"
    if converter.after:
        text = converter.after + (text if converter.power == 1 else f"({text})")
    return text
