"""Python's tables as named columns. The library decides what each column means."""

import importlib
import importlib.util
import numbers
import sys
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, Literal, TypeAlias

from ._errors import InputError
from ._nodes import Nodes, is_missing

# Few enough rows to stay in the cache, and enough to hide the cost of slicing.
BATCH_ROWS = 1 << 15
# The library chooses the columns by this many rows.
HEAD_ROWS = 500

# The array module's codes for 64-bit integers, unsigned ones and floats.
Code: TypeAlias = Literal["q", "Q", "d"]
Kind: TypeAlias = Code | Literal["text", "other"]
Cell: TypeAlias = bool | int | float | str | None
_CODES: dict[str, Kind] = {"i": "q", "u": "Q", "f": "d"}


def is_a(value: object, package: str, *names: str) -> bool:
    """Whether the value is of a package's classes. It cannot be if the package was never imported."""
    return any(isinstance(value, getattr(sys.modules.get(package), name, ())) for name in names)


def cell_of(value: Any) -> Cell:
    """The value as the library takes it. A date is spelled as it is from Parquet."""
    if isinstance(value, bool | int | float | str):
        return value
    if is_missing(value):
        return None
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return int(value) if isinstance(value, numbers.Integral) else float(value)  # type: ignore[arg-type]
    return bool(value) if is_a(value, "numpy", "bool_") else str(value).removesuffix(" 00:00:00")


@dataclass(frozen=True)
class Table:
    """The fields of the library's `Frame`."""

    name: str
    headings: list[str]
    columns: list[list[Cell]]
    index_columns: int
    is_plain: bool


class Frame(ABC):
    """A table that gives its columns a batch at a time, in its own types."""

    names: list[Hashable]
    index_columns = 0
    # Whether its columns are a source, a target and perhaps a weight, whatever they hold.
    is_plain = False

    @abstractmethod
    def kind(self, position: int) -> Kind: ...

    @abstractmethod
    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        """These columns from the first row on, in batches of at most `rows`."""

    @abstractmethod
    def buffer(self, column: Any, code: Code) -> Any:
        """The column as a buffer, which may share its memory. None if it has missing values."""

    @abstractmethod
    def values(self, column: Any) -> list[Any]: ...

    def cells(self, column: Any, kind: Kind) -> Any:
        """A buffer of numbers, or else a list of cells."""
        if kind in ("q", "Q", "d") and (buffer := self.buffer(column, kind)) is not None:
            return buffer
        return [value if type(value) is str else cell_of(value) for value in self.values(column)]

    def head(self) -> Iterable[list[Any]]:
        return islice(self.slices(range(len(self.names)), HEAD_ROWS), 1)

    def table(self, name: str, cell: Callable[[Any], Cell] = cell_of, is_head: bool = False) -> Table:
        columns: list[list[Cell]] = [[] for _ in self.names]
        batches = self.head() if is_head else self.slices(range(len(columns)))
        for batch in batches if columns else []:
            for cells, column in zip(columns, batch, strict=True):
                cells += map(cell, self.values(column))
        headings = ["source", "target", "weight"] if self.is_plain else list(map(str, self.names))
        return Table(name, headings[: len(columns)], columns, self.index_columns, self.is_plain)

    def labelled_table(self, name: str, nodes: Nodes) -> Table:
        """Any cell may be a node, so all but the numbers that spell their own labels become labels."""

        def cell(value: Any) -> Cell:
            plain = cell_of(value)
            has_own_label = nodes.knows(value) and nodes.label(value) != str(plain).removesuffix(".0")
            return nodes.label(value) if isinstance(plain, str) or has_own_label else plain

        return self.table(name, cell)

    def call(self, column: Hashable) -> str:
        """A keyword's column for the library. A name wins over a number, which skips the index."""
        if column in self.names and (not isinstance(column, str) or column.isdigit()):
            return str(self.names.index(column) + 1)
        return str(column + self.index_columns if isinstance(column, int) and column > 0 else column)


class PandasFrame(Frame):
    """An index comes first, as in a file, unless it has no name and no text, and so only marks the rows."""

    def __init__(self, frame: Any) -> None:
        levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        levels = [level for level in levels if level.name is not None or level.inferred_type == "string"]
        levels = [level for level in levels if level.name not in list(frame.columns)]
        self._columns = [level.array for level in levels] + [column.array for _, column in frame.items()]
        self.names = ["" if level.name is None else level.name for level in levels] + list(frame.columns)
        self.index_columns = len(levels)

    def kind(self, position: int) -> Kind:
        column = self._columns[position]
        column = getattr(column.dtype, "categories", column)
        if column.dtype.kind in _CODES:
            return _CODES[column.dtype.kind]
        pandas = sys.modules["pandas"]
        is_text = (
            pandas.api.types.infer_dtype(pandas.Series(column, dtype=column.dtype, copy=False)) == "string"
        )
        return "text" if is_text else "other"

    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        for start in range(0, len(self._columns[0]), rows):
            yield [self._columns[position][start : start + rows] for position in positions]

    def buffer(self, column: Any, code: Code) -> Any:
        if column.isna().any():
            return None
        return sys.modules["numpy"].require(column.to_numpy(dtype=code), requirements="CA")

    def values(self, column: Any) -> list[Any]:
        # The array itself would give NumPy's scalars.
        return list(sys.modules["pandas"].Series(column, dtype=column.dtype, copy=False).tolist())


