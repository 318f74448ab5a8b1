"""Finds the unit of stored values, and the conversion from it."""

from collections.abc import Mapping
from typing import Any

from .._core import UnitConverter
from .._options import Options
from .._reading.candidates import check_aliases
from ._file import Hdu
from ._header import FitsError, Header


def header_options(caller: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return checked options for UnitConverter, with the lenient dialect as default."""
    keywords = {"dialect": "lenient", **options}
    check_aliases(Options.from_keywords(caller, keywords))
    return keywords


def image_unit(hdu: Hdu, primary: Header) -> str:
    inherits = "BUNIT" not in hdu.header and hdu.header.get("INHERIT") is True
    return (primary if inherits else hdu.header).text("BUNIT")


def converter_from(
    keyword: str, have: str, want: str, options: Mapping[str, Any]
) -> UnitConverter:
    if not have:
        raise FitsError(f"there is no {keyword}")
    return UnitConverter(have, want, **options)
