"""Reads the cells of a pandas column as numbers or levels, as the command line reads a file's."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timezone
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from pyspark.sql import Column as SparkColumn
from pyspark.sql import functions
from pyspark.sql.types import BooleanType, DataType, DoubleType, StringType

from robustmix._questions import Floats

# The command line's spellings of a missing cell, in lower case.
MISSING = re.compile(
    r"|n/?a|n\.a\.|-?nan|null|none|nil|missing|[?.\u2013\u2014]|--?|#n/?a|<na>|\\n"
)
# A double holds every whole number up to this.
EXACT = 2**53


@dataclass(frozen=True)
class Column:
    """A cell that is missing, or is a word, has the number NaN.

    It is ``written`` if some number is text, and ``padded`` if one has a leading zero. The numbers
    of a ``dated`` one are days since 1970 began.
    """

    name: str
    numbers: Floats
    words: int = 0
    first_word: str = ""
    padded: bool = False
    written: bool = False
    dated: bool = False
    durations: bool = False

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.numbers)))

    @property
    def is_numeric(self) -> bool:
        return self.count >= max(1, self.words)

    @property
    def is_text(self) -> bool:
        """Whether it is a column of text, some of which is no number."""
        return self.written and self.words > 0

    @property
    def notice(self) -> str:
        """For a column that is not numeric throughout."""
        why = f"holds text, such as {self.first_word}" if self.words else "is empty"
        return f'Column "{self.name}" is not used: it {why}.'

    def checked(self, lenient: bool) -> Floats:
        """A stray word among numbers is an invalid cell, which ``handleInvalid`` may allow."""
        if self.durations:
            raise ValueError(
                f"Column {self.name!r} holds durations, but must be numeric. Convert it, for"
                " example to seconds."
            )
        if self.words and not self.is_numeric:
            raise ValueError(
                f"Column {self.name!r} must be numeric, but holds {self.first_word}. Categories"
                " need AdaptiveMixture."
            )
        if self.words and not lenient:
            raise ValueError(
                f"Column {self.name!r} holds {self.first_word} among its numbers. Mend it, set"
                ' handleInvalid to "skip", or leave the column out of inputCols.'
            )
        return self.numbers


def read(name: str, cells: Any) -> Column:
    if cells.dtype.kind in "biuf":
        return Column(name, cells.astype("Float64").to_numpy(float, na_value=np.nan))
    if cells.dtype.kind == "m":
        return Column(name, np.full(len(cells), np.nan), durations=True)
    if cells.dtype.kind == "M" or _holds_only(cells, date):
        return Column(name, _days(cells), dated=True)
    numbers, words, padded = np.full(len(cells), np.nan), [], False
    for position, (cell, absent) in enumerate(zip(cells, cells.isna(), strict=True)):
        text = cell.strip() if isinstance(cell, str) else None
        if absent or (text is not None and MISSING.fullmatch(text.lower())):
            continue
        number = _number(cell)
        if number is None:
            words.append(position)
        else:
            numbers[position] = number
            padded |= text is not None and text[0] == "0" and text[1:2].isdigit()
    first = f'"{str(cells.iloc[words[0]])[:40]}" (row {cells.index[words[0]]})' if words else ""
    written = any(isinstance(cell, str) for cell in cells[~np.isnan(numbers)])
    return Column(name, numbers, len(words), first, padded, written)


def _days(cells: Any) -> Floats:
    """A time without a zone is taken to be in UTC, as Spark's TIMESTAMP_NTZ is."""
    if cells.dtype.kind == "O":
        times = [_naive(cell) for cell in cells.astype(object).where(cells.notna(), None)]
    else:
        times = cells.dt.tz_convert(None) if cells.dt.tz else cells
    since = np.asarray(times, "datetime64[us]") - np.datetime64(0, "us")
    return np.asarray(since / np.timedelta64(1, "D"), float)


def _naive(cell: date | None) -> date | None:
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.astimezone(timezone.utc).replace(tzinfo=None)
    return cell


def _holds_only(cells: Any, kind: Any) -> bool:
    return bool(
        cells.dtype.kind == "O"
        and cells.notna().any()
        and all(isinstance(cell, kind) for cell in cells.dropna())
    )


def _number(cell: object) -> float | None:
    """Python would also read "2024_01" as a number."""
    if not isinstance(cell, Real | Decimal | np.bool_ | str) or "_" in str(cell):
        return None
    try:
        return float(cell)
    except ValueError:
        return None


@dataclass(frozen=True)
class Levels:
    """A categorical column in the type that Spark would have it in. Java finds their levels."""

    type: DataType
    cells: list[Any]


@dataclass(frozen=True)
class Days:
    """Dates or times, as days since 1970 began."""

    cells: Floats

    def restored(self, column: SparkColumn) -> SparkColumn:
        """From these numbers in Spark, so that no time zone has a say."""
        days = functions.nanvl(column, functions.lit(None).cast("double"))
        if np.any(self.cells > np.floor(self.cells)):
            return functions.timestamp_micros(functions.rint(days * 86_400e6).cast("long"))
        return functions.date_from_unix_date(days.cast("int"))


def is_boolean(cells: Any) -> bool:
    """pandas holds booleans as objects once one of them is missing."""
    return cells.dtype.kind == "b" or _holds_only(cells, bool | np.bool_)


def levels(cells: Any) -> Levels:
    present = cells.dropna().astype(object)
    kind: DataType
    convert: Callable[[Any], Any]
    if is_boolean(present):
        kind, convert = BooleanType(), bool
    elif all(isinstance(cell, Real | Decimal) and abs(float(cell)) < EXACT for cell in present):
        kind, convert = DoubleType(), float
    else:
        kind, convert = StringType(), _text
    pairs = zip(cells.astype(object), cells.isna(), strict=True)
    return Levels(kind, [None if absent else convert(cell) for cell, absent in pairs])


def field(cell: Any) -> object:
    """One cell of a row, as JSON can hold it."""
    plain = cell.item() if isinstance(cell, np.number | np.bool_) else cell
    if plain is None or type(plain).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(plain, bool | int | str):
        return plain
    return float(plain) if isinstance(plain, Real | Decimal) else str(plain)


def _text(cell: object) -> str:
    """Among text, other cells are spelled as Spark would: 3 for 3.0, and true for True."""
    if isinstance(cell, bool | np.bool_):
        return str(cell).lower()
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
