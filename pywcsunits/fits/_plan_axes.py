"""Plans another unit for a coordinate axis, so that no pixel moves."""

import re
from collections.abc import Container, Mapping
from typing import Any

from .._core import UnitConverter
from .._errors import UnitError
from .._header_unit import header_unit
from .._messages import quoted
from .._verdict import reason_of
from ..wcs import LinearWCS
from ..wcs._axis_types import (
    MissingUnitError,
    axis_converter,
    is_celestial,
    is_iraf_logarithmic,
)
from ..wcs._keywords import Keyword, parse_keyword
from ..wcs._matrix import rotated_pair
from ._header import FitsError, Header
from ._plan import Plan
from ._plan_values import describe

AxisName = tuple[int, str]  # the 3 and the A of CUNIT3A; "" for the primary description


def parse_axis_name(name: int | str) -> AxisName:
    match = re.fullmatch(r"([1-9]\d?)([A-Z]?)", str(name).upper(), re.ASCII)
    if match is None:
        raise ValueError(
            f"an axis is named as in its keywords, such as 3 or 3A, not {name!r}"
        )
    return int(match[1]), match[2]


def plan_axes(
    plan: Plan,
    primary: Header,
    units: Mapping[AxisName, str],
    options: Mapping[str, Any],
) -> set[AxisName]:
    """Return the axes that this HDU has, and that conform."""
    header = plan.header
    keywords = _keywords(header)
    _check_not_inherited(plan, primary, units)
    converters = {}
    for (axis, key), want in units.items():
        if any((k.axis, k.key.strip()) == (axis, key) for k in keywords.values()):
            try:
                converters[axis, key] = _converter(plan, axis, key, want, options)
            except (UnitError, MissingUnitError) as error:
                plan.remark(f"skipped axis {axis}{key}: {reason_of(error)}")
            except ValueError as error:
                raise FitsError(f"axis {axis}{key}: {error}") from None

    scales = {axis - 1: c.scale for (axis, key), c in converters.items() if not key}
    _uncouple_rotation(plan, keywords, scales)
    for (axis, key), converter in converters.items():
        _declare_axes(plan, keywords, axis, key)
        own = {
            name: k
            for name, k in keywords.items()
            if (k.axis, k.key.strip()) == (axis, key)
        }
        _rescale_axis(plan, f"{axis}{key}", own, converter)
    return set(converters)


def _converter(
    plan: Plan, axis: int, key: str, want: str, options: Mapping[str, Any]
) -> UnitConverter:
    ctype, cunit = (
        plan.header.text(f"{name}{axis}{key}") for name in ("CTYPE", "CUNIT")
    )
    converter = axis_converter(ctype, cunit, want, options)
    if is_celestial(ctype) and header_unit(converter) != "deg":
        raise ValueError(f"{quoted(ctype)} is celestial, and FITS requires deg for it")
    if f"CQDIS{axis}{key}" in plan.header and converter.scale != 1:
        raise ValueError("its distortion would keep the old unit")
    if (converter.scale, converter.offset) != (1, 0):
        _check_rescalable(plan.header, axis, key, cunit)
    return converter


def _keywords(header: Header) -> dict[str, Keyword]:
    return {
        name: k for name in header if (k := parse_keyword(name)) and k.form == "image"
    }


def _check_rescalable(header: Header, axis: int, key: str, cunit: str) -> None:
    """Refuse headers whose meaning readers disagree on: we could keep only one true."""
    own = {name: k for name, k in _keywords(header).items() if k.key.strip() == key}
    names = {k.name for k in own.values()}
    if {"PC", "CD"} <= names:
        raise ValueError("the header mixes PC and CD")
    row = [name for name, k in own.items() if (k.name, k.axis) == ("CD", axis)]
    if "CD" in names and not any(header.number(name, 0) for name in row):
        raise ValueError("the CD matrix has no row for it")
    is_dispersion = not key and axis == header.get("DISPAXIS", 1)
    if is_dispersion and is_iraf_logarithmic(header.get("DC-FLAG"), cunit or "none"):
        raise ValueError("DC-FLAG says that its CRVAL is a logarithm")
    if not key and "units=" in header.text(f"WAT{axis}_001"):
        raise ValueError(f"WAT{axis}_001 would keep the old unit")


