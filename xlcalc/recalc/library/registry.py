"""How one of Excel's functions is declared, and how its arguments reach it.

A declaration has one letter for each parameter:

    n number    i whole number (truncated)    t text    b logical
    v any single value    e any single value, an error too
    N number, as the former Analysis ToolPak reads one: no logical value and no range
    r a reference, an array or a value, as given
    c as r, but a range may come as an array, for only its cells matter
    R as r, but calculated as an array even in a plain formula    a as R, turned into rows

"?" after a letter makes it optional, and left empty it is a blank. With "~" it is optional, and
left empty it takes its default. The letters after "*" may repeat. Given an array for a single
value, the function runs once for each of its cells.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xlcalc.functions.values import CellError
from xlcalc.recalc.coercion import to_integer, to_logical, to_number, to_text
from xlcalc.recalc.context import Context, Step
from xlcalc.recalc.limits import UnsupportedError
from xlcalc.recalc.operators import MAX_TEXT_LENGTH, as_cell_number
from xlcalc.recalc.values import (
    DIV0,
    NA,
    NUM,
    OMITTED,
    VALUE,
    Area,
    ResultError,
    Value,
    elementwise,
    grid_of,
    require,
)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _as_given(value: Value) -> Value:
    return value


def _no_error(value: Value) -> Value:
    if type(value) is CellError:
        raise ResultError(value)
    return value


def _strict_number(value: Value) -> float:
    require(value is not OMITTED, NA)
    require(type(value) is not bool, VALUE)
    return to_number(value)


_CONVERTERS: dict[str, Callable[[Value], Value]] = {
    "n": to_number,
    "i": to_integer,
    "t": to_text,
    "b": to_logical,
    "v": _no_error,
    "e": _as_given,
    "N": _strict_number,
    "r": _as_given,
    "c": _as_given,
    "R": _as_given,
    "a": lambda value: grid_of(_no_error(value)),
}


class Parameter(NamedTuple):
    convert: Callable[[Value], Value]
    is_single: bool
    is_strict: bool
    is_shapeless: bool
    forces_arrays: bool
    is_optional: bool
    empty_is_default: bool

    @classmethod
    def parse(cls, word: str) -> "Parameter":
        letter, mark = word[0], word[1:]
        single = letter not in "rcRa"
        return cls(
            _CONVERTERS[letter],
            single,
            letter == "N",
            letter == "c",
            letter in "Ra",
            mark != "",
            mark == "~",
        )


@dataclass(frozen=True)
class Builtin:
    family: str
    function: Callable[..., Any]
    fixed: tuple[Parameter, ...]
    repeated: tuple[Parameter, ...]
    takes_context: bool
    wary: bool  # it does not follow SUMPRODUCT into array calculation
    compiles_itself: bool  # it gets the compiler and the trees, to calculate only some of them

    def accepts(self, count: int) -> bool:
        if count <= len(self.fixed):
            return count >= sum(not parameter.is_optional for parameter in self.fixed)
        return bool(self.repeated) and (count - len(self.fixed)) % len(self.repeated) == 0

    def parameter(self, index: int) -> Parameter:
        if index < len(self.fixed):
            return self.fixed[index]
        return self.repeated[(index - len(self.fixed)) % len(self.repeated)]

    def default(self, index: int) -> Value:
        return (self.function.__defaults__ or ())[index - len(self.fixed)]

    def step(
        self, steps: list[Step], converters: list[Callable[[Value], Value]], singles: list[int]
    ) -> Step:
        function, takes_context = self.function, self.takes_context

        converts = any(convert is not _as_given for convert in converters)

        def apply(context: Context, values: list[Value]) -> Value:
            try:
                arguments = map(operator.call, converters, values) if converts else values
                result = function(context, *arguments) if takes_context else function(*arguments)
                return as_cell_number(result) if type(result) is float else _as_value(result)
            except ResultError as failure:
                return failure.error
            except ZeroDivisionError:
                return DIV0
            except (OverflowError, ValueError):  # how the math module says "out of range"
                return NUM

        def call(context: Context) -> Value:
            values = [step(context) for step in steps]
            for index in singles:
                if type(values[index]) is list:
                    return cell_by_cell(context, values)
            return apply(context, values)

        def cell_by_cell(context: Context, values: list[Value]) -> Value:
            def one(*cells: Value) -> Value:
                given = values.copy()
                for index, cell in zip(singles, cells, strict=True):
                    given[index] = cell
                return _first_cell(apply(context, given))

            result = elementwise(one, [values[index] for index in singles])
            if len(result) == len(result[0]) == 1:  # as in INDEX(A1:C9,ROW(),0)
                return apply(
                    context,
                    [
                        v[0][0] if i in singles and type(v) is list else v
                        for i, v in enumerate(values)
                    ],
                )
            return result

        return call


def _first_cell(value: Value) -> Value:
    if type(value) is Area:
        if not value.is_cell:
            raise UnsupportedError("a function is asked for an array of ranges")
        return value.at(0, 0)
    return value[0][0] if type(value) is list else value


def _as_value(result: Any) -> Value:
    kind = type(result)
    if kind is float:
        return as_cell_number(result)
    if kind is str:
        return result if len(result) <= MAX_TEXT_LENGTH else VALUE
    if kind is int or isinstance(result, np.floating):
        return as_cell_number(float(result))
    if kind is np.ndarray:
        rows = np.atleast_2d(result).astype(np.float64).tolist()
        return [list(map(as_cell_number, row)) for row in rows]
    return result


SUPPORTED: dict[str, Builtin] = {}


class Family:
    """Declares functions under one title of the list in the docs."""

    def __init__(self, title: str) -> None:
        self.title = title

    def __call__(
        self,
        names: str,
        letters: str,
        *,
        context: bool = False,
        wary: bool = False,
        compiles: bool = False,
    ) -> Callable[[_Function], _Function]:
        fixed, _, repeated = letters.partition("*")

        def add(function: _Function) -> _Function:
            parameters = (tuple(map(Parameter.parse, part.split())) for part in (fixed, repeated))
            builtin = Builtin(
                self.title, function, next(parameters), next(parameters), context, wary, compiles
            )
            SUPPORTED.update(dict.fromkeys(names.split(), builtin))
            return function

        return add

    def each(self, letters: str, functions: dict[str, Callable[..., Any]]) -> None:
        for names, function in functions.items():
            self(names, letters)(function)
