"""Spells Python's values as the words of a command line."""

import csv
import datetime
import itertools
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Protocol, SupportsFloat, TypeAlias, runtime_checkable


@runtime_checkable
class Frame(Protocol):
    """A data frame, such as those of pandas and polars."""

    @property
    def columns(self) -> Iterable[str]: ...

    def __getitem__(self, column: str, /) -> Iterable["Value"]: ...


Value: TypeAlias = "str | SupportsFloat | datetime.date | os.PathLike[str] | Frame | Mapping[str, Value] | Iterable[Value] | None"

# Windows allows 32,767 characters in a whole command line.
_LONGEST_WORD = 20_000


def words(help_text: str, systems: Iterable[Value], flags: Mapping[str, Value], folder: Path) -> list[str]:
    """Return the words after the command. Its help says which flags take a file; such tables are written to the folder."""
    takes = dict(re.findall(r"^ +(?:-\w, )?--([\w-]+) ?(\S*)", help_text, re.MULTILINE))
    spelled = []
    for keyword, value in flags.items():
        name = keyword.replace("_", "-")
        if name in ("format", "help"):
            raise ValueError(f"{name} is not a keyword here: the result is always a list of rows")
        if value is not None:
            spelled.append(_flag(name, value, takes, folder))
    if "format" in takes:
        spelled.append("--format=json")
    return [*spelled, "--", *_systems(systems, folder)]


def _flag(name: str, value: Value, takes: Mapping[str, str], folder: Path) -> str:
    if isinstance(value, bool):
        return f"--{name}={str(value).lower()}"
    items = _items(value)
    if takes.get(name) == "FILE" and items is not None:
        return f"--{name}={_write(folder / f'{name}.csv', _rows(value, items))}"
    if isinstance(value, Mapping):
        return f"--{name}=" + ",".join(f"{key}={item}" for key, item in value.items())
    if items is None:
        return f"--{name}={os.fspath(value) if isinstance(value, os.PathLike) else value}"
    text = ",".join(map(str, items))
    if len(text) > _LONGEST_WORD and name in ("p", "q"):
        return _flag("components", {name: items}, takes, folder)
    return f"--{name}={text}"


def _systems(systems: Iterable[Value], folder: Path) -> Iterator[str]:
    flat = itertools.chain.from_iterable([system] if (items := _items(system)) is None else items for system in systems)
    for number, system in enumerate(flat):
        if isinstance(system, str) and len(system) > _LONGEST_WORD:
            path = folder / f"system-{number + 1}.txt"
            path.write_text(system, encoding="utf-8")
            yield f"@{path}"
        else:
            yield f"@{os.fspath(system)}" if isinstance(system, os.PathLike) else str(system)


def _items(value: Value) -> list[Value] | None:
    """Return the items of a collection, or None for a single value."""
    if isinstance(value, Frame):
        return list(value.columns)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return None


def _rows(table: Value, items: list[Value]) -> Iterable[Iterable[Value]]:
    """Lay out a data frame, a dict of columns, a list of dicts or of rows, or a plain list."""
    if isinstance(table, Frame | Mapping):
        names = list(table.columns if isinstance(table, Frame) else table)
        columns = [_items(table[name]) or [] for name in names]
        # A frame whose index has a name keeps its labels there, as after set_index.
        index = getattr(table, "index", None)
        if label := getattr(index, "name", None):
            names, columns = [label, *names], [_items(index) or [], *columns]
        return [names, *itertools.zip_longest(*columns)]
    records = [item for item in items if isinstance(item, Mapping)]
    if records and len(records) == len(items):
        names = list(dict.fromkeys(name for record in records for name in record))
        return [names, *([record.get(name) for name in names] for record in records)]
    return [[item] if (cells := _items(item)) is None else cells for item in items]


def _write(path: Path, rows: Iterable[Iterable[Value]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([_cell(value) for value in row] for row in rows)
    return path


def _cell(value: Value) -> str:
    missing = isinstance(value, float) and math.isnan(value) or type(value).__name__ in ("NAType", "NaTType", "NoneType")
    return "" if missing else str(value)