def _check_not_inherited(
    plan: Plan, primary: Header, axes: Container[AxisName]
) -> None:
    if plan.hdu.has_image and plan.header.get("INHERIT") is True:
        for name, k in _keywords(primary).items():
            if (k.axis, k.key.strip()) in axes and name not in plan.header:
                raise FitsError(f"it inherits {name}, so its axis cannot be rescaled")


def _declare_axes(
    plan: Plan, keywords: Mapping[str, Keyword], axis: int, key: str
) -> None:
    """Add WCSAXES if the keywords that we write would lie beyond NAXIS without it."""
    header = plan.header
    writes_new = any(f"{name}{axis}{key}" not in header for name in ("CUNIT", "CDELT"))
    if writes_new and axis > len(plan.hdu.shape) and f"WCSAXES{key}" not in header:
        naxes = max(k.axis for k in keywords.values() if k.key.strip() == key)
        first = next(index for index, name in enumerate(header) if name in keywords)
        header.insert(first, f"WCSAXES{key}", naxes)


def _uncouple_rotation(
    plan: Plan, keywords: Mapping[str, Keyword], scales: Mapping[int, float]
) -> None:
    """Replace CROTA by PC if its two CDELTs will change by different factors."""
    header = plan.header
    primary = {name: k for name, k in keywords.items() if k.key == " "}
    rotates = any(
        k.name == "CROTA" and header.number(name, 0) for name, k in primary.items()
    )
    if not (scales and rotates) or any(
        k.name in ("PC", "CD") for k in primary.values()
    ):
        return
    naxes = max(k.axis for k in primary.values())
    ctype = [header.text(f"CTYPE{axis + 1}") for axis in range(max(naxes, 2))]
    x, y = rotated_pair(ctype)
    if scales.get(x, 1) == scales.get(y, 1):
        return
    if not is_celestial(ctype[x]):
        raise FitsError(
            f"CROTA couples the axes {x + 1} and {y + 1}, and readers disagree "
            "on whether it applies to them: rescale both by the same factor"
        )
    try:
        matrix = LinearWCS.from_header(header).pc
    except ValueError as error:
        raise FitsError(str(error)) from None
    assert matrix is not None
    header.remove(r"CROTA\d+")
    for i in (x, y):
        for j in (x, y):
            header.set(f"PC{i + 1}_{j + 1}", matrix[i][j])
    plan.record("replaced CROTA by PC")


def _rescale_axis(
    plan: Plan, suffix: str, own: Mapping[str, Keyword], converter: UnitConverter
) -> None:
    header, unit = plan.header, header_unit(converter)
    have = header.text(f"CUNIT{suffix}") or converter.have
    if (converter.scale, converter.offset) != (1, 0):
        names = {name: keyword.name for name, keyword in own.items()}
        if "CD" not in names.values():
            names[f"CDELT{suffix}"] = "CDELT"
        if converter.offset:
            names[f"CRVAL{suffix}"] = "CRVAL"
        for name, kind in names.items():
            if kind == "CRVAL":
                header.set(
                    name,
                    header.number(name, 0) * converter.scale + converter.offset,
                    unit,
                )
            elif kind in ("CDELT", "CD"):
                header.set(name, header.number(name, 1) * converter.scale, unit)
            elif kind in ("CRDER", "CSYER") and not isinstance(
                header.get(name, ""), str
            ):
                header.set(name, header.number(name, 0) * abs(converter.scale), unit)
    header.set(f"CUNIT{suffix}", unit, unit)
    plan.record(f"converted axis {suffix} {describe(have, unit, converter)}")
