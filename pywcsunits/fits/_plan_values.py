"""Plans the conversion of an image or a column, and keeps its keywords true."""

import numpy as np

from .._core import UnitConverter
from .._formula import is_linear, write_formula
from .._header_unit import header_unit
from .._messages import quoted
from ..wcs._keywords import parse_keyword
from ._columns import Column
from ._header import FitsError, Header
from ._plan import Plan


def plan_image(plan: Plan, have: str, converter: UnitConverter) -> None:
    header, unit, stored_type = (
        plan.header,
        header_unit(converter),
        plan.hdu.stored_type,
    )
    if _rescale(header, "BSCALE", "BZERO", stored_type, converter, unit):
        plan.image = converter
        header.remove("ZDATASUM")  # it is of the unpacked data, and optional
    _convert_limits(header, "DATAMIN", "DATAMAX", stored_type, converter, unit)
    header.set("BUNIT", unit, unit)
    extent = abs(header.number("BSCALE", 1))
    if stored_type in ("u1", ">i2") and not 1e-37 < extent < 1e33:
        plan.remark("BSCALE is beyond float32, in which some readers scale this image")
    plan.record(f"converted the image {describe(have, unit, converter)}")


def plan_column(
    plan: Plan, column: Column, have: str, converter: UnitConverter
) -> None:
    header, unit, n = plan.header, header_unit(converter), column.number
    if parse_keyword(column.name):
        raise FitsError(
            f"the column {quoted(column.name)} stands for a coordinate keyword, "
            "whose unit is set elsewhere"
        )
    if _rescale(header, f"TSCAL{n}", f"TZERO{n}", column.stored_type, converter, unit):
        plan.columns.append((column, converter))
    for stem in ("TL", "TD"):
        _convert_limits(
            header,
            f"{stem}MIN{n}",
            f"{stem}MAX{n}",
            column.stored_type,
            converter,
            unit,
        )
    if not _is_identity(converter):
        _follow_pixel_list(header, n, converter, unit)
    header.set(f"TUNIT{n}", unit, unit)
    plan.record(
        f"converted the column {quoted(column.name)} {describe(have, unit, converter)}"
    )


def describe(have: str, unit: str, converter: UnitConverter) -> str:
    return (
        f"from {quoted(have)} to {quoted(unit)}: {write_formula(converter, exact=True)}"
    )


def _is_identity(converter: UnitConverter) -> bool:
    return is_linear(converter) and (converter.scale, converter.offset) == (1, 0)


def _rescale(
    header: Header,
    scale_key: str,
    zero_key: str,
    stored_type: str,
    converter: UnitConverter,
    unit: str,
) -> bool:
    """Convert through the scaling keywords, or return True if the bytes must change."""
    if _is_identity(converter):
        return False
    scale, zero = header.number(scale_key, 1), header.number(zero_key, 0)
    if np.dtype(stored_type).kind == "f" and (scale, zero) == (1, 0):
        return True
    if not is_linear(converter):
        raise FitsError(
            f"the conversion is not linear, so {scale_key} cannot express it, "
            "and the stored values would be truncated"
        )
    if stored_type == ">i8" and abs(zero) > 2**53 * abs(scale):
        raise FitsError(
            f"a rescaled {zero_key} would be too coarse for unsigned 64-bit integers"
        )
    if scale * converter.scale == 0:
        raise FitsError(f"{scale_key} would become zero")
    header.set(scale_key, scale * converter.scale, unit)
    if zero or converter.offset:
        header.set(zero_key, zero * converter.scale + converter.offset, unit)
    return False


def _convert_limits(
    header: Header,
    low: str,
    high: str,
    stored_type: str,
    converter: UnitConverter,
    unit: str,
) -> None:
    keys = [key for key in (low, high) if header.holds_number(key)]
    if _is_identity(converter) or not keys:
        return
    old = [header.number(key, 0) for key in keys]
    with np.errstate(all="ignore"):
        new = converter.convert(old)
        # The data are rounded to their own width, and must still lie within.
        rounded = new.astype("f4") if stored_type == ">f4" else new
    if not np.isfinite(new).all() or (
        not is_linear(converter) and (min(old) <= 0 or len(keys) == 1)
    ):
        header.remove(f"{low}|{high}")  # the old limits do not tell the new ones
        return
    if new[0] > new[-1] if len(keys) == 2 else converter.scale < 0:
        if len(keys) == 1:
            header.remove(keys[0])
        keys = [high if key == low else low for key in keys]
    for key, value, narrow in zip(keys, new.tolist(), rounded.tolist(), strict=True):
        header.set(
            key,
            (min if key == low else max)(
                value, narrow if np.isfinite(narrow) else value
            ),
            unit,
        )


def _follow_pixel_list(
    header: Header, n: int, converter: UnitConverter, unit: str
) -> None:
    """Keep world coordinates fixed while column n, a pixel coordinate, is rescaled."""
    listed = {
        name: k for name in header if (k := parse_keyword(name)) and k.form == "list"
    }
    scale = converter.scale
    for key in sorted({k.key for k in listed.values() if k.axis == n}):
        if not is_linear(converter):
            raise FitsError(
                f"the coordinate keywords of column {n} cannot follow "
                "a conversion that is not linear"
            )
        own = {name: k for name, k in listed.items() if k.key == key}
        spelled = {k.name: name for name, k in own.items() if k.axis == n}
        crpix = spelled.get("CRPIX", f"TCRPX{n}" if key == " " else f"TCRP{n}{key}")
        cdelt = spelled.get("CDELT", f"TCDLT{n}" if key == " " else f"TCDE{n}{key}")
        if crpix in header or converter.offset:
            header.set(crpix, header.number(crpix, 0) * scale + converter.offset, unit)
        if cdelt in header or "CD" not in spelled:
            header.set(cdelt, header.number(cdelt, 1) / scale)
        for name, k in own.items():
            # CDELT has scaled the whole row of a PC matrix; only its column should be.
            power = (k.name == "PC" and k.axis == n) - (k.second == n)
            if k.name in ("PC", "CD") and power:
                header.set(name, header.number(name, 0) * scale**power)
