"""Finds the conversion of a field's values, and of their uncertainties."""

import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..._binding.core import PICKLE_FORMAT, UnitConverter
from ..._errors import (
    INCOMPATIBLE_UNITS,
    LIMIT_EXCEEDED,
    MissingFactError,
    UnitError,
    UnitWarning,
)
from ..._physics.choice import LITTLE_H
from ..._strings.formula import is_linear
from ..._strings.header_unit import header_power, header_text, header_unit
from ..._strings.messages import unit_error
from ..._strings.options import Options
from ..._strings.reading.settle import settle
from .._format.fields import Field, Where
from .._format.header import FitsError
from .._format.source import Source
from .companions import Companion
from .conversions import Conversion, Plain, RowScaling, Scaling
from .physical import Request, find_physical
from .roles import APART, DESCRIPTIONS, INVERSE_STD, IVAR, STD, VARIANCE
from .units import StatedUnits

POWERS = (STD, VARIANCE, IVAR, INVERSE_STD)


@dataclass(frozen=True)
class Resolved:
    field: Field
    conversion: Conversion
    have: str  # as the file or the user gives it
    meant: str  # the same, once any ambiguity is settled
    unit: str  # for the header; "" if none can be written
    remarks: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()  # of a physical route
    facts: frozenset[str] = frozenset()  # that it applies


