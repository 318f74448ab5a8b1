"""The flags that give the facts of physical conversions."""

import argparse
import re
from typing import Any

from .numbers import read_number

_WITH_UNIT = {
    "at": 'where in the spectrum the values lie, as "230.538 GHz"',
    "rest": "a line's rest frequency or wavelength",
    "beam": 'a width, two widths as "1.2 arcsec, 0.8 arcsec", or a solid angle',
    "pixel": "a pixel's side or solid angle",
    "zero_point": "the flux density of magnitude 0, or the magnitude of 1",
    "exposure": "a time",
    "sensitivity": "the flux density that gives one detected unit a second",
    "distance": "a length",
    "t_cmb": "the temperature of the CMB",
}
_BARE = {
    "gain": "electrons for one count",
    "h": "H0 over 100 km/s/Mpc",
    "softening": "b of asinh magnitudes",
}
_CHOICES = {
    "doppler": ["radio", "optical", "relativistic"],
    "refraction": ["morton2000", "edlen1953", "ciddor1996"],
}
_ASSUMPTIONS = ["thermal", "mass-energy", "parallax", "radian"]
_NAMES = [*_WITH_UNIT, *_BARE, *_CHOICES, "assume"]


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_fact_flags(
    parser: argparse.ArgumentParser, once: type[argparse.Action]
) -> None:
    group = parser.add_argument_group("facts, for physical conversions")
    for table, metavar in [(_WITH_UNIT, "VALUE"), (_BARE, "NUMBER")]:
        for name, meaning in table.items():
            group.add_argument(
                flag_of(name), metavar=metavar, action=once, help=meaning
            )
    for name, choices in _CHOICES.items():
        group.add_argument(flag_of(name), choices=choices, action=once)
    group.add_argument("--assume", choices=_ASSUMPTIONS, action="append")


def given_facts(arguments: argparse.Namespace) -> dict[str, Any]:
    facts = {n: value for n in _NAMES if (value := getattr(arguments, n)) is not None}
    for name in _BARE.keys() & facts.keys():
        try:
            facts[name] = read_number(facts[name])
        except ValueError as error:
            raise ValueError(f"{flag_of(name)}: {error}") from None
    for name in _WITH_UNIT.keys() & facts.keys() - {"zero_point"}:
        if re.fullmatch(r"[-+\d.eE\s]*", facts[name]):
            raise ValueError(f"{flag_of(name)} needs a unit: {_WITH_UNIT[name]}")
    widths = re.split(r"(?<=[A-Za-z]),|\s+(?:x|by)\s+", facts.get("beam", ""))
    if len(widths) == 2:
        from .._physics.facts import Beam

        unit = re.sub(r"^[-+\d.eE\s]*", "", widths[1])  # as in "1.2 x 0.8 arcsec"
        is_bare = re.fullmatch(r"[-+\d.eE\s]*", widths[0])
        if not unit:
            raise ValueError(f"--beam needs a unit: {_WITH_UNIT['beam']}")
        facts["beam"] = Beam(f"{widths[0]} {unit}" if is_bare else widths[0], widths[1])
    return facts
