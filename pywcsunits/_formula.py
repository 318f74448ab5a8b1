"""Writes a conversion as a formula in x."""

from ._core import UnitConverter


def write_formula(converter: UnitConverter, digits: int = 12) -> str:
    """Return the formula in the form that pywcs prints."""
    text = f"{converter.before}(x)" if converter.before else "x"
    if converter.scale != 1:
        text += f"*{converter.scale:.{digits}g}"
    if converter.offset != 0:
        text += f" + {converter.offset:.{digits}g}"
    text = f"({text})"
    if converter.power != 1:
        text += f" ** {converter.power:.{digits}g}"
    if converter.after:
        text = converter.after + (text if converter.power == 1 else f"({text})")
    return text
