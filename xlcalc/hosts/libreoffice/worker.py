"""The process in our own Python that answers LibreOffice: a line of JSON in, a line out."""

import json
import os
import sys
from typing import Any

from xlcalc.functions.catalogue import CATALOGUE
from xlcalc.functions.declaration import Argument
from xlcalc.functions.values import VALUE, CellError


def _meant(argument: Argument, given: Any) -> Any:
    """Where a range or an optional argument is one blank cell, LibreOffice sends 0.

    Mostly that is the default, or a value that the function refuses. These are the other cases.
    """
    if given != 0:
        return given
    if argument.name in ("u_range", "c_range"):
        return CellError(VALUE)
    return None if argument.name in ("dist", "rule", "method", "spec") else given


def answer(name: str, given: list[Any]) -> dict[str, Any]:
    function = CATALOGUE[name]
    result = function.evaluate(*map(_meant, function.arguments, given))
    if isinstance(result, CellError):
        return {"error": result.code, "cause": result.cause}
    return {"rows": result if isinstance(result, list) else [[result]]}


def main() -> None:
    log = os.environ.get("XLCALC_FAILURE_LOG")
    for line in sys.stdin:
        name, given = json.loads(line)
        reply = answer(name, given)
        if log and "error" in reply:
            with open(log, "a", encoding="ascii") as stream:
                print(json.dumps([name, reply["cause"]]), file=stream)
        print(json.dumps(reply), flush=True)