class PolarsFrame(Frame):
    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self._polars = sys.modules["polars"]
        self._has_numpy = importlib.util.find_spec("numpy") is not None
        self._types = frame.collect_schema().dtypes()
        self.names = list(frame.collect_schema().names())

    def kind(self, position: int) -> Kind:
        dtype = self._types[position]
        if dtype.is_integer() and not str(dtype).endswith("128"):
            return "q" if dtype.is_signed_integer() else "Q"
        is_text = dtype in (self._polars.String, self._polars.Categorical, self._polars.Enum)
        return "text" if is_text else "d" if dtype.is_float() else "other"

    def head(self) -> Iterable[list[Any]]:
        return [self._frame.lazy().head(HEAD_ROWS).collect().get_columns()]

    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        frame = self._frame.select(self._polars.nth(list(positions)))
        is_lazy = isinstance(frame, self._polars.LazyFrame)
        for part in frame.collect_batches() if is_lazy else [frame]:
            yield from (batch.get_columns() for batch in part.iter_slices(rows))

    def buffer(self, column: Any, code: Code) -> Any:
        if column.null_count():
            return None
        polars = self._polars
        column = column.cast({"q": polars.Int64, "Q": polars.UInt64, "d": polars.Float64}[code])
        return column.to_numpy() if self._has_numpy else array(code, column.to_list())

    def values(self, column: Any) -> list[Any]:
        return list(column.to_list())


class ArrowFrame(Frame):
    """Anything with the Arrow C stream interface. It is read once, but for its head."""

    def __init__(self, stream: Any) -> None:
        self._arrow = importlib.import_module("pyarrow")
        self._reader = self._arrow.RecordBatchReader.from_stream(stream)
        self._head: list[Any] | None = None
        self.names = list(self._reader.schema.names)

    def kind(self, position: int) -> Kind:
        types = self._arrow.types
        dtype = self._reader.schema.types[position]
        dtype = dtype.value_type if types.is_dictionary(dtype) else dtype
        if types.is_integer(dtype):
            return "q" if types.is_signed_integer(dtype) else "Q"
        is_text = "string" in str(dtype) and not types.is_nested(dtype)
        return "text" if is_text else "d" if types.is_floating(dtype) else "other"

    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        if self._head is None:
            self._head = []
            while sum(map(len, self._head)) < HEAD_ROWS and (batch := next(self._reader, None)) is not None:
                self._head.append(batch)
        head = self._arrow.Table.from_batches(self._head, self._reader.schema).combine_chunks()
        for batch in chain(head.to_batches(), self._reader):
            for start in range(0, batch.num_rows, rows):
                yield [batch.column(position).slice(start, rows) for position in positions]

    def buffer(self, column: Any, code: Code) -> Any:
        column = column.cast({"q": "int64", "Q": "uint64", "d": "float64"}[code], safe=False)
        items = slice(8 * column.offset, 8 * (column.offset + len(column)))
        return None if column.null_count else memoryview(column.buffers()[1])[items].cast(code)

    def values(self, column: Any) -> list[Any]:
        return list(column.to_pylist())


class ArrayFrame(Frame):
    """NumPy's arrays, each a column of edges."""

    is_plain = True

    def __init__(self, columns: Sequence[Any]) -> None:
        self._columns = columns
        self.names = list(range(len(columns)))

    def kind(self, position: int) -> Kind:
        letter = self._columns[position].dtype.kind
        return "text" if letter == "U" else _CODES.get(letter, "other")

    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        for start in range(0, len(self._columns[0]), rows):
            yield [self._columns[position][start : start + rows] for position in positions]

    def buffer(self, column: Any, code: Code) -> Any:
        return None if hasattr(column, "mask") else sys.modules["numpy"].require(column, code, "CA")

    def values(self, column: Any) -> list[Any]:
        return list(column.tolist())


class RowsFrame(Frame):
    """Tuples of a source, a target and perhaps a weight. An iterator is read once, but for its head."""

    is_plain = True

    def __init__(self, rows: Iterable[Any]) -> None:
        self._whole = rows if isinstance(rows, Sequence) else None
        self._rest = iter(rows)
        self._head = list(islice(self._rest, HEAD_ROWS))
        self.names = list(range(width_of(self._whole or self._head, "graph")))

    def kind(self, position: int) -> Kind:
        rows = self._whole or []
        types = {type(row[position]) for row in rows}
        if types == {int} and all(row[position].bit_length() < 64 for row in rows):
            return "q"
        return "text" if types == {str} else "d" if types == {float} else "other"

    def slices(self, positions: Sequence[int], rows: int = BATCH_ROWS) -> Iterator[list[Any]]:
        unread = chain(self._head, self._rest)
        while batch := list(islice(unread, rows)):
            width_of([self._head[0], *batch], "graph")
            yield [[row[position] for row in batch] for position in positions]

    def buffer(self, column: Any, code: Code) -> Any:
        return array(code, column)

    def values(self, column: Any) -> list[Any]:
        return list(column)


def width_of(rows: Iterable[Any], keyword: str) -> int:
    widths = {len(row) if isinstance(row, tuple | list) else 0 for row in rows} or {2}
    if widths not in ({2}, {3}):
        raise InputError(f"the rows of `{keyword}` must all be (source, target) or (source, target, number)")
    return widths.pop()


def is_series(value: object) -> bool:
    is_pandas = is_a(value, "pandas", "Series", "Index")
    return is_pandas or is_a(value, "polars", "Series") or is_a(value, "pyarrow", "ChunkedArray")


def as_frame(value: object) -> Frame | None:
    """The view of a data frame, or None if the value is something else."""
    if is_a(value, "pandas", "DataFrame"):
        return PandasFrame(value)
    if is_a(value, "polars", "DataFrame", "LazyFrame"):
        return PolarsFrame(value)
    if hasattr(value, "__arrow_c_stream__") and not is_series(value):
        return ArrowFrame(value)
    return None
