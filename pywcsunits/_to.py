"""Converts an object that carries its unit, and gives it the new one."""

import re
import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

from numpy.typing import DTypeLike

from ._binding.core import as_text
from ._containers import sequence
from ._containers.convert import run_task
from ._containers.protocol import Outcome, is_loaded_instance
from ._containers.unit_check import check_units
from ._containers.unwrap import Unwrapped, unwrap
from ._errors import UnitError, UnitWarning
from ._physics.converter import PhysicalConverter, split_keywords
from ._physics.facts import checked_facts
from ._physics.program import MULTIPLY
from ._strings.messages import in_context, quoted

_UNCERTAINTY_NAME = re.compile(
    r"(?i)^e_|(?:^|_)(?:err|error|sigma|std|unc|uncertainty|rms|noise)(?:_|$)"
)


def to(
    quantity: Any,
    want: Any,
    *,
    have: Any = None,
    axis: int | None = None,
    dtype: DTypeLike | None = None,
    order: Literal["C", "K", "F", "A"] = "C",
    threads: int | None = None,
    **facts_and_options: Any,
) -> Any:
    """Return the same kind of object in another unit.

    Parameters
    ----------
    quantity : object
        An astropy Quantity, column or NDData; a pint or unyt quantity; a SpectralCube;
        an xarray DataArray or Dataset; or a pandas Series or DataFrame.
    want : str or unit
        For a Dataset, also a mapping from the names of variables to units.
    have : str or unit, optional
        Required if the object carries no unit. It may add a mark, as "nm (air)" does.
    axis, **facts_and_options
        As for `PhysicalConverter`.
    dtype, order, threads
        As for `UnitConverter.convert`.
    """
    facts, options = split_keywords("to", facts_and_options)
    plan = partial(
        _converter, have=have, axis=axis, facts=checked_facts(facts), options=options
    )
    run = partial(_converted, dtype=dtype, order=order, threads=threads)
    if is_loaded_instance(quantity, "xarray", "Dataset"):
        return _dataset(quantity, want, plan, run)
    given = unwrap(quantity)
    if given.units and sequence.holds(quantity) and not given.layers:
        again = partial(
            to, want=want, have=have, dtype=dtype, threads=threads, **facts_and_options
        )
        return (tuple if isinstance(quantity, tuple) else list)(map(again, quantity))
    return run(given, plan(given, want), want)


to.__module__ = "pywcsunits"


def _converter(
    given: Unwrapped,
    want: Any,
    have: Any,
    axis: int | None,
    facts: dict[str, Any],
    options: dict[str, Any],
) -> PhysicalConverter:
    if have is None and not given.units:
        raise TypeError("the input carries no unit: give have=")
    source = given.units[0].text if have is None else as_text(have)
    converter, doubts = PhysicalConverter._quietly(
        (source, as_text(want)), axis, facts, options, {}
    )
    given.unit = converter.have
    check_units(given.units, given.unit, converter._keywords, "the input", "have")
    for doubt in doubts:
        warnings.warn(doubt, UnitWarning, stacklevel=3)
    return converter


def _converted(
    given: Unwrapped,
    converter: PhysicalConverter,
    want: Any,
    dtype: DTypeLike | None,
    order: str,
    threads: int | None,
) -> Any:
    def uncertainty(errors: Any, kind: Any) -> Any:
        values = None if _is_proportional(converter) else given.values
        return converter.convert_uncertainty(errors, values, kind=kind, dtype=dtype)

    bare = Unwrapped(given.values, (), given.mask, [], given.unit)
    program = converter._placed(given.values.shape)
    result = run_task(
        program, bare, converter.want, converter._keywords, None, dtype, threads, order
    )
    return given.put_together(result, Outcome(converter.want, want, uncertainty))


def _is_proportional(converter: PhysicalConverter) -> bool:
    return all(each[0] == MULTIPLY for each in converter._program.instructions)


def _dataset(dataset: Any, want: Any, plan: Any, run: Any) -> Any:
    """One unit is for every variable that can take it."""
    is_named = isinstance(want, Mapping)
    wanted = want if is_named else dict.fromkeys(dataset.data_vars, want)
    converted, refusals = {}, []
    for name, unit in wanted.items():
        given = unwrap(dataset[name].variable.to_base_variable())
        try:
            with in_context(f"the variable {quoted(str(name))}"):
                converter = plan(given, unit)
        except (UnitError, TypeError) as error:
            if is_named:
                raise
            refusals.append(error)
            continue
        if not (is_named or _is_proportional(converter)) and _UNCERTAINTY_NAME.search(
            str(name)
        ):
            raise ValueError(
                f"{quoted(str(name))} may be an uncertainty, which converts "
                "otherwise: give want as a mapping, and see convert_uncertainty"
            )
        converted[name] = run(given, converter, unit)
    if refusals and not converted:
        raise max(
            refusals, key=lambda e: (hasattr(e, "facts"), isinstance(e, UnitError))
        )
    coordinates = {
        name: converted.pop(name) for name in list(converted) if name in dataset.coords
    }
    return dataset.assign(converted).assign_coords(coordinates)
