"""Keywords that a table may keep in its header or, for each row, in a column."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fields import Field
from ._header import FitsError
from ._plan import Plan
from ._source import Source
from ._storage import FLOAT64, declare_floats


class RowKeywords:
    def __init__(self, source: Source, plan: Plan) -> None:
        self.source, self.plan = source, plan
        self.table = source.table(plan.hdu)

    def names(self) -> list[str]:
        columns = (name.upper() for name in self.table.names.values())
        return list(dict.fromkeys([*self.plan.hdu.header, *columns]))

    def texts(self, name: str) -> list[str]:
        if self.table.numbers(name):
            return self.source.texts(self.plan.hdu, self.table.column(name))
        return [self.plan.hdu.header.text(name)] * self.table.rows

    def numbers(self, name: str, default: float) -> NDArray[np.float64]:
        if not self.table.numbers(name):
            return np.full(self.table.rows, self.plan.hdu.header.number(name, default))
        field = self._field(name)
        if field.is_ragged or len(field.shape) != 1:
            raise FitsError(f"{field.title} must hold one number a row")
        return self.source.values(field)

    def column_unit(self, name: str) -> str:
        numbers = self.table.numbers(name)
        return self.plan.hdu.header.text(f"TUNIT{numbers[0]}") if numbers else ""

    def set(self, name: str, values: NDArray[Any], unit: str) -> None:
        header, is_column = self.plan.header, bool(self.table.numbers(name))
        is_uniform = bool((values == values[0]).all())
        if is_column:
            column = self.table.column(name)
            self.plan.replaced[column] = values
            if values.dtype.kind == "f":
                declare_floats(header, self._field(name), FLOAT64)
                header.set(f"TUNIT{column.number}", unit, unit)
        elif not is_uniform:
            raise FitsError(f"{name} would differ from row to row, but is no column")
        if not is_column or (name in header and is_uniform):
            header.set(name, values[0].item(), unit)
        else:
            header.discard(name)  # the column overrules it

    def _field(self, name: str) -> Field:
        return Field(self.plan.hdu, self.table.numeric_column(name))
