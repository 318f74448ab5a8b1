"""Physical conversions of a field, with the facts that its file has."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from dataclasses import field as attribute
from typing import Any

import numpy as np

from ..._binding.core import Program
from ..._header_facts.cards import Cards, Found
from ..._header_facts.converter import build, survey
from ..._physics.converter import PhysicalConverter, split_keywords
from ..._physics.facts import checked_facts
from ..._physics.measure import Measure
from .._format.fields import Field, Where, extent
from .._format.file import Hdu
from .._format.header import FitsError
from .._format.source import Source
from .conversions import Conversion, Programmed
from .places import Places, find_places
from .units import StatedUnits, header_options


@dataclass(frozen=True)
class Request:
    """What a caller says beyond the units."""

    options: dict[str, Any]
    facts: dict[str, Any] = attribute(default_factory=dict)
    axis: int | None = None
    at_column: str | None = None

    @classmethod
    def of(
        cls, caller: str, keywords: Mapping[str, Any], at_column: str | None
    ) -> "Request":
        rest = dict(keywords)
        axis = rest.pop("axis", None)
        facts, options = split_keywords(caller, rest)
        if at_column is not None and facts.get("at") is not None:
            raise ValueError("give at or at_column, not both")
        return cls(
            header_options(caller, options), checked_facts(facts), axis, at_column
        )


@dataclass(frozen=True)
class Physical:
    converter: PhysicalConverter
    conversion: Conversion
    steps: tuple[str, ...]
    warnings: list[str]


class FileCards(Cards):
    def __init__(self, source: Source, hdu: Hdu) -> None:
        super().__init__(hdu.header, primary=source.primary if hdu.index else None)
        self._path, self._index = source.path, hdu.index

    @contextmanager
    def with_astropy(self) -> Iterator[tuple[Any, Any]]:
        from astropy.io import fits

        with fits.open(self._path) as file:
            yield file[self._index].header, file


def survey_field(
    units: StatedUnits, source: Source, field: Field, want: str, request: Request
) -> tuple[Cards, dict[str, Found], Places | None]:
    cards = FileCards(source, field.hdu)
    beams = None if field.column or "beam" in request.facts else _beams(source, cards)
    found, places = survey(cards, want, request.facts, beams), None
    at = found.get("at")
    has_axis = at is not None and at.source.startswith("axis") and at.value is not None
    if "at" not in request.facts and not has_axis:
        try:
            places = find_places(units, source, field, request.at_column, request.facts)
        except FitsError as error:
            found["at"] = Found(None, "", problem=str(error))
    if places:  # the route is planned without their values
        found["at"] = Found(Measure(1.0, "Hz"), places.source)
    return cards, found, places


def find_physical(
    units: StatedUnits,
    source: Source,
    field: Field,
    have: str,
    want: str,
    request: Request,
) -> Physical:
    cards, found, places = survey_field(units, source, field, want, request)
    converter, warnings = build(
        cards, (have, want), request.axis, request.facts, request.options, found
    )
    if places and "at" in converter._facts:
        return Physical(
            converter,
            Programmed(
                _by_block(converter, places, source.shape(field)), converter._program
            ),
            converter._describe({"at": "each value's own"}),
            warnings,
        )
    program = converter._placed(source.shape(field))
    conversion = Programmed(
        lambda where: _part_of(program, where), program, not program.operands
    )
    return Physical(converter, conversion, converter.steps, warnings)


def _part_of(program: Program, where: Where) -> Program:
    return program.with_operands(_cut(operand, where) for operand in program.operands)


def _cut(values: Any, where: Where) -> Any:
    pairs = zip(values.shape, where, strict=True)
    return values[tuple(part if length != 1 else slice(None) for length, part in pairs)]


def _by_block(
    converter: PhysicalConverter, places: Places, shape: tuple[int, ...]
) -> Any:
    def program_for(where: Where) -> Program:
        whole = converter._with_facts(
            lambda values: _cut(values, where), shape, at=places.read(where)
        )
        return whole._placed(extent(where))

    return program_for


def _beams(source: Source, cards: Cards) -> dict[str, Any] | None:
    """Return the columns of CASA's table. Without CASAMBM, BMAJ outranks it."""
    if cards.positive("BMAJ") and cards.get("CASAMBM") is not True:
        return None
    for hdu in source.sound_hdus():
        if hdu.is_table and hdu.header.label("EXTNAME").upper() == "BEAMS":
            table = source.table(hdu)
            return {
                column.name.upper(): Measure(
                    np.ravel(source.aside.values(Field(hdu, column))),
                    hdu.header.label(f"TUNIT{column.number}"),
                )
                for column in table.numeric_columns()
            }
    return None
