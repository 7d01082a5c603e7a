"""The columns of a tensile test: raw measurements, or results already worked out."""

import re
from collections import Counter
from dataclasses import replace

from xlcalc.files import RefusalError
from xlcalc.readings import vocabulary as words
from xlcalc.readings.columns import chosen_column, headed, listed, numeric_columns
from xlcalc.readings.options import NoSuchColumnError, Options
from xlcalc.readings.records import Batch, Readings, Wanted, read_records
from xlcalc.readings.table import Column, Table
from xlcalc.readings.units import unit_named
from xlcalc.readings.vocabulary import plain

_SECTIONS = tuple(f"{side}{k}" for k in range(1, 7) for side in ("thickness", "width"))
ROLES = ("specimen", "batch", "elongation", "strength", "l0", "dl", "force", "area", *_SECTIONS)
_UNITS = {
    "l0": "mm",
    "dl": "mm",
    "force": "N",
    "area": "mm²",
    "elongation": "%",
    "strength": "N/mm²",
}
# Worked-out results that differ from the raw ones by more than this are not the same quantity.
_AGREEMENT = 0.02


def _base(column: Column) -> str | None:
    unit = unit_named(column.unit)
    return unit.base if unit else None


class _Finder:
    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        self.numeric = numeric_columns(table)

    def matching(self, pattern: re.Pattern[str], unit: str) -> list[Column]:
        named = [
            c
            for c in self.numeric
            if pattern.search(plain(c.name)) or pattern.search(plain(f"{c.other_name} {c.name}"))
        ]
        # An unknown unit stays a candidate, so that it is refused by name and not passed over.
        return [
            c
            for c in named
            if _base(c) == unit or (_base(c) is None and c.unit not in ("s", "min", "mm/min"))
        ]

    def one(
        self, role: str, candidates: list[Column], at: re.Pattern[str] | None = None
    ) -> Column | None:
        """Of the columns for several points of the test, the one for the point `at`."""
        if at:
            other = words.AT_YIELD if at is words.AT_BREAK else words.AT_BREAK
            names = {c: plain(f"{c.other_name} {c.name}") for c in candidates}
            candidates = [c for c in candidates if at.search(names[c])] or [
                c for c in candidates if not other.search(names[c])
            ]
        return chosen_column(self.table, role, candidates, self.options)

    def elongation(self) -> dict[str, Column | None]:
        gauge = self.one("l0", self.matching(words.GAUGE_LENGTH, "mm"))
        lengths, shares = self.matching(words.STRETCH, "mm"), self.matching(words.STRETCH, "%")
        is_length = re.compile(r"δ|\bd(elta)? ?l|extension|displacement|verlangerung").search
        unsure = [c for c in lengths if c in shares and not is_length(plain(c.name))]
        shares = [c for c in shares if c not in lengths or c in unsure]
        lengths = [c for c in lengths if c not in unsure]
        if (
            gauge
            and unsure
            and not lengths
            and not {"dl", "elongation"} & self.options.columns.keys()
        ):
            raise RefusalError(
                f"{unsure[0]} has no unit, so it may be in mm or in %. Say which: --column "
                f"dl={unsure[0].index + 1}, or --column elongation={unsure[0].index + 1}."
            )
        stretch = self.one("dl", lengths, words.AT_BREAK) if gauge else None
        shares = [column for column in shares if column != stretch]
        return {
            "l0": gauge,
            "dl": stretch,
            "elongation": self.one("elongation", shares, words.AT_BREAK),
        }

    def sections(self) -> dict[str, Column | None]:
        found: dict[str, Column] = {}
        for side, pattern in (("thickness", words.THICKNESS), ("width", words.WIDTH)):
            given = [role for role in self.options.columns if role.startswith(side)]
            columns = [
                c
                for c in self.matching(pattern, "mm")
                if not re.search(r"nominal|mean|av", plain(c.name))
            ]
            if len(columns) > 1 and not given:
                columns = self._numbered(side, columns)
            named = (self.one(role, []) for role in sorted(given))
            for number, column in enumerate([c for c in named if c] if given else columns, 1):
                found[f"{side}{number}"] = column
        counts = Counter(role[:-1] for role in found)
        if counts["thickness"] != counts["width"] and min(counts["thickness"], counts["width"]):
            raise RefusalError(
                f"thicknesses and widths do not pair up: {listed(found.values())}. Name each, as "
                "in --column thickness1=NAME --column width1=NAME."
            )
        if counts["thickness"] and counts["width"] and "area" not in self.options.columns:
            return dict(found)
        return {"area": self.one("area", self.matching(words.AREA, "mm²"))}

    @staticmethod
    def _numbered(side: str, columns: list[Column]) -> list[Column]:
        """In the order of their cross-sections, whatever the order in the file."""
        names = {column: plain(column.name).replace(" ", "") for column in columns}
        if len({re.sub(r"\d+|(?<=\w{4})[abc]$", "", name) for name in names.values()}) > 1:
            raise RefusalError(
                f"several columns could hold the {side}: {listed(columns)}. Name each that does, "
                f"as in --column {side}1=NAME."
            )
        return sorted(columns, key=names.__getitem__)

    def strength(self) -> dict[str, Column | None]:
        force = self.one("force", self.matching(words.FORCE, "N"), words.AT_YIELD)
        stresses = [c for c in self.matching(words.STRENGTH, "N/mm²") if c != force]
        raw = {"force": force, **(self.sections() if force else {})}
        return raw | {"strength": self.one("strength", stresses, words.AT_YIELD)}


