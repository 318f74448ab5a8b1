"""Finds the unit of an image or a column, wherever the file keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..._strings.options import Options
from ..._strings.reading.candidates import as_cds_means_it, check_aliases
from .._format.columns import Column
from .._format.fields import Field
from .._format.header import FitsError
from .._format.source import Source
from .cds import is_from_cds
from .serialized import serialized_units
from .time import time_column_unit


def header_options(caller: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return checked options for UnitConverter, with the lenient dialect as default."""
    keywords = {"dialect": "lenient", **options}
    check_aliases(Options.from_keywords(caller, keywords))
    return keywords


@dataclass(frozen=True)
class StatedUnit:
    text: str  # "" if there is none
    keyword: str
    remark: str = ""  # if it was found in an unusual place
    by_row: tuple[str, ...] = ()  # if the rows differ; text is then the first one's


class StatedUnits:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._known: dict[Field, StatedUnit] = {}
        self._serialized: dict[int, dict[str, str]] = {}

    def __getitem__(self, field: Field) -> StatedUnit:
        if field not in self._known:
            column = field.column
            found = self._of_column(field, column) if column else self._of_image(field)
            self._known[field] = found
        return self._known[field]

    def text(self, field: Field) -> str:
        """Return "" also for a bad card."""
        try:
            return self[field].text
        except FitsError:
            return ""

    def _of_image(self, field: Field) -> StatedUnit:
        header = field.hdu.header
        if "BUNIT" not in header and header.get("INHERIT") is True:
            header = self._source.primary
        return StatedUnit(self._as_meant(field, header.text("BUNIT")), "BUNIT")

    def _of_column(self, field: Field, column: Column) -> StatedUnit:
        hdu, keyword = field.hdu, field.keyword("BUNIT")
        text = self._as_meant(field, hdu.header.text(keyword))
        if unit_column := self.unit_column(field):
            rows = [cell or text for cell in self._source.texts(hdu, unit_column)]
            if len(set(rows)) > 1:
                return StatedUnit(next(filter(None, rows)), keyword, by_row=tuple(rows))
            text = next(iter(rows), text)
        if hdu.index not in self._serialized:
            self._serialized[hdu.index] = serialized_units(hdu.header)
        if text := text or self._serialized[hdu.index].get(column.name, ""):
            return StatedUnit(text, keyword)
        if text := time_column_unit(hdu.header, column.number):
            return StatedUnit(text, "TIMEUNIT")
        if text := self.primary_unit(field):
            remark = f"took the primary header's BUNIT for {field.title}"
            return StatedUnit(text, "BUNIT", remark)
        return StatedUnit("", keyword)

    def unit_column(self, field: Field) -> Column | None:
        """SDFITS keeps the keyword TUNITn as a column."""
        table, keyword = self._source.table(field.hdu), field.keyword("BUNIT")
        return table.column(keyword) if table.numbers(keyword) else None

    def primary_unit(self, field: Field) -> str:
        """SDSS gives the unit of its flux columns in an empty primary HDU."""
        is_lent = field.name.upper() == "FLUX" and not self._source.seen[0].has_image
        return self._source.primary.label("BUNIT") if is_lent else ""

    def _as_meant(self, field: Field, text: str) -> str:
        if "[" in text and is_from_cds(field.hdu.header, self._source.primary):
            return as_cds_means_it(text)
        return text
