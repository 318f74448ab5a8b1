"""The PhysicalConverter class."""

import operator
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._binding import core
from .._errors import UnitError, UnitWarning
from .._strings.header_unit import header_power
from .._strings.messages import quoted
from .._strings.options import check_keywords
from . import placement, slope
from .constants import T_CMB
from .facts import (
    CHOICES,
    NAMES,
    Beam,
    Settings,
    arrays_of,
    checked_facts,
    given_of,
    in_si,
)
from .measure import Measure
from .planner import Plan, find_plan
from .program import simplify

DEFAULTS = {"dialect": "lenient", "constants": "codata2022"}
_DEFAULT_SETTINGS: Settings = (core.read_options(**DEFAULTS)[0], ())
_POWERS = {"std": 1, "variance": 2, "ivar": -2}


class PhysicalConverter:
    """An immutable conversion that takes physics, as from Jy/beam to K.

    Parameters
    ----------
    have, want : str
        The units to convert from and to.
    axis : int, optional
        The axis of the data along which facts that are 1-D arrays lie.
    **facts_and_options
        What the route needs: ``at``, ``rest``, ``doppler``, ``beam``, ``pixel``,
        ``zero_point``, ``softening``, ``gain``, ``exposure``, ``sensitivity``,
        ``distance``, ``h``, ``t_cmb``, ``refraction`` and ``assume``. Also the options
        of `UnitConverter`, here with ``dialect="lenient"`` and
        ``constants="codata2022"`` as defaults.

    Raises
    ------
    MissingFactError
        If a route lacks a fact.
    UnitError
        If a unit cannot be read, or there is no route, or more than one.
    """

    __module__ = "pywcsunits"

    _units: tuple[str, str]
    _axis: int | None
    _facts: dict[str, Any]
    _keywords: dict[str, Any]
    _sources: Mapping[str, str]  # where a header has each fact
    _is_from_header: bool
    _plan: Plan
    _shapes: dict[str, placement.Shape]
    _program: core.Program

    def __init__(
        self, have: Any, want: Any, *, axis: int | None = None, **facts_and_options: Any
    ) -> None:
        if "_program" in vars(self):
            raise TypeError("a PhysicalConverter is immutable: make a new one")
        units = core.as_text(have), core.as_text(want)
        facts, options = split_keywords("PhysicalConverter", facts_and_options)
        for warning in self._build(units, axis, checked_facts(facts), options, {}):
            warnings.warn(warning, UnitWarning, stacklevel=2)

    @classmethod
    def from_header(
        cls,
        header: Any,
        want: Any,
        *,
        have: Any = None,
        key: str = " ",
        beams: Any = None,
        **facts_and_options: Any,
    ) -> "PhysicalConverter":
        """Return the converter for an image, with the facts that its header has.

        Parameters
        ----------
        header : mapping
            Any mapping of keywords, such as astropy's or fitsio's header.
        have : str, optional
            By default, BUNIT.
        key : str
            " " for the primary coordinate description, or an alternate from A to Z.
        beams : table, optional
            CASA's BEAMS table, with a beam for each channel and polarisation.
        **facts_and_options
            A fact overrides the header's.
        """
        make = core.helper("converter_from_header")
        converter: PhysicalConverter = make(
            cls, header, want, have, key, beams, facts_and_options
        )
        return converter

    @classmethod
    def _quietly(
        cls, *arguments: Any, **keywords: Any
    ) -> tuple["PhysicalConverter", list[str]]:
        """Return a converter and its warnings, for the arguments of `_build`."""
        converter = object.__new__(cls)
        return converter, converter._build(*arguments, **keywords)

    def _rebuilt(
        self, units: tuple[str, str], axis: int | None, facts: dict[str, Any]
    ) -> "PhysicalConverter":
        context = self._keywords, self._sources, self._is_from_header
        return PhysicalConverter._quietly(units, axis, facts, *context)[0]

    def _with_facts(
        self, cut: Callable[[Any], Any], shape: placement.Shape, **others: Measure
    ) -> "PhysicalConverter":
        """Return the converter for a part of data, which `cut` takes from any array."""

        def part(values: Any, unit: str) -> Measure:
            if type(values) is float:
                return Measure(values, unit)
            placed = placement.placed_shape(
                "a fact", values.shape, self._axis, len(shape)
            )
            return Measure(cut(values.reshape(placed)), unit)

        facts = dict(self._facts)
        for name in self._shapes:
            fact = facts[name]
            is_beam = isinstance(fact, Beam)
            facts[name] = (
                Beam(part(*fact.major), part(*fact.minor)) if is_beam else part(*fact)
            )
        return self._rebuilt(self._units, None, facts | others)

    def _build(
        self,
        units: tuple[str, str],
        axis: int | None,
        facts: dict[str, Any],
        options: Mapping[str, Any],
        sources: Mapping[str, str],
        from_header: bool = False,
    ) -> list[str]:
        """Initialise, and return the warnings."""
        settings, given = settings_of(options), given_of(facts, from_header)
        if axis is not None and (type(axis) is bool or not hasattr(axis, "__index__")):
            raise TypeError(f"axis must be an integer, not {axis!r}")
        axis = None if axis is None else operator.index(axis)
        values, doubts = {}, {}
        try:
            for name in facts.keys() - CHOICES:
                values[name], doubts[name] = in_si(
                    name, facts[name], settings, given.refraction
                )
            plan = find_plan(*units, settings, given)
            used = {name: facts[name] for name in facts if name in plan.route.used}
            shapes = {name: a.shape for name in used for a in arrays_of(used[name])}
            if shapes:
                placement.align(values, shapes, axis)
            program = core.Program(simplify(plan.route.instructions(values)))
        except ArithmeticError:
            raise ValueError(
                f"with these facts, the factor from {quoted(units[0])} to "
                f"{quoted(units[1])} lies beyond float64"
            ) from None
        keywords = {**DEFAULTS, **options, "aliases": dict(settings[1]) or None}
        vars(self).update(
            _units=units,
            _axis=axis,
            _facts=used,
            _keywords=keywords,
            _sources=sources,
            _is_from_header=from_header,
            _plan=plan,
            _shapes=shapes,
            _program=program,
        )
        return list(filter(None, [plan.warning, *map(doubts.get, used)]))

    @property
    def have(self) -> str:
        """The unit to convert from, in standard names."""
        return self._plan.have

    @property
    def want(self) -> str:
        """The unit to convert to, in standard names."""
        return self._plan.want

    @property
    def steps(self) -> tuple[str, ...]:
        """The route, as lines of text that name each formula and the facts it used."""
        return self._describe({})

    def _describe(self, shown: Mapping[str, str]) -> tuple[str, ...]:
        facts = {"t_cmb": Measure(T_CMB, "K"), **self._facts, **shown}
        lines = []
        for move in self._plan.route.moves:
            named = [
                f"{name} = {facts[name]}"
                + (f" ({self._sources[name]})" if name in self._sources else "")
                for name in dict.fromkeys(move.facts + move.needs)
                if name in facts
            ]
            with_facts = f", with {' and '.join(named)}" if named else ""
            lines.append(f"{move.step}: {move.formula}{with_facts}")
        return tuple(lines) or ("plain: the units differ only by a factor",)

    def convert(
        self,
        array: ArrayLike,
        *,
        out: NDArray[Any] | None = None,
        dtype: DTypeLike | None = None,
        order: Literal["C", "K", "F", "A"] = "C",
        threads: int | None = None,
    ) -> Any:
        """Convert values in one pass over memory, as `UnitConverter.convert` does."""
        plain = core.as_plain_array(array)
        if plain is not None and (out is None or type(out) is np.ndarray):
            return self._placed(plain.shape).run(
                plain, out, dtype, threads, None, order
            )
        from .._containers.convert import checked_input, run_task

        given = checked_input(array, self.have, self._keywords)
        program = self._placed(given.values.shape)
        return run_task(
            program, given, self.want, self._keywords, out, dtype, threads, order
        )

    def convert_uncertainty(
        self,
        errors: ArrayLike,
        values: ArrayLike | None = None,
        *,
        kind: Literal["std", "variance", "ivar"] = "std",
        out: NDArray[Any] | None = None,
        dtype: DTypeLike | None = None,
        threads: int | None = None,
    ) -> Any:
        """Convert uncertainties, to first order.

        Parameters
        ----------
        errors : array_like
            Standard deviations, variances or inverse variances, as `kind` says. An
            inverse variance of 0 stays 0.
        values : array_like, optional
            The data, in `have`. They are required if the conversion is not linear.
            Where one converts to NaN, so does its uncertainty.
        out, dtype, threads
            As for `convert`.
        """
        from .._containers.convert import checked_input, paired, run_task

        if not isinstance(kind, str) or kind not in _POWERS:
            raise ValueError(f'kind must be "std", "variance" or "ivar", not {kind!r}')
        power, keywords = _POWERS[kind], self._keywords
        have, want = (self._raised(unit, power) for unit in (self.have, self.want))
        try:
            given = checked_input(errors, have, keywords)
        except UnitError:  # the error of an AB magnitude is in plain magnitudes
            if "mag" not in re.split("[ /]", self.have):
                raise
            given = checked_input(errors, self._raised("mag", power), keywords)
        task: core.Program | slope.Propagation
        if values is not None:
            given, data = paired(given, checked_input(values, self.have, keywords))
            task = slope.Propagation(self._placed(given.values.shape), power, data)
        elif slope.is_linear(self._program):
            task = slope.scaling_of(self._placed(given.values.shape), power)
        else:
            raise ValueError(
                f"{quoted(self.have)} to {quoted(self.want)} is not linear, "
                "so an uncertainty depends on its value: give values="
            )
        return run_task(task, given, want, keywords, out, dtype, threads)

    def inverse(self) -> "PhysicalConverter":
        """Return the converter from `want` to `have`, with the same facts."""
        have, want = self._units
        return self._rebuilt((want + self._plan.carried, have), self._axis, self._facts)

    def _placed(self, shape: placement.Shape) -> core.Program:
        if not self._shapes:
            return self._program
        return placement.place(self._program, self._shapes, self._axis, shape)

    def _raised(self, unit: str, power: int) -> str:
        try:
            return unit if power == 1 else header_power(unit, power, self._keywords)
        except UnitError:  # a logarithm, whose differences have no unit
            return ""

    def __setattr__(self, name: str, value: object) -> None:
        if type(self) is PhysicalConverter or name in PhysicalConverter.__annotations__:
            raise AttributeError("a PhysicalConverter is immutable: make a new one")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PhysicalConverter):
            return NotImplemented
        ours, theirs = self._program.instructions, other._program.instructions
        return (
            (self.have, self.want, len(ours)) == (other.have, other.want, len(theirs))
            and (self._axis == other._axis or not self._shapes)
            and all(
                np.array_equal(x, y, equal_nan=True)
                for a, b in zip(ours, theirs, strict=True)
                for x, y in zip(a, b, strict=False)
            )
        )

    def __hash__(self) -> int:
        return hash((self.have, self.want))

    def __repr__(self) -> str:
        steps = ", ".join(dict.fromkeys(move.step for move in self._plan.route.moves))
        return (
            f"<pywcsunits.PhysicalConverter {self.have!r} to {self.want!r} ({steps})>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        facts = {
            name: tuple(fact) if type(fact) is Measure else fact
            for name, fact in self._facts.items()
        }
        arguments = (
            self._units,
            self._axis,
            facts,
            self._keywords,
            dict(self._sources),
            self._is_from_header,
        )
        own = {
            k: v
            for k, v in vars(self).items()
            if k not in PhysicalConverter.__annotations__
        }
        return type(self)._from_pickle, (core.PICKLE_FORMAT, *arguments), own or None

    # Stored pickles name this method.
    @classmethod
    def _from_pickle(cls, version: int, *arguments: Any) -> "PhysicalConverter":
        core.check_pickle_format(version)
        units, axis, facts, *rest = arguments
        return cls._quietly(units, axis, checked_facts(facts), *rest)[0]


def split_keywords(
    caller: str, keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the facts, and the options of UnitConverter."""
    facts = {name: value for name, value in keywords.items() if name in NAMES}
    options = {name: value for name, value in keywords.items() if name not in NAMES}
    check_keywords(caller, options)
    return facts, options


def settings_of(options: Mapping[str, Any]) -> Settings:
    if not options:
        return _DEFAULT_SETTINGS
    flags, aliases = core.read_options(**{**DEFAULTS, **options})
    return flags, tuple((aliases or {}).items())