def read_specimens(table: Table, options: Options) -> Readings:
    """Each batch has l0 and dl, or elongation; and force with its sections or area, or strength."""
    finder = _Finder(table, options)
    columns: dict[str, Column] = {}
    for result, found, needs in (
        ("elongation", finder.elongation(), "l0 and dl"),
        ("strength", finder.strength(), "force with thickness1, width1 and so on"),
    ):
        worked = found.pop(result)
        raw = {role: column for role, column in found.items() if column}
        if len(raw) == len(found) and (result not in options.columns or not worked):
            columns |= raw
        elif not worked:
            raise NoSuchColumnError(
                f"no column was recognised as the {result}, nor as {needs}. The columns are "
                f"{listed(table.columns)}. Name them, as in --column {result}=NAME."
            )
        columns |= {result: worked} if worked else {}
    if len(set(columns.values())) < len(columns):
        raise RefusalError(
            f"one column would serve twice among {', '.join(columns)}; use --column."
        )
    keys = [c for c in headed(table, words.COUNTER) if c not in columns.values()]
    specimens = [c for c in keys if len(plain(c.name)) > 4] or keys
    label = chosen_column(table, "specimen", specimens[:1], options)
    wanted = {role: Wanted(column, _UNITS.get(role, "mm")) for role, column in columns.items()}
    readings = read_records(table, wanted, options, batches=True, label=label)
    is_our_choice = "strength" in columns and not {"strength", "force"} & options.columns.keys()
    if is_our_choice and _force_is_coarse(readings):
        stated = options.columns | {"strength": str(columns["strength"].index + 1)}
        readings = read_specimens(table, replace(options, columns=stated))
        readings.notes.append(f"Not used: {columns['force']}, which has only two digits")
        return readings
    for batch in readings.batches:
        _refuse_repeated_labels(batch)
        _check_worked_out(batch)
    checked = [role for role in columns if role not in readings.batches[0].values]
    for role in checked:
        readings.notes = [
            n.replace(f" as {role}:", f" only to check the {role}:") for n in readings.notes
        ]
    return readings


def _force_is_coarse(readings: Readings) -> bool:
    """A force such as 0.49 kN was rounded after the machine had worked the strength out."""
    forces = [x for batch in readings.batches for x in batch.values.get("force", ()) if x]
    return bool(forces) and all(float(f"{force:.2g}") == force for force in forces)


def _refuse_repeated_labels(batch: Batch) -> None:
    counts = Counter(filter(None, batch.labels))
    if len(counts) > 1 and (repeated := [label for label, count in counts.items() if count > 1]):
        lines = [
            line
            for line, label in zip(batch.lines, batch.labels, strict=True)
            if label == repeated[0]
        ]
        raise RefusalError(
            f'specimen "{repeated[0]}" stands in lines {lines[0]} and {lines[1]}, so the file may '
            "hold several batches. Name their column with --column batch=NAME, or take all rows "
            "as one sample with --column specimen=none."
        )


def _check_worked_out(batch: Batch) -> None:
    """Where a file has both, the raw measurements are used, and its own results must agree."""
    values = batch.values
    for result, first_raw in (("elongation", "dl"), ("strength", "force")):
        if result not in values or first_raw not in values:
            continue
        for index, stated in enumerate(values.pop(result)):
            row = {role: column[index] or 0.0 for role, column in values.items()}
            areas = [
                row[r] * row[r.replace("thickness", "width")] for r in row if r.startswith("thick")
            ]
            divisor = (
                row["l0"] / 100
                if result == "elongation"
                else row.get("area", min(areas, default=0))
            )
            if (
                stated
                and divisor
                and row[first_raw]
                and abs(row[first_raw] / divisor / stated - 1) > _AGREEMENT
            ):
                raise RefusalError(
                    f"line {batch.lines[index]} states the {result} as {stated:g}, but its raw "
                    f"measurements give {row[first_raw] / divisor:.4g}. Choose the stated one with "
                    f"--column {result}=NAME, or the raw one with --column {result}=none."
                )
