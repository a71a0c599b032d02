"""One view of pandas, Polars and Arrow tables and of lists of rows, which imports none of them needlessly."""

import importlib
import importlib.util
import math
import numbers
import sys
from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Literal, TypeAlias

from ._errors import InputError

# Few enough rows to stay in the cache, and enough to hide the cost of slicing.
BATCH_ROWS = 1 << 15

# A column of numbers may hold whole ones too. One of integers fits 64 bits, signed or not.
Kind: TypeAlias = Literal["integer", "unsigned", "number", "text", "other"]
# The array module's codes for 64-bit integers, unsigned ones and floats.
Code: TypeAlias = Literal["q", "Q", "d"]


def is_a(value: object, package: str, name: str) -> bool:
    """Whether the value is of a package's class. It cannot be if the package was never imported."""
    return isinstance(value, getattr(sys.modules.get(package), name, ()))


class Frame(ABC):
    """A table that gives its columns a batch at a time, in its own types."""

    names: list[Hashable]

    @abstractmethod
    def kind(self, position: int) -> Kind: ...

    @abstractmethod
    def _slices(self, positions: Sequence[int]) -> Iterator[list[Any]]: ...

    @abstractmethod
    def _first_missing(self, column: Any) -> int | None: ...

    @abstractmethod
    def buffer(self, column: Any, code: Code) -> Any:
        """The column as a buffer, which shares its memory if it has that type already."""

    @abstractmethod
    def values(self, column: Any) -> list[Any]: ...

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        """These columns, some rows at a time. A missing value is an error."""
        first_row = 0
        for columns in self._slices(positions):
            for position, column in zip(positions, columns, strict=True):
                if (row := self._first_missing(column)) is not None:
                    raise InputError(
                        f"column {self.names[position]!r} has no value at position {first_row + row}; "
                        "drop such rows, or fill them in"
                    )
            first_row += len(columns[0])
            if len(columns[0]):
                yield columns

    def rows(self, positions: Sequence[int]) -> Iterator[tuple[Any, ...]]:
        for columns in self.batches(positions):
            yield from zip(*map(self.values, columns), strict=True)

    def find(self, *names: str) -> int | None:
        """The column with the earliest of these names, whatever the letter case and the spacing."""
        own = ["".join(filter(str.isalnum, str(name).lower())) for name in self.names]
        return next((own.index(name) for name in names if name in own), None)

    def position(self, column: Hashable, keyword: str) -> int:
        """The column that a keyword gives by its name, or else by its number from 1."""
        if column in self.names:
            return self.names.index(column)
        if isinstance(column, int) and 1 <= column <= len(self.names):
            return column - 1
        raise InputError(f"`{keyword}` names the column {column!r}, which is not among {self.names[:30]}")


