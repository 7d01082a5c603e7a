"""Every worksheet function, by name."""

from xlcalc.functions.declaration import Function

CATALOGUE: dict[str, Function] = {}
