"""A formula's tree as a Python closure. Whatever is not supported is refused here."""

import re
from collections.abc import Callable
from typing import Any

from xlcalc.functions.catalogue import CATALOGUE
from xlcalc.functions.declaration import Function
from xlcalc.functions.values import CellError
from xlcalc.recalc import references
from xlcalc.recalc.addresses import MAX_COLUMN
from xlcalc.recalc.context import Context, Mode, Step, dereferenced, variable_name
from xlcalc.recalc.library import SUPPORTED
from xlcalc.recalc.library.registry import Builtin
from xlcalc.recalc.limits import UnsupportedError
from xlcalc.recalc.model import Sheet, Workbook
from xlcalc.recalc.operators import AS_LAST_STEP, BINARY
from xlcalc.recalc.references import Origin
from xlcalc.recalc.syntax import Call, Chain, Combination, Constant, Group, Node, parse
from xlcalc.recalc.tokens import Token, our_function, tokenise
from xlcalc.recalc.values import NAME, OMITTED, VALUE, Area, Areas, ResultError, Value, elementwise

_FILE_PREFIX = re.compile(r"^(?:_XLFN\.)?(?:_XLWS\.)?")
_MAX_NAME_DEPTH = 20
_LONG_RANGE = 65_536


class Names:
    """The workbook's defined names, each compiled when it is first used."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._steps: dict[tuple[Sheet | None, str, Sheet], Step] = {}
        self._open: list[tuple[Sheet | None, str]] = []

    def step(self, token: Token, origin: Origin, home: Sheet | None) -> Step:
        book, name = self.book, token.text.lower()
        if token.sheet not in (None, "[0]"):
            home = references.sheets_named(book, token.sheet or "")[0]
        scope = home if token.sheet != "[0]" and (home, name) in book.names else None
        if (scope, name) not in book.names:
            if name in book.tables:
                return references.table_step(f"{name}[]", book, origin)
            # Outside a workbook it is a slip of the pen; with _xl it is a function used as a value.
            if not origin.sheet.name or name.startswith("_xl") or name.upper() in SUPPORTED:
                raise UnsupportedError(f"the name {token.text} is not defined")
            return lambda _: NAME
        key = (scope, name, origin.sheet)
        if key not in self._steps:
            self._steps[key] = self._compile(scope, name, origin.sheet)
        return self._steps[key]

    def _compile(self, scope: Sheet | None, name: str, sheet: Sheet) -> Step:
        if (scope, name) in self._open or len(self._open) >= _MAX_NAME_DEPTH:
            raise UnsupportedError(f"the name {name} is circular, or names are nested too deeply")
        self._open.append((scope, name))
        try:
            tree = parse(tokenise(self.book.names[scope, name].removeprefix("=")))
            # A name is stored as seen from A1, and always calculates as an array formula.
            inner = Compiler(self, Origin(sheet, 1, 1), scope, in_name=True).whole(tree, Mode.ARRAY)
        except UnsupportedError as error:
            raise UnsupportedError(f"in the name {name}: {error}") from None
        finally:
            self._open.pop()

        def named(context: Context) -> Value:
            if inner not in context.variables:
                context.variables[inner] = inner(context)
            return context.variables[inner]

        return named


class Compiler:
    """Compiles one formula. A step gives a single value, an array or a reference."""

    def __init__(
        self, names: Names, origin: Origin, home: Sheet | None, *, in_name: bool = False
    ) -> None:
        self.names, self.book, self.origin, self.home = names, names.book, origin, home
        self.in_name = in_name
        self.variables: list[str] = []

    def whole(self, node: Node, mode: Mode) -> Step:
        if isinstance(node, Chain):
            return self._chain(node, mode, AS_LAST_STEP)
        return self.any(node, mode)

    def any(self, node: Node, mode: Mode) -> Step:
        if isinstance(node, Constant):
            constant = node.value
            return lambda _: constant
        if isinstance(node, Group):
            return self.any(node.inner, mode)
        if isinstance(node, Chain):
            return self._chain(node, mode, BINARY)
        if isinstance(node, Combination):
            sign, parts = node.sign, [self.any(part, mode) for part in node.parts]
            return lambda context: references.combined(sign, [part(context) for part in parts])
        if isinstance(node, Call):
            return self._call(node, mode)
        if node.kind == "area":
            return references.area_step(node, self.book, self.origin)
        if node.kind == "table":
            if node.sheet is not None:
                references.sheets_named(self.book, node.sheet)
            return references.table_step(node.text, self.book, self.origin)
        variable = variable_name(node.text)
        if node.sheet is None and variable in self.variables:
            return lambda context: context.variables[variable]
        return self.names.step(node, self.origin, self.home)

    def value(self, node: Node, mode: Mode) -> Step:
        """A step that gives a single value or an array, never a reference."""
        is_area = isinstance(node, Token) and node.kind == "area" and not self.in_name
        if isinstance(node, Token) and is_area and ":" not in f"{node.sheet}{node.text}":
            return references.cell_step(node, self.book, self.origin)
        step = self.any(node, mode)
        if isinstance(node, Chain) or (isinstance(node, Constant) and node.value is not OMITTED):
            return step
        return lambda context: dereferenced(context, step(context), mode)

    def cells(self, node: Node, mode: Mode) -> Step:
        """As `any`, for a function to which a range is only its cells, in their order."""
        if isinstance(node, Token) and node.kind == "area" and not self.in_name:
            return references.small_range_step(node, self.book, self.origin) or self.any(node, mode)
        return self.any(node, mode)

    def _chain(self, node: Chain, mode: Mode, last: dict[str, Callable[..., Value]]) -> Step:
        first = self.value(node.first, mode)
        steps = [(BINARY[sign], self.value(operand, mode)) for sign, operand in node.steps]
        steps[-1] = (last[node.steps[-1][0]], steps[-1][1])

        def chain(context: Context) -> Value:
            left = first(context)
            for operate, step in steps:
                right = step(context)
                if type(left) is list or type(right) is list:
                    left = elementwise(operate, [left, right])
                else:
                    left = operate(left, right)
            return left

        return chain

    def _call(self, node: Call, mode: Mode) -> Step:
        if ours := our_function(node.name):
            return self._our_call(CATALOGUE[ours], node.arguments, mode)
        if node.source is not None:
            raise UnsupportedError(
                f"the function {node.name} comes from another workbook or add-in"
            )
        name = _FILE_PREFIX.sub("", node.name.upper())
        variable = variable_name(node.name)
        if name not in SUPPORTED and variable in self.variables:
            steps = [self.any(argument, mode) for argument in node.arguments]
            return lambda context: _apply(context.variables[variable], [s(context) for s in steps])
        if name not in SUPPORTED:
            raise UnsupportedError(f"the function {name} is not supported")
        builtin = SUPPORTED[name]
        if not builtin.accepts(len(node.arguments)):
            raise UnsupportedError(f"{name} cannot take {len(node.arguments)} arguments")
        if builtin.wary and mode is Mode.FORCED:
            mode = Mode.DOUBTFUL
        if builtin.compiles_itself:
            step: Step = builtin.function(self, node.arguments, mode)
            return step
        return self._builtin_call(builtin, node.arguments, mode)

    def _builtin_call(self, builtin: Builtin, arguments: list[Node], mode: Mode) -> Step:
        forced = Mode.ARRAY if mode is Mode.ARRAY else Mode.FORCED
        steps, singles = [], []
        converters: list[Callable[[Value], Value]] = []
        for index, argument in enumerate(arguments):
            parameter = builtin.parameter(index)
            if parameter.empty_is_default and argument == Constant(OMITTED):
                steps.append(self.any(Constant(builtin.default(index)), mode))
                converters.append(_unchanged)
                continue
            converters.append(parameter.convert)
            if parameter.is_single:
                singles.append(index)
                steps.append(self._single(argument, mode, parameter.is_strict))
            elif parameter.is_shapeless:
                steps.append(self.cells(argument, mode))
            else:
                steps.append(self.any(argument, forced if parameter.forces_arrays else mode))
        return builtin.step(steps, converters, singles)

    def _single(self, node: Node, mode: Mode, strict: bool) -> Step:
        if not strict:
            return self.value(node, mode)
        step = self.any(node, mode)

        def one_cell_only(context: Context) -> Value:
            value = step(context)
            if type(value) is Area and not value.is_cell:
                return VALUE
            return value if value is OMITTED else dereferenced(context, value, mode)

        return one_cell_only

    def _our_call(self, function: Function, arguments: list[Node], mode: Mode) -> Step:
        # Only an array result needs the shape of a range.
        shaped = function.returns_array or function.name == "XLCALC_CHECK"
        steps = [(self.any if shaped else self.cells)(argument, mode) for argument in arguments]

        def call(context: Context) -> Value:
            given = []
            for step in steps:
                value = step(context)
                given.append(value if type(value) is float else _for_catalogue(value, shaped))
            result = function.evaluate(*given)
            if type(result) is CellError:
                context.failures.append(result)
            return result

        return call


def _unchanged(value: Value) -> Value:
    return value


def _apply(function: Value, arguments: list[Value]) -> Value:
    try:
        return function(*arguments) if callable(function) else VALUE
    except ResultError as failure:
        return failure.error


def _for_catalogue(value: Value, shaped: bool) -> Any:
    kind = type(value)
    if kind is list:
        return value[0] if len(value) == 1 and not shaped else value
    if kind is Area:
        if value.bottom - value.top >= _LONG_RANGE or value.right == MAX_COLUMN:
            value = value.used()
        return value.grid() if shaped else value.flat()
    if kind is Areas:
        # Excel hands no 3-D reference to an add-in.
        return VALUE if value.across_sheets else [c for a in value.parts for c in a.used().flat()]
    return None if value is OMITTED else value
