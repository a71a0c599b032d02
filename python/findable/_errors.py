"""The exceptions, and the library's messages reworded for Python."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ._native import Failure


class FindableError(Exception):
    """The base of this package's exceptions. What the system refuses is an `OSError` instead."""


class InputError(FindableError, ValueError):
    """The graph, a table or the keywords cannot be used as they are."""


class UnknownNodeError(InputError, LookupError):
    """A node is not in the graph."""


class DamagedError(FindableError):
    """A file of a store or checkpoint is missing, cut short or altered."""


# Tracebacks then show the names by which they are caught.
for _class in (FindableError, InputError, UnknownNodeError, DamagedError):
    _class.__module__ = "findable"

_CLASSES: dict[str, type[Exception]] = {
    "input": InputError,
    "unknown node": UnknownNodeError,
    "damaged": DamagedError,
    "memory": MemoryError,
    "system": OSError,
}
_PHRASES = {
    "`findable build FILE -o STORE`": "`findable.build(graph, output)`",
    "`findable build`": "`findable.build`",
    "--no-header": "`header=False`",
}
_SWITCHES = "directed|undirected|reverse|weighted|unweighted|header|skip-bad-rows|force|related"
_FLAG = re.compile(
    rf"""
    "(?:[^"\\]|\\.)*" | xmllint(?:\ --\w+)*  # The user's text and another program's flags stay.
    | (?<![^\s(]) (?:
        --(?P<switch>{_SWITCHES})
        | --(?P<choice>method|objective|input-format|encoding)
          \ (?!(?:is|was|names|and|or|to|if)\b) (?P<value>[a-z][a-z0-9-]*)
        | --columns\ (?P<columns>\w+(?:,\w+)+)(?:\[,WEIGHT\])?
        | (?:--|-(?=[kn]\b))(?P<name>[a-z]+(?:-[a-z]+)*)
    ) (?![\w/-]|\.\w)
    """,
    re.VERBOSE,
)


def _keyword(match: re.Match[str]) -> str:
    flag = match["switch"] or match["choice"] or match["name"] or ""
    name = flag.replace("-", "_")
    if match["switch"]:
        return f"`{name}=True`"
    if match["choice"]:
        return f'`{name}="{match["value"]}"`'
    if match["columns"]:
        return f"`columns=({match['columns'].replace(',', ', ')})`"
    return f"`{name}`" if name else match[0]


def in_keywords(message: str) -> str:
    """The library's message, with keywords where it names flags."""
    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    return _FLAG.sub(_keyword, message)


def printable(text: str) -> str:
    """The text with the characters that a terminal would obey spelled out."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


@contextmanager
def translated_errors() -> Iterator[None]:
    """Turns the library's failures into the exceptions above."""
    try:
        yield
    except Failure as failure:
        kind, message, number = failure.args
        message = printable(in_keywords(message))
        error = OSError(number, message) if number else _CLASSES.get(kind, FindableError)(message)
        raise error from None
