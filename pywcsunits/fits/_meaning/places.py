"""Where in the spectrum a field's values lie, when other data of the file say so."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._errors import UnitError
from ..._header_facts.cards import Cards
from ..._header_facts.spectrum import in_hertz, places, usable
from ..._physics.converter import settings_of
from ..._physics.facts import unit_of_fact
from ..._physics.measure import Measure
from ..._physics.quantity import LENGTH
from ..._strings.messages import quoted
from ...wcs._spectral import spectral_type
from .._format.fields import Field, Where, extent
from .._format.header import FitsError
from .._format.rows import RowValues
from .._format.source import Source
from .roles import hints, squash
from .units import StatedUnits

_SPECTRAL_NAME = re.compile(
    r"WAVE(?:LENGTH|LEN|NUMBER)?S?|LAMBDA|LOGLAM|FREQ(?:UENCY)?|ENERGY?"
)
_SHORT_NAMES = {"WL", "WAV", "LAM", "NU", "E"}
_WIDTH_NAME = re.compile(r"FWHM|WIDTH|DELTA|DISP|RESOL|BIN|REST|^EW|EW$|^DW|^DL")
_LONGEST_UNNAMED = 1e-6  # metres; a column in a larger unit may be any length


class Places(NamedTuple):
    """Facts that may be as large as the data, and so are read a block at a time."""

    source: str
    read: Callable[[Where], Measure]  # in a shape that broadcasts with the block


def find_places(
    units: StatedUnits,
    source: Source,
    field: Field,
    at_column: str | None,
    given: Mapping[str, Any],
) -> Places | None:
    if not field.column:
        return _from_extension(units, source, field)
    table = source.table(field.hdu)
    if at_column is not None:
        other = Field(field.hdu, table.numeric_column(at_column))
        if not _unit_of(units, other):
            raise FitsError(f"{other.title} has no unit of frequency or wavelength")
        return _from_column(units, source, field, other)
    rows = RowValues(source, field.hdu)
    if len(field.shape) > 1 and rows.has("CRVAL1") and rows.has("CTYPE1"):
        return _from_row_axis(rows, field, given)
    others = [Field(field.hdu, column) for column in table.numeric_columns()]
    found = _spectral_among(
        units, [f for f in others if f != field and _fits(f, field)]
    )
    if len(found) > 1:
        names = ", ".join(quoted(other.name) for other in found)
        raise FitsError(
            f"the columns {names} are spectral: choose with at_column= (--at-column)"
        )
    return _from_column(units, source, field, found[0]) if found else None


def _unit_of(units: StatedUnits, field: Field) -> str:
    """Return "" unless it is a spectral unit."""
    unit, name = units.text(field), squash(field.name)
    if name == "LOGLAM" and not unit.startswith("log"):
        return f"log({unit or 'Angstrom'})"
    try:
        quantity = unit_of_fact("at", unit, settings_of({})).quantity
    except UnitError:
        return ""
    return f"{unit} (air)" if "AIR" in name and quantity.dims == LENGTH else unit


def _fits(other: Field, field: Field) -> bool:
    is_alike = (other.shape, other.is_ragged) == (field.shape, field.is_ragged)
    return is_alike or (len(other.shape) == 1 and not other.is_ragged)


def _spectral_among(units: StatedUnits, fields: list[Field]) -> list[Field]:
    def is_named(field: Field) -> bool:
        return (
            bool(_SPECTRAL_NAME.search(squash(field.name)))
            or squash(field.name) in _SHORT_NAMES
        )

    def is_small(field: Field) -> bool:
        unit = unit_of_fact("at", _unit_of(units, field), settings_of({})).quantity
        return unit.dims == LENGTH and unit.size <= _LONGEST_UNNAMED

    possible = [
        field
        for field in fields
        if _unit_of(units, field)
        and not _WIDTH_NAME.search(squash(field.name))
        and not any(hint.is_separate for hint in hints(field.name, is_labelled=True))
        and not re.match("[Ee]_.", field.name)
    ]
    named = list(filter(is_named, possible)) or list(filter(is_small, possible))
    # A vector of wavelengths outranks a number for the whole row.
    most = max((len(field.shape) + field.is_ragged for field in named), default=0)
    return [field for field in named if len(field.shape) + field.is_ragged == most]


def _from_column(
    units: StatedUnits, source: Source, field: Field, other: Field
) -> Places:
    if not _fits(other, field):
        raise FitsError(f"{other.title} and {field.title} differ in shape")
    unit = _unit_of(units, other)
    if field.is_ragged and other.is_ragged:
        source.check_counts(field, other)

    def read(where: Where) -> Measure:
        if field.column and field.is_ragged and not other.is_ragged:
            counts = source.heap(field.hdu).counts(field.column)
            return usable(np.repeat(source.aside.values(other), counts)[where], unit)
        values = source.aside.values(other, where[: len(other.shape)])
        return usable(
            values.reshape(values.shape + (1,) * (len(where) - values.ndim)), unit
        )

    return Places(other.title, read)


def _from_row_axis(
    rows: RowValues, field: Field, given: Mapping[str, Any]
) -> Places | None:
    """Each row of SDFITS has an axis of its own, the last of the cell."""
    names = ("CTYPE1", "CUNIT1", "VELDEF")
    labels = list(zip(*map(rows.texts, names), strict=True))
    cards = Cards(field.hdu.header)
    kinds = {
        (ctype, cunit, veldef): spectral_type(
            ctype,
            cunit or rows.column_unit("CRVAL1"),
            {"VELDEF": veldef, "VELREF": cards.get("VELREF")}.get,
        )
        for ctype, cunit, veldef in set(labels)
    }
    if not all(
        kind and (not kind.name or kind.is_linear or kind.sampling in "FWAV")
        for kind in kinds.values()
    ):
        return None
    crval, cdelt, crpix = (
        rows.numbers(n, d) for n, d in [("CRVAL1", 0), ("CDELT1", 1), ("CRPIX1", 0)]
    )
    rests = rows.numbers("RESTFRQ" if rows.has("RESTFRQ") else "RESTFREQ", 0)

    def read(where: Where) -> Measure:
        numbers, pixels = (
            np.arange(len(labels))[where[0]],
            np.arange(1, field.shape[-1] + 1)[where[-1]],
        )
        hertz = np.empty((len(numbers), len(pixels)))
        for row, number in zip(hertz, numbers, strict=True):
            kind = kinds[labels[number]]
            assert kind is not None
            line = {"rest": (rests[number], "Hz")} if rests[number] > 0 else {}
            offsets = cdelt[number] * (pixels - crpix[number])
            kind = kind.settled(given.get("doppler", "radio"))
            facts = line | {
                name: given[name] for name in ("rest", "refraction") if name in given
            }
            row[...] = in_hertz(places(kind, crval[number], offsets, facts), facts)
        return usable(hertz.reshape(len(numbers), *[1] * (len(where) - 2), -1), "Hz")

    return Places("axis 1 of each row", read)


def _from_extension(units: StatedUnits, source: Source, field: Field) -> Places | None:
    """WAVE serves any image, and B_WAVELENGTH only B_FLUX."""
    version = field.hdu.header.hint("EXTVER") or 1
    found = []
    for other in (Field(hdu) for hdu in source.sound_hdus() if hdu.has_image):
        own, named = _SPECTRAL_NAME.subn("", squash(other.name))
        is_kin = (
            not own
            or squash(field.name).startswith(own)
            or squash(field.name).endswith(own)
        )
        if named and is_kin and other != field and _unit_of(units, other):
            is_sibling = (other.hdu.header.hint("EXTVER") or 1) == version
            is_laid_alike = len(other.shape) == 1 and other.shape[0] in field.shape
            if other.shape == field.shape or is_laid_alike:
                found.append((len(own), is_sibling, other))
    best = max((merit for *merit, _ in found), default=None)
    others = [other for *merit, other in found if merit == best]
    if len(others) > 1:
        numbers = " and ".join(str(other.hdu.index) for other in others)
        raise FitsError(f"HDUs {numbers} may both hold its wavelengths")
    if not others:
        return None
    (other,), unit = others, _unit_of(units, others[0])
    name = f"HDU {other.hdu.index}, {quoted(other.name)}"
    if other.shape == field.shape:
        return Places(
            name, lambda where: usable(source.aside.values(other, where), unit)
        )

    axes = [n for n, length in enumerate(field.shape) if length == other.shape[0]]
    if len(axes) > 1 and len(field.shape) > 2:  # rows of spectra run along the last
        raise FitsError(f"the wavelengths of {name} fit more than one axis of the cube")
    values = source.aside.values(other)

    def read(where: Where) -> Measure:
        shape = [size if n == axes[-1] else 1 for n, size in enumerate(extent(where))]
        return usable(values[where[axes[-1]]].reshape(shape), unit)

    return Places(name, read)
