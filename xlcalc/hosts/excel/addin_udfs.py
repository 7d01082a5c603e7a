"""What the wrappers in our .xlam call. They send Value2, and turn a whole number into an error."""

from typing import Any

from xlcalc.functions.declaration import Function
from xlcalc.functions.values import CellError
from xlcalc.hosts.excel.com_values import error_number, from_com
from xlcalc.hosts.excel.exposure import Udf, exposed


def _with_true_errors(function: Function) -> Udf:
    def work(*given: Any) -> Any:
        result = function.evaluate(*map(from_com, given))
        return error_number(result) if isinstance(result, CellError) else result

    return work


globals().update(exposed(__name__, _with_true_errors, convert="raw"))
