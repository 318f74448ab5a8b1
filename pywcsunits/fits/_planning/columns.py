"""Chooses the columns that a request converts, with their uncertainties."""

from collections.abc import Mapping, Sequence

from ..._errors import UnitError
from ..._strings.messages import in_context, quoted
from ...wcs._keywords import parse_keyword
from .._format.fields import Field
from .._format.file import in_hdu
from .._format.header import FitsError
from .._meaning.companions import Companion, find_companions
from .._meaning.resolver import Resolved, Resolver
from .._meaning.roles import APART
from .companions import how_to_declare, plan_companion
from .plan import Plan
from .values import label, plan_values

# SDSS's spectra keep these in the unit of their flux.
_IN_THE_PRIMARY_UNIT = {"FLUX", "SKY", "MODEL"}


def named_columns(
    resolver: Resolver, plans: Sequence[Plan], units: Mapping[str, str]
) -> dict[Field, str]:
    wanted: dict[Field, str] = {}
    for name, unit in units.items():
        fields = _columns_called(resolver, plans, name)
        if not fields:
            raise FitsError(f"no table has the column {name!r}")
        for field in wanted.keys() & fields:
            raise FitsError(f"HDU {field.hdu.index}: {field.title} is named twice")
        wanted |= dict.fromkeys(fields, unit)
    return wanted


def data_columns(
    resolver: Resolver, plans: Sequence[Plan], want: str, have: str | None
) -> dict[Field, str]:
    """Return the columns that stand for an image: SDSS's flux and SDFITS's DATA."""
    found = [
        field
        for field in _columns_called(resolver, plans, "flux")
        if resolver.units.primary_unit(field)
    ]
    single_dish = [p for p in plans if p.header.label("EXTNAME") == "SINGLE DISH"]
    wanted = {}
    for field in found + _columns_called(resolver, single_dish, "DATA"):
        try:
            resolver.values(field, want, have)
            wanted[field] = want
        except (UnitError, FitsError) as error:
            plans[field.hdu.index].skip(field.title, error)
    return wanted


def _columns_called(
    resolver: Resolver, plans: Sequence[Plan], name: str
) -> list[Field]:
    fields = []
    for hdu in (plan.hdu for plan in plans if plan.hdu.is_table):
        with in_hdu(hdu.index):
            if (table := resolver.source.table(hdu)).numbers(name):
                fields.append(Field(hdu, table.numeric_column(name)))
    return fields


def plan_columns(
    resolver: Resolver,
    plans: Sequence[Plan],
    wanted: Mapping[Field, str],
    haves: Mapping[Field, str],
    declared: Mapping[str, int],
) -> None:
    look_ups = _look_up_columns(plans)
    tables: dict[int, dict[Field, str]] = {}
    for field, want in wanted.items():
        if (field.hdu.header.label("EXTNAME").upper(), field.name.upper()) in look_ups:
            raise FitsError(
                f"HDU {field.hdu.index}: {field.title} is the table of a -TAB axis"
            )
        tables.setdefault(field.hdu.index, {})[field] = want
    lent: list[Resolved] = []
    for index, own in tables.items():
        with in_hdu(index):
            converted = _plan_table(resolver, plans[index], own, haves, declared)
        lent += [each for each in converted if resolver.units.primary_unit(each.field)]
    if lent:
        _follow_primary_unit(resolver, plans, lent[0])


def _plan_table(
    resolver: Resolver,
    plan: Plan,
    wanted: Mapping[Field, str],
    haves: Mapping[Field, str],
    declared: Mapping[str, int],
) -> list[Resolved]:
    table, units = resolver.source.table(plan.hdu), resolver.units
    fields = [Field(plan.hdu, column) for column in table.numeric_columns()]
    companions = find_companions(fields, units.text, declared, wanted)
    converted: dict[Field, Resolved] = {}
    for field, want in wanted.items():
        keyword = field.keyword("BUNIT")
        with in_context(f"{keyword} of HDU {plan.hdu.index}"):
            resolved = resolver.requested(
                field, want, haves.get(field), companions.get(field)
            )
            plan_values(resolver, plan, resolved)
        if field not in companions:
            converted[field] = resolved

    for field, companion in companions.items():
        values = converted.get(companion.parent) if companion.parent else None
        if (
            values
            and field not in wanted
            and _follows(resolver, field, companion, values)
        ):
            plan_companion(resolver, plan, field, companion, values)

    shapes = {(field.shape, field.is_ragged) for field in converted}
    unknown = [
        field
        for field in fields
        if (field.shape, field.is_ragged) in shapes
        and not (field in wanted or field.holds_integers or units.text(field))
        and not (field in companions and _is_settled(companions[field]))
        and not parse_keyword(field.name)
    ]
    if unknown and not all(each.conversion.is_identity for each in converted.values()):
        names = ", ".join(quoted(field.name) for field in unknown)
        plan.remark(f"left {names}, without a unit. {how_to_declare(unknown)}")
    return list(converted.values())


def _is_settled(companion: Companion) -> bool:
    return companion.role == APART or companion.parent is not None


def _follows(
    resolver: Resolver, field: Field, companion: Companion, values: Resolved
) -> bool:
    """One that has another unit than its values was meant to, and stays true in it."""
    role = resolver.role(field, companion, values)
    if role == APART:
        return False
    factor = resolver.factor(field, role, values)
    return factor == 1 or companion.is_firm or values.conversion.linear is None


def _look_up_columns(plans: Sequence[Plan]) -> set[tuple[str, str]]:
    """Return the tables and columns from which any axis takes its coordinates."""
    found = set()
    for header in (plan.hdu.header for plan in plans):
        parameters = {
            k: header.label(name).upper()
            for name in header
            if "S" in name and (k := parse_keyword(name)) and k.name == "PS"
        }
        found |= {
            (parameters[k._replace(second=0)], column)
            for k, column in parameters.items()
            if k.second in (1, 2) and k._replace(second=0) in parameters
        }
    return found


def _follow_primary_unit(
    resolver: Resolver, plans: Sequence[Plan], flux: Resolved
) -> None:
    """Give the primary the flux's new unit, and the old to all that relied on it."""
    old = resolver.units.primary_unit(flux.field)
    if resolver.units[flux.field].keyword != "BUNIT":
        return
    for plan in (plan for plan in plans if plan.hdu.is_table):
        table = resolver.source.table(plan.hdu)
        for column in table.numeric_columns() if table.numbers("flux") else ():
            field = Field(plan.hdu, column)
            is_bare = not plan.header.label(field.keyword("BUNIT"))
            if is_bare and column.name.upper() in _IN_THE_PRIMARY_UNIT:
                label(resolver, plan, field, old)
                plan.record(f"labelled {field.title}, which stays in {quoted(old)}")
    plans[0].header.set("BUNIT", flux.unit, flux.unit)
    plans[0].record(f"set BUNIT to {quoted(flux.unit)}, the unit of the flux column")
