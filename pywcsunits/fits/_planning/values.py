"""Plans the conversion of an image or a column, and keeps its keywords true."""

import numpy as np

from ..._binding.core import FITS, UnitConverter, is_readable
from ..._strings.formula import write_formula
from ..._strings.messages import quoted
from ...wcs._keywords import parse_keyword
from .._format.fields import Field
from .._format.header import FitsError, Header
from .._meaning.conversions import Conversion, Plain
from .._meaning.resolver import Resolved, Resolver
from .._meaning.serialized import serialized_units, set_serialized_column
from .._meaning.time import is_own_coordinate
from .plan import Plan
from .storage import plan_storage
from .time import follow_time_unit


def plan_values(
    resolver: Resolver, plan: Plan, resolved: Resolved, role: str = ""
) -> None:
    field, conversion, unit = resolved.field, resolved.conversion, resolved.unit
    header, column = plan.header, field.column
    if column and parse_keyword(column.name):
        raise FitsError(
            f"{field.title} stands for a coordinate keyword: convert its axis"
        )
    is_time = column and is_own_coordinate(field.hdu.header, column.number)
    for remark in resolved.remarks:
        plan.remark(remark)
    change = _from_to(resolved.have, unit, conversion.formula)
    plan.record(f"converted {field.title}{role} {change}")
    for step in resolved.steps:
        plan.record(f"  {step}")
    plan.applied |= resolved.facts
    if not conversion.is_identity:
        plan_storage(resolver.source, plan, field, conversion, unit)
        if conversion.linear or plan.tile_scaling:  # else they are measured afresh
            low, high = field.keyword("DATAMIN"), field.keyword("DATAMAX")
            _convert_limits(header, low, high, resolved)
        if column:
            n = column.number
            _convert_limits(header, f"TLMIN{n}", f"TLMAX{n}", resolved)
            if not is_time:
                _follow_pixel_list(header, n, conversion, unit)
            elif f"TCUNI{n}" in header or f"TCTYP{n}" in header:
                header.set(f"TCUNI{n}", unit, unit)
    label(resolver, plan, field, unit)
    if is_time and isinstance(conversion, Plain):
        follow_time_unit(plan, conversion.converter)


def label(resolver: Resolver, plan: Plan, field: Field, unit: str) -> None:
    """Write the unit in every place where the HDU keeps it."""
    keyword = field.keyword("BUNIT")
    if field.column and _belongs_in_comments_only(plan.header, field.name, unit):
        plan.header.discard(keyword)
    elif unit or keyword in plan.header:
        plan.header.set(keyword, unit, unit)
    if field.column:
        set_serialized_column(plan.header, field.name, unit, None)
        if unit_column := resolver.units.unit_column(field):
            plan.replaced[unit_column] = np.full(field.shape[0], unit)


def _belongs_in_comments_only(header: Header, name: str, unit: str) -> bool:
    """astropy fails on a Quantity column whose TUNIT it does not read as FITS."""
    return name in serialized_units(header) and not is_readable(unit, FITS)


def describe(have: str, unit: str, converter: UnitConverter) -> str:
    return _from_to(have, unit, write_formula(converter, exact=True))


def _from_to(have: str, unit: str, formula: str) -> str:
    return f"from {quoted(have)} to {quoted(unit)}: {formula}"


def _convert_limits(header: Header, low: str, high: str, resolved: Resolved) -> None:
    keys = [key for key in (low, high) if header.holds_number(key)]
    if not keys:
        return
    conversion = resolved.conversion
    new = conversion.limits([header.number(key, 0) for key in keys])
    if new is None or not np.isfinite(new).all():
        header.discard(low, high)  # the old limits do not tell the new ones
        return
    if conversion.linear[0] < 0 if conversion.linear else new[0] > new[-1]:
        if len(keys) == 1:
            header.discard(keys[0])
        keys = [high if key == low else low for key in keys]
    for key, value in zip(keys, new, strict=True):
        # The data are rounded to their own width, and must still lie within.
        with np.errstate(all="ignore"):
            narrow = float(np.float32(value))
        if resolved.field.stored_type == ">f4" and 1e-37 < abs(narrow) < np.inf:
            value = (min if key == low else max)(value, narrow)
        header.set(key, value, resolved.unit)


def _follow_pixel_list(
    header: Header, n: int, conversion: Conversion, unit: str
) -> None:
    """Keep world coordinates fixed while column n, a pixel coordinate, is rescaled."""
    listed = {
        name: k for name in header if (k := parse_keyword(name)) and k.form == "list"
    }
    for key in sorted({k.key for k in listed.values() if k.axis == n}):
        if conversion.linear is None:
            raise FitsError(
                f"the coordinate keywords of column {n} cannot follow "
                "a conversion that is not linear"
            )
        scale, offset = conversion.linear
        own = {name: k for name, k in listed.items() if k.key == key}
        spelled = {k.name: name for name, k in own.items() if k.axis == n}
        crpix = spelled.get("CRPIX", f"TCRPX{n}" if key == " " else f"TCRP{n}{key}")
        cdelt = spelled.get("CDELT", f"TCDLT{n}" if key == " " else f"TCDE{n}{key}")
        if crpix in header or offset:
            header.set(crpix, header.number(crpix, 0) * scale + offset, unit)
        if cdelt in header or "CD" not in spelled:
            header.set(cdelt, header.number(cdelt, 1) / scale)
        for name, k in own.items():
            # CDELT has scaled the whole row of a PC matrix; only its column should be.
            power = (k.name == "PC" and k.axis == n) - (k.second == n)
            if k.name in ("PC", "CD") and power:
                header.set(name, header.number(name, 0) * scale**power)
