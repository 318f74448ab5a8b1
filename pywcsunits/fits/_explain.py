"""Lists the facts that a file has, and what they allow it to be converted to."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

from .._errors import MissingFactError
from .._header_facts.converter import build
from .._header_facts.spectrum import find_spectral_axis
from .._physics.facts import checked_facts
from .._strings.messages import quoted
from ..wcs._relabel import relabel_by_header
from ._format.fields import Field
from ._format.file import Path
from ._format.source import open_source
from ._meaning.companions import find_companions
from ._meaning.physical import Request, survey_field
from ._meaning.resolver import Resolver
from ._meaning.roles import DESCRIPTIONS

_FOR_AXES = (
    "GHz", "nm (vacuum)", "nm (air)", "keV", "cm-1", "km/s (radio)", "km/s (optical)",
    "km/s (relativistic)", "redshift",
)  # fmt: skip
_FOR_DATA = (
    "K", "K_CMB", "Jy/beam", "Jy/pixel", "MJy/sr", "ABmag/arcsec2", "K km/s",
    "Jy/beam km/s", "W/m2/sr", "Jy", "erg/s/cm2/Angstrom", "photon/s/cm2/Angstrom",
    "ABmag", "STmag", "electron/s", "count/s", *_FOR_AXES,
)  # fmt: skip


def explain(path: Path, request: Request) -> Iterator[str]:
    with open_source(path) as source, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        resolver, hdus = Resolver(source, request, quietly=True), list(source.walk())
        groups = [[Field(hdu) for hdu in hdus if hdu.has_image]] + [
            [Field(hdu, column) for column in source.table(hdu).numeric_columns()]
            for hdu in hdus
            if hdu.is_table
        ]
        companions = {
            field: companion
            for group in groups
            for field, companion in find_companions(
                group, resolver.units.text, {}
            ).items()
        }
        for field in sorted(
            (f for group in groups for f in group), key=lambda f: f.place
        ):
            unit, companion = resolver.units.text(field), companions.get(field)
            name = field.title + f" {quoted(field.name)}" * bool(
                field.name and not field.column
            )
            title = f"HDU {field.hdu.index}: {name}" + f", in {quoted(unit)}" * bool(
                unit
            )
            if companion and companion.parent:
                owner = quoted(companion.parent.name)
                yield f"{title}: the {DESCRIPTIONS[companion.role]} of {owner}"
            elif lines := list(_about(resolver, field, unit)):
                yield from [title, *(f"  {line}" for line in lines)]
            elif not field.column:
                yield title


def _about(resolver: Resolver, field: Field, unit: str) -> Iterator[str]:
    if field.column and not unit:
        return
    request = resolver.request
    cards, found, places = survey_field(
        resolver.units, resolver.source, field, "", request
    )

    def to_unit(want: str) -> None:
        build(cards, (unit, want), request.axis, request.facts, request.options, found)

    targets = list(_outcomes("data", _FOR_DATA if unit else (), to_unit))
    for name, fact in found.items():
        if field.column and not (targets and name == "at" and (places or fact.problem)):
            continue
        value = checked_facts({name: fact.value}).get(name)
        shown = "each value's own" if places and name == "at" else value
        if fact.problem or fact.lacks:
            yield (
                f"{name}: conflict: {fact.problem}"
                if fact.problem
                else f"{name}: needs {fact.lacks}"
            )
        else:
            yield f"{name} = {shown} ({fact.source})" + f"; but {fact.warning}" * bool(
                fact.warning
            )
    yield from targets
    try:
        axis = find_spectral_axis(cards)
    except ValueError:
        return
    if axis:
        relabel = partial(
            relabel_by_header,
            axis.kind,
            get=cards.get,
            key="",
            given=request.facts,
            options=request.options,
        )
        yield from _outcomes(f"axis {axis.number}", _FOR_AXES, relabel)


def _outcomes(
    what: str, units: tuple[str, ...], attempt: Callable[[str], object]
) -> Iterator[str]:
    by_need: dict[tuple[str, ...], list[str]] = {}
    for unit in units:
        try:
            attempt(unit)
            by_need.setdefault((), []).append(unit)
        except MissingFactError as error:
            if not {"assume", "distance"} & set(error.facts):
                by_need.setdefault(error.facts, []).append(unit)
        except ValueError:
            continue
    for need, reached in sorted(by_need.items()):
        flags = " and ".join("--" + name.replace("_", "-") for name in need)
        yield f"{what} to: {', '.join(reached)}" + f", given {flags}" * bool(need)
