"""Unit strings as Python sees them, and the writing of them."""

from collections.abc import Iterable
from fractions import Fraction

PREFIXES = {
    "da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15, "E": 18, "Z": 21,
    "Y": 24, "d": -1, "c": -2, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15,
    "a": -18, "z": -21, "y": -24,
}  # fmt: skip


def write_power(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}{power}" if power.denominator == 1 else f"{name}({power})"


def write_powers(powers: Iterable[tuple[str, Fraction]]) -> str:
    return " ".join(write_power(name, power) for name, power in powers)
