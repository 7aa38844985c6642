"""A recording that the engine holds."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _engine

if TYPE_CHECKING:
    import pandas as pd


class Data(Mapping[str, NDArray[np.float64]]):
    """Series of equal length by name, from `read` or `simulate`. Each one that you take is a copy."""

    __module__ = "capacity_lab"

    def __init__(self, table: _engine.Table) -> None:
        self._table = table

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        values = self._table.column(name) if isinstance(name, str) else None
        if values is None:
            raise KeyError(name)
        return values

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in self._table.lengths())

    def __len__(self) -> int:
        return len(self._table.lengths())

    def __repr__(self) -> str:
        names, rows = list(self), max((rows for _, rows in self._table.lengths()), default=0)
        more = f" and {len(names) - 6} more" if len(names) > 6 else ""
        return f"<Data: {rows:,} rows of {', '.join(names[:6])}{more}>"

    def to_pandas(self) -> "pd.DataFrame":
        """A column for each series."""
        import pandas as pd

        return pd.DataFrame(dict(self), copy=False)