class PandasFrame(Frame):
    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.names = list(frame.columns)

    def kind(self, position: int) -> Kind:
        column = self._frame.iloc[:, position]
        column = getattr(column.dtype, "categories", column)
        by_letter: dict[str, Kind] = {"i": "integer", "u": "unsigned", "f": "number", "b": "number"}
        if column.dtype.kind in by_letter:
            return by_letter[column.dtype.kind]
        content = sys.modules["pandas"].api.types.infer_dtype(column)
        if content in ("integer", "floating", "mixed-integer-float", "decimal"):
            return "number"
        return "text" if content == "string" else "other"

    def _slices(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        columns = [self._frame.iloc[:, position] for position in positions]
        for start in range(0, len(self._frame), BATCH_ROWS):
            yield [column.iloc[start : start + BATCH_ROWS] for column in columns]

    def _first_missing(self, column: Any) -> int | None:
        missing = column.array.isna()
        return int(missing.argmax()) if missing.any() else None

    def buffer(self, column: Any, code: Code) -> Any:
        return sys.modules["numpy"].require(column.to_numpy(dtype=code), requirements="CA")

    def values(self, column: Any) -> list[Any]:
        return list(column.tolist())


class PolarsFrame(Frame):
    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self._polars = sys.modules["polars"]
        self._has_numpy = importlib.util.find_spec("numpy") is not None
        schema = frame.collect_schema()
        self.names, self._types = list(schema.names()), schema.dtypes()

    def kind(self, position: int) -> Kind:
        polars, dtype = self._polars, self._types[position]
        if dtype.is_integer() and not str(dtype).endswith("128"):
            return "integer" if dtype.is_signed_integer() else "unsigned"
        if dtype.is_numeric() or dtype == polars.Boolean:
            return "number"
        return "text" if dtype in (polars.String, polars.Categorical, polars.Enum) else "other"

    def _slices(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        frame = self._frame.select(self._polars.nth(list(positions)))
        is_lazy = isinstance(frame, self._polars.LazyFrame)
        for part in frame.collect_batches() if is_lazy else [frame]:
            yield from (rows.get_columns() for rows in part.iter_slices(BATCH_ROWS))

    def _first_missing(self, column: Any) -> int | None:
        missing = column.fill_nan(None) if column.dtype.is_float() else column
        return int(missing.is_null().arg_max()) if missing.null_count() else None

    def buffer(self, column: Any, code: Code) -> Any:
        polars = self._polars
        column = column.cast({"q": polars.Int64, "Q": polars.UInt64, "d": polars.Float64}[code])
        return column.to_numpy() if self._has_numpy else array(code, column.to_list())

    def values(self, column: Any) -> list[Any]:
        return list(column.to_list())


class ArrowFrame(Frame):
    """Anything with the Arrow C stream interface. It is read once."""

    def __init__(self, stream: Any) -> None:
        self._arrow = importlib.import_module("pyarrow")
        self._reader = self._arrow.RecordBatchReader.from_stream(stream)
        self.names = list(self._reader.schema.names)

    def kind(self, position: int) -> Kind:
        types, dtype = self._arrow.types, self._reader.schema.types[position]
        dtype = dtype.value_type if types.is_dictionary(dtype) else dtype
        if types.is_integer(dtype):
            return "integer" if types.is_signed_integer(dtype) else "unsigned"
        if types.is_floating(dtype) or types.is_decimal(dtype) or types.is_boolean(dtype):
            return "number"
        return "text" if "string" in str(dtype) and not types.is_nested(dtype) else "other"

    def _slices(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        for batch in self._reader:
            for start in range(0, batch.num_rows, BATCH_ROWS):
                yield [batch.column(position).slice(start, BATCH_ROWS) for position in positions]

    def _first_missing(self, column: Any) -> int | None:
        missing = column.is_null(nan_is_null=True)
        return int(missing.to_pylist().index(True)) if missing.true_count else None

    def buffer(self, column: Any, code: Code) -> Any:
        column = column.cast({"q": "int64", "Q": "uint64", "d": "float64"}[code], safe=False)
        start, end = 8 * column.offset, 8 * (column.offset + len(column))
        return memoryview(column.buffers()[1])[start:end].cast(code)

    def values(self, column: Any) -> list[Any]:
        return list(column.to_pylist())


class RowsFrame(Frame):
    """A list of tuples, whose columns are called 0, 1 and so on."""

    def __init__(self, rows: Sequence[Any], keyword: str) -> None:
        widths = {len(row) if isinstance(row, tuple | list) else 0 for row in rows} or {2}
        if widths not in ({2}, {3}):
            raise InputError(
                f"the rows of `{keyword}` must all be (source, target) or (source, target, number)"
            )
        self._rows = rows
        self.names = list(range(widths.pop()))

    def kind(self, position: int) -> Kind:
        types = {type(row[position]) for row in self._rows}
        if types == {str}:
            return "text"
        if types == {int} and all(row[position].bit_length() < 64 for row in self._rows):
            return "integer"
        return "number" if all(issubclass(one, numbers.Number) for one in types) else "other"

    def _slices(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        for start in range(0, len(self._rows), BATCH_ROWS):
            rows = self._rows[start : start + BATCH_ROWS]
            yield [[row[position] for row in rows] for position in positions]

    def _first_missing(self, column: Any) -> int | None:
        missing = [value is None or (isinstance(value, float) and math.isnan(value)) for value in column]
        return missing.index(True) if any(missing) else None

    def buffer(self, column: Any, code: Code) -> Any:
        return array(code, column)

    def values(self, column: Any) -> list[Any]:
        return list(column)


def is_series(value: object) -> bool:
    classes = [("pandas", "Series"), ("pandas", "Index"), ("polars", "Series"), ("pyarrow", "ChunkedArray")]
    return any(is_a(value, package, name) for package, name in classes)


def as_frame(value: object) -> Frame | None:
    """The view of a data frame, or None if the value is something else."""
    if is_a(value, "pandas", "DataFrame"):
        return PandasFrame(value)
    if is_a(value, "polars", "DataFrame") or is_a(value, "polars", "LazyFrame"):
        return PolarsFrame(value)
    if hasattr(value, "__arrow_c_stream__") and not is_series(value):
        return ArrowFrame(value)
    return None
