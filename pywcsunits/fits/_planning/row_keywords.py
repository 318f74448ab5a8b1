"""Keywords that a table may keep in its header or, for each row, in a column."""

import numpy as np
from numpy.typing import NDArray

from .._format.fields import Field
from .._format.header import FitsError
from .._format.source import Source
from .plan import Plan
from .storage import FLOAT64, declare_floats

Floats = NDArray[np.float64]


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

    def numbers(self, name: str, default: float = 0) -> Floats:
        if not self.table.numbers(name):
            return np.full(self.table.rows, self.plan.hdu.header.number(name, default))
        field = self._field(name)
        if field.is_ragged or len(field.shape) != 1:
            raise FitsError(f"{field.title} must hold one number a row")
        return self.source.values(field)

    def column_unit(self, name: str) -> str:
        numbers = self.table.numbers(name)
        return self.plan.hdu.header.text(f"TUNIT{numbers[0]}") if numbers else ""

    def rescale(
        self, name: str, default: float, scales: Floats, offsets: Floats, unit: str
    ) -> None:
        header = self.plan.header
        if self.table.numbers(name):
            column = self.table.column(name)
            self.plan.replaced[column] = self.numbers(name) * scales + offsets
            declare_floats(header, self._field(name), FLOAT64)
            header.set(f"TUNIT{column.number}", unit, unit)
            if not header.holds_number(name):
                return
        elif np.ptp(scales) or np.ptp(offsets):
            raise FitsError(f"{name} would differ from row to row, but is no column")
        value = header.number(name, default) * scales[0] + offsets[0]
        header.set(name, float(value), unit)

    def set_text(self, name: str, text: str) -> None:
        if is_column := bool(self.table.numbers(name)):
            self.plan.replaced[self.table.column(name)] = np.full(self.table.rows, text)
        if name in self.plan.header or not is_column:
            self.plan.header.set(name, text, text)

    def _field(self, name: str) -> Field:
        return Field(self.plan.hdu, self.table.numeric_column(name))
