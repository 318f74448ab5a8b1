"""What a module must offer to teach us one kind of array."""

import sys
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


class Carried(NamedTuple):
    """The unit of an array, in words that our reader knows."""

    text: str
    # Nothing is guessed of a parsed unit, whose A is an ampere. Free text counts only
    # if it plainly names a unit.
    form: Literal["parsed", "written", "free"] = "parsed"


class Parts(NamedTuple):
    inner: Any  # an ndarray, or another container
    units: tuple[Carried, ...] = ()
    mask: Mask | None = None


class Outcome(NamedTuple):
    unit: str
    # These two are given if the result is to carry its unit, as the input did.
    asked: Any = None  # the unit as the caller gave it, which may be a package's own
    convert_uncertainty: Callable[[Any, str], Any] | None = None

    @property
    def keeps_kind(self) -> bool:
        return self.convert_uncertainty is not None


class Kind(Protocol):
    def holds(self, array: Any) -> bool: ...

    def take_apart(self, array: Any) -> Parts: ...

    def put_together(self, array: Any, inner: Any, outcome: Outcome) -> Any:
        """Return what `array` becomes, now that its inner part is `inner`."""


def is_loaded_instance(value: object, module: str, *names: str) -> bool:
    """Test a type without importing it: an instance implies a loaded module."""
    loaded = sys.modules.get(module)
    if loaded is None:
        return False
    return isinstance(value, tuple([getattr(loaded, name, ()) for name in names]))
