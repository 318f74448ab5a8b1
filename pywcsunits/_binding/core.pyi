from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._errors import UnitError

_Spec: TypeAlias = str | bytes
_Function: TypeAlias = Literal["log", "ln", "exp", "exp10"] | None
_Out = TypeVar("_Out", bound=NDArray[np.floating[Any]])

class UnitConverter:
    def __init__(
        self,
        have: _Spec,
        want: _Spec,
        translate_units: _Spec = "",
        *,
        ctrl: _Spec | None = None,
        dialect: Literal["wcslib", "fits", "lenient"] = "wcslib",
        aliases: Mapping[str, str] | None = None,
        constants: Literal["fits", "codata2022"] = "fits",
        nonlinear: bool = False,
    ) -> None: ...
    @overload
    def convert(
        self,
        array: ArrayLike,
        *,
        out: _Out,
        dtype: DTypeLike | None = None,
        threads: int | None = None,
    ) -> _Out: ...
    # Masked, Dask and xarray input comes back as its own kind.
    @overload
    def convert(
        self,
        array: ArrayLike,
        *,
        out: None = None,
        dtype: DTypeLike | None = None,
        threads: int | None = None,
    ) -> NDArray[np.floating[Any]] | Any: ...
    def inverse(self) -> UnitConverter: ...
    @property
    def have(self) -> str: ...
    @property
    def want(self) -> str: ...
    @property
    def scale(self) -> float: ...
    @property
    def offset(self) -> float: ...
    @property
    def power(self) -> float: ...
    @property
    def before(self) -> _Function: ...
    @property
    def after(self) -> _Function: ...
    def __eq__(self, other: object) -> bool: ...
    def __hash__(self) -> int: ...

def convert(
    array: ArrayLike,
    have: _Spec,
    want: _Spec,
    *,
    out: NDArray[np.floating[Any]] | None = None,
    dtype: DTypeLike | None = None,
    threads: int | None = None,
    **options: Any,
) -> NDArray[np.floating[Any]] | Any: ...
def translate(spec: _Spec, translate_units: _Spec = "") -> str: ...
def set_num_threads(n: int | None) -> None: ...
def get_num_threads() -> int: ...

# The rest is for the package's own modules.

version: str
MAX_LENGTH: int
ALL_TRANSLATIONS: int
FITS: int
CODATA2022: int
NONLINEAR: int
EXTENDED: int
LENIENT: int

def active_kernel() -> str: ...
def available_kernels() -> list[str]: ...
def streamed_share() -> str: ...
def as_text(spec: _Spec) -> str: ...
def status_text(code: int) -> str: ...
def option_flags(
    translate_units: _Spec | None = None,
    ctrl: _Spec | None = None,
    dialect: str = "wcslib",
    constants: str = "fits",
    nonlinear: bool = False,
) -> int: ...
def checked_aliases(aliases: object) -> dict[str, str] | None: ...
def translate_text(text: str, flags: int) -> str: ...
def read_scale(text: str, flags: int, shown: str | None = None) -> float: ...
def read_factors(
    text: str, flags: int
) -> tuple[str | None, list[tuple[int | str, int, int]]]: ...
def is_readable(text: str, flags: int) -> bool: ...
def check_syntax(text: str, shown: str, flags: int) -> None: ...
def try_conversion(
    have: str, want: str, flags: int
) -> tuple[float, float, float, str | None, str | None] | None: ...
def conversion_error(
    have: str, want: str, shown_have: str, shown_want: str, flags: int
) -> UnitError | None: ...
def find_word(text: str, flags: int) -> tuple[str, str] | None: ...
def vocabulary() -> list[str]: ...
def result_dtype(source: np.dtype[Any], dtype: DTypeLike | None) -> np.dtype[Any]: ...
def result_dtype_of(
    converter: UnitConverter, source: np.dtype[Any], dtype: DTypeLike | None
) -> np.dtype[Any]: ...
def may_mislead(have: str, want: str, lenient: bool) -> bool: ...
def given_units(converter: UnitConverter) -> tuple[str, str]: ...
def keywords_of(converter: UnitConverter) -> dict[str, Any]: ...
def restore(
    converter: UnitConverter,
    have: str,
    want: str,
    flags: int,
    aliases: dict[str, str] | None,
) -> None: ...
def convert_stored(
    converter: UnitConverter,
    stored: NDArray[Any],
    out: NDArray[Any],
    scale: float,
    zero: float,
    blank: int | None,
) -> None: ...
def convert_plain(
    converter: UnitConverter,
    array: NDArray[Any],
    out: NDArray[Any] | None,
    dtype: DTypeLike | None,
    threads: int | None,
    mask: NDArray[np.bool_] | None = None,
) -> NDArray[Any]: ...