class Resolver:
    def __init__(self, source: Source, request: Request, quietly: bool = False) -> None:
        self.source, self.request, self.options = source, request, request.options
        self.may_be_physical = True
        self._quietly = quietly
        self.units = StatedUnits(source)
        self._settings = Options.from_keywords("", request.options)
        # The same few units recur in every HDU.
        self._converters: dict[tuple[str, str], tuple[UnitConverter, str]] = {}
        self._scales: dict[tuple[str, str, int], float | None] = {}

    def values(self, field: Field, want: str, have: str | None = None) -> Resolved:
        stated = None if have else self.units[field]
        have = stated.text if stated else have
        if not have:
            raise FitsError(f"there is no {field.keyword('BUNIT')}")
        remarks = (stated.remark,) if stated and stated.remark else ()
        try:
            converter, unit = self._converter(have, want)
        except UnitError as refusal:
            is_settled = not INCOMPATIBLE_UNITS <= refusal.code < LIMIT_EXCEEDED
            if is_settled or not self.may_be_physical or (stated and stated.by_row):
                raise
            try:
                return self._physical(field, have, want, remarks)
            except MissingFactError as error:  # a far-fetched route explains nothing
                raise (refusal if "assume" in error.facts else error) from None
        conversion: Conversion = Plain(converter)
        if stated and stated.by_row:
            conversion = self._by_row(field, stated.by_row, want)
        conversion.check(field)
        return Resolved(field, conversion, have, converter.have, unit, remarks)

    def _physical(
        self, field: Field, have: str, want: str, remarks: tuple[str, ...]
    ) -> Resolved:
        try:
            found = find_physical(
                self.units, self.source, field, have, want, self.request
            )
        except (UnitError, FitsError):
            raise
        except ValueError as error:
            raise FitsError(str(error)) from None
        found.conversion.check(field)
        converter = found.converter
        for doubt in () if self._quietly else found.warnings:
            warnings.warn(doubt, UnitWarning, stacklevel=2)
        unit, facts = header_text(want, converter.want), converter._plan.route.needs
        return Resolved(
            field,
            found.conversion,
            have,
            converter.have,
            unit,
            remarks,
            (*found.steps, *(f"note: {doubt}" for doubt in found.warnings)),
            facts,
        )

    def requested(
        self, field: Field, want: str, have: str | None, companion: Companion | None
    ) -> Resolved:
        """Return the conversion of a field that the user names.

        For a variance of Jy, `want` may be mJy2 or mJy.
        """
        if companion is None or companion.role == APART:
            resolved = self.values(field, want, have)
            if companion and not (have or resolved.conversion.is_identity):
                self._check_unit_is_its_own(field, companion)
            return resolved
        parent = companion.parent
        unit = parent and (
            self.units.text(parent) or (not self.units.text(field) and have)
        )
        if parent is None or not unit or (have and self.units.text(parent)):
            return self.differences(self.values(field, want, have))

        unchanged = Resolved(parent, Scaling(1), unit, unit, unit)
        role = self.role(field, companion, unchanged)
        factor, raised = self.factor(field, role, unchanged), self.raised(unit, role)
        if factor is None:
            return self.differences(self.values(field, want, have))
        if role != STD and raised and self.scale(raised, want):
            converter, written = self._converter(raised, want)
            own = self.units.text(field) or raised
            return Resolved(field, Scaling(factor * converter.scale), own, own, written)
        try:
            values = self.values(parent, want, have)
        except UnitError as error:
            if role == STD or not (root := self.raised(want, Fraction(1, role))):
                raise
            try:
                values = self.values(parent, root, have)
            except UnitError:
                raise error from None
        follower = self.uncertainty(field, role, values)
        return follower or self.differences(self.values(field, want, have))

    def _check_unit_is_its_own(self, field: Field, companion: Companion) -> None:
        parent = companion.parent
        if parent and self.units.text(parent) == self.units.text(field):
            raise FitsError(
                f"{field.title} is a {DESCRIPTIONS[APART]}, and its unit only a copy "
                "of its values': give have= to convert it all the same"
            )

    def role(self, field: Field, companion: Companion, values: Resolved) -> int:
        """A unit of its own outranks a name; one copied from the values does not."""
        if companion.is_firm or companion.role == APART:
            return companion.role
        by_unit = self.role_by_unit(field, values, companion.role)
        return companion.role if by_unit is None or by_unit == STD else by_unit

    def differences(self, values: Resolved) -> Resolved:
        """Return the conversion of an uncertainty whose own values are not known."""
        conversion = values.conversion
        if not conversion.has_fixed_slope:
            raise FitsError(
                f"{values.field.title} is an uncertainty, which follows a "
                "nonlinear conversion only together with its values"
            )
        if conversion.linear and conversion.linear[1] == 0 and conversion.linear[0] > 0:
            return values
        scaled = conversion.for_uncertainty(STD, 1, partial(self._at, values.field))
        return replace(values, conversion=scaled)

    def uncertainty(self, field: Field, role: int, values: Resolved) -> Resolved | None:
        """Return None if its own unit shows that it is none of those values'."""
        factor = self.factor(field, role, values)
        if factor is None:
            return None
        parent = values.field
        if values.conversion.linear is None and field.is_ragged:
            self.source.check_counts(field, parent)
        conversion = values.conversion.for_uncertainty(
            role, factor, partial(self._at, parent)
        )
        conversion.check(field)
        have = self.units.text(field) or self.raised(values.have, role)
        unit = self.raised(values.unit, role)
        return Resolved(field, conversion, have, have, unit, facts=values.facts)

    def factor(self, field: Field, role: int, values: Resolved) -> float | None:
        """Return what takes an uncertainty to that power of its values' unit."""
        own, stated = self.units.text(field), self.units.text(values.field)
        if own in ("", stated, values.have):
            return 1
        is_overruled = stated and stated != values.have
        for power in (role, *POWERS):
            # A wrong unit that `have` corrects is as wrong on the uncertainty.
            if is_overruled and self.scale(own, stated, power) == 1:
                return 1
            if scale := self.scale(own, values.meant, power):
                return float(scale ** (role / power))
        return None

    def role_by_unit(
        self, field: Field, values: Resolved, likeliest: int
    ) -> int | None:
        own = self.units.text(field)
        powers = (likeliest, *POWERS) if own else ()
        return next((p for p in powers if self.scale(own, values.meant, p)), None)

    def scale(self, text: str, unit: str, power: int = 1) -> float | None:
        """Return how many of unit**power one `text` is, without a warning."""
        if (text, unit, power) not in self._scales:
            try:
                target = header_power(unit, power, self.options) if power != 1 else unit
                scale, _, *rest = settle(text, target, self._settings).formula
                found = scale if rest == [1, None, None] else None
            except UnitError:
                found = None
            self._scales[text, unit, power] = found
        return self._scales[text, unit, power]

    def raised(self, unit: str, power: int | Fraction) -> str:
        try:
            return unit if power == 1 else header_power(unit, power, self.options)
        except UnitError:
            return ""

    def _converter(self, have: str, want: str) -> tuple[UnitConverter, str]:
        if (have, want) not in self._converters:
            if "h" in self.request.facts and LITTLE_H.search(f"{have},{want}"):
                raise unit_error(INCOMPATIBLE_UNITS, "h is little h", have)
            if self._quietly:
                converter = UnitConverter._from_pickle(
                    PICKLE_FORMAT, have, want, self.options
                )
            else:
                converter = UnitConverter(have, want, **self.options)
            self._converters[have, want] = converter, header_unit(converter)
        return self._converters[have, want]

    def _by_row(self, field: Field, units: tuple[str, ...], want: str) -> RowScaling:
        if "" in units:
            raise FitsError(f"row {units.index('') + 1} of {field.title} has no unit")
        converters = {unit: self._converter(unit, want)[0] for unit in set(units)}
        if not all(map(is_linear, converters.values())):
            raise FitsError(
                f"the rows of {field.title} differ in their unit, "
                "so the conversion must be linear"
            )
        terms = np.array([(converters[u].scale, converters[u].offset) for u in units])
        if field.column and field.is_ragged:
            counts = self.source.heap(field.hdu).counts(field.column)
            terms = np.repeat(terms, counts, axis=0)
        return RowScaling(terms[:, 0], terms[:, 1])

    def _at(self, field: Field, where: Where) -> Any:
        return self.source.aside.values(field, where)
