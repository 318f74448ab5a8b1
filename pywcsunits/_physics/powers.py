"""Products of named powers: the dimensions of a unit, or the factor of a route."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

Exponent = int | Fraction


class Powers(Mapping[str, Exponent]):
    """A name that is absent has the exponent 0."""

    __slots__ = ("_exponents", "_hash")

    def __init__(self, **exponents: Exponent) -> None:
        self._exponents = {name: n for name, n in exponents.items() if n}
        self._hash = hash(frozenset(self._exponents.items()))

    def __getitem__(self, name: str) -> Exponent:
        return self._exponents.get(name, 0)

    def __contains__(self, name: object) -> bool:
        return name in self._exponents

    def __iter__(self) -> Iterator[str]:
        return iter(self._exponents)

    def __len__(self) -> int:
        return len(self._exponents)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Powers) and self._exponents == other._exponents

    def __repr__(self) -> str:
        return f"Powers({self._exponents})"

    def __mul__(self, other: "Powers") -> "Powers":
        exponents = dict(self._exponents)
        for name, n in other._exponents.items():
            exponents[name] = exponents.get(name, 0) + n
        return Powers(**exponents)

    def __pow__(self, power: Exponent) -> "Powers":
        return Powers(**{name: n * power for name, n in self._exponents.items()})

    def __truediv__(self, other: "Powers") -> "Powers":
        return self * other**-1

    def only(self, *names: str) -> "Powers":
        return Powers(**{name: self[name] for name in names})

    def without(self, *names: str) -> "Powers":
        return Powers(**{n: self[n] for n in self._exponents if n not in names})


ONE = Powers()
