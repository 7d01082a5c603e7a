"""The catalogue as functions that xlwings' decorators accept."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlcalc.functions.catalogue import CATALOGUE
from xlcalc.functions.declaration import Function

Udf = Callable[..., Any]


def exposed(module: str, body: Callable[[Function], Udf], **conversion: Any) -> dict[str, Udf]:
    """Every function by name. `body` makes its work, and `conversion` reads its arguments."""
    return {name: _udf(f, module, body(f), conversion) for name, f in CATALOGUE.items()}


def _udf(function: Function, module: str, work: Udf, conversion: dict[str, Any]) -> Udf:
    parameter = inspect.Parameter
    signature = inspect.Signature(
        [
            parameter(
                a.name,
                parameter.POSITIONAL_OR_KEYWORD,
                default=None if a.optional else parameter.empty,
            )
            for a in function.arguments
        ]
    )

    def udf(*given, **named):  # type: ignore[no-untyped-def]  # xlwings takes hints for converters
        if named:
            bound = signature.bind(*given, **named)
            bound.apply_defaults()
            given = bound.args
        return work(*given)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__module__, udf.__doc__ = module, function.help
    udf.__signature__ = signature  # type: ignore[attr-defined]
    decorated: Udf = xlwings.func(udf)
    for argument in function.arguments:
        decorated = xlwings.arg(argument.name, doc=argument.help, **conversion)(decorated)
    return decorated
