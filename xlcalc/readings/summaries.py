"""Tell rows of readings from the rows that sum them up, in any language.

A summary gives itself away by its label, by standing out from the labels above it, or by
arithmetic: its numbers are the mean, or s, of the rows above. Where the signs conflict, we ask.
"""

import math
import re
from decimal import Decimal

import numpy as np

from xlcalc.files import RefusalError
from xlcalc.readings import vocabulary
from xlcalc.readings.cells import (
    BLANK,
    CODE,
    MOMENT,
    NUMBER,
    WORD,
    Cell,
    Row,
    label_text,
    rough_value,
    skeleton,
)
from xlcalc.readings.layout import Table
from xlcalc.readings.options import Options
from xlcalc.readings.units import split_heading
from xlcalc.readings.vocabulary import plain

_LONGEST_SUMMARY = 10
_MOST_CHECKED = 500


def is_summary_word(text: str) -> bool:
    label = re.split(r"[:=;]", split_heading(text)[0])[0]
    return vocabulary.SUMMARY.fullmatch(re.sub(r"( n)?( \d+)+$", "", plain(label))) is not None


def _last_place(cell: Cell) -> float:
    """The value of the last digit shown."""
    found = re.search(r"(?:[.,](\d+))?(?:[eE]([-+]?\d+))?\D*$", label_text(cell))
    return float(Decimal(10) ** (int(found[2] or 0) - len(found[1] or ""))) if found else 1.0


class _Sorter:
    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.typical = table, options, table.typical
        width = len(self.typical.signature)
        self.measured = [
            c for c in range(width) if self.typical.kind(c) == NUMBER and not table.is_key(c)
        ]
        last = max(self.measured, default=0)
        self.keys = [c for c in range(last) if table.is_key(c)]
        self.letters = {
            c: self._common_letters(c) for c in self.keys if self.typical.kind(c) in (CODE, WORD)
        }
        self.kept: list[Row] = []
        self.summaries: list[Row] = []
        self.group_start = 0

    def _common_letters(self, column: int) -> str | None:
        letters = {skeleton(row.cell(column)) for row in self.table.records[:3]}
        if len(letters) == 1:
            return letters.pop()
        return "?" if all(len(each) == 1 for each in letters) else None

    def statistics(self, row: Row, above: list[Row]) -> set[str]:
        """Those statistics of the rows above that this row's numbers all equal, as rounded."""
        verdicts = []
        for column in (c for c in self.measured if row.kind(c) == NUMBER):
            values = np.array(
                [rough_value(r.cell(column)) for r in above if r.kind(column) == NUMBER], float
            )
            if values.size < 2 or not np.abs(values).max() < 1e100:
                continue
            mean, s = values.mean(), values.std(ddof=1)
            figures = [("mean", mean), ("middle", np.median(values)), ("other", values.sum())]
            figures += [("end", values.min()), ("end", values.max()), ("other", values.size)]
            scatter = (s, values.std(), s * s, s / math.sqrt(values.size), np.ptp(values))
            figures += [("scatter", x) for x in (*scatter, 100 * s / abs(mean) if mean else s)]
            # The machine may have worked on more digits than it printed.
            rounding = (
                min(_last_place(r.cell(column)) for r in above[-20:] if r.kind(column) == NUMBER)
                if above[-1].kind(column) == NUMBER
                else 0
            )
            slack = 0.51 * _last_place(row.cell(column)) + 0.4 * rounding
            value = rough_value(row.cell(column)) or 0.0
            verdicts.append(
                {name for name, x in figures if abs(x - value) <= slack + 1e-12 * abs(x)}
            )
        return set.intersection(*verdicts) if verdicts else set()

    def is_named_summary(self, row: Row) -> bool:
        labelled = [c for c, kind in enumerate(row.signature) if kind in (WORD, CODE)]
        keyed = any(row.kind(c) == self.typical.kind(c) in (NUMBER, MOMENT) for c in self.keys[-1:])
        for column in labelled:
            text = label_text(row.cell(column))
            if keyed and self.typical.kind(column) != NUMBER:
                continue  # a remark beside a reading that has its own number or time
            lettered = self.letters.get(column) in ("?", skeleton(text)) and row.kind(
                column
            ) == self.typical.kind(column)
            symbol = vocabulary.SUMMARY_SYMBOL.fullmatch(plain(split_heading(text)[0]))
            if not lettered and (
                is_summary_word(text) or (symbol and column <= max(self.keys, default=0))
            ):
                return True
        return False

    def oddness(self, row: Row) -> int:
        """2 where the label is of another kind than the readings have, 1 where it only differs."""
        odd = 0
        for column in self.keys:
            usual, kind = self.typical.kind(column), row.kind(column)
            if usual != WORD and kind != usual:
                may_be_reading = kind == NUMBER or label_text(row.cell(column))[:1].isdigit()
                # A batch's name may stand in its first row only.
                left_out = kind == BLANK and any(row.kind(c) != BLANK for c in self.keys)
                odd = max(odd, 0 if left_out else 1 if may_be_reading or kind == BLANK else 2)
            elif (letters := self.letters.get(column)) is not None:
                own = skeleton(row.cell(column))
                odd = max(odd, int(len(own) != 1 if letters == "?" else own != letters))
        return odd

    def sort(self) -> None:
        body, checked = self.table.body, 0
        plainly_keyed = not self.letters
        after_summary = False
        for index, row in enumerate(body):
            if NUMBER not in row.signature or row.line in self.options.keep_lines:
                self.kept.append(row)
                continue
            usual = row.signature == self.typical.signature
            odd = 0 if usual and plainly_keyed else self.oddness(row)
            is_summary = not (usual and plainly_keyed) and self.is_named_summary(row)
            if odd and not is_summary and (checked := checked + 1) <= _MOST_CHECKED:
                is_summary = self._is_odd_summary(index, odd, after_summary)
            if is_summary:
                self.summaries.append(row)
            else:
                self.group_start = len(self.kept) if after_summary else self.group_start
                self.kept.append(row)
            after_summary = is_summary
        if not any(self.typical.kind(c) != WORD or self.letters[c] for c in self.keys):
            self._drop_unlabelled_tail()

    def _is_odd_summary(self, index: int, odd: int, after_summary: bool) -> bool:
        body = self.table.body
        row = body[index]
        found = self.statistics(row, self.kept[self.group_start :]) | self.statistics(
            row, self.kept
        )
        following = (
            r for r in body[index + 1 : index + 2 * _LONGEST_SUMMARY] if NUMBER in r.signature
        )
        is_last = all(self.oddness(r) or self.is_named_summary(r) for r in following)
        if odd == 2:
            if found or after_summary:
                return True
            # A word among numbered rows: a limit, a statistic that we do not know, or a retest.
            raise _doubt(row, "is labelled unlike the readings")
        if after_summary and (
            found or (is_last and row.kind(self.keys[-1]) != self.typical.kind(self.keys[-1]))
        ):
            return True
        if found & {"mean", "scatter"} and is_last:
            if all(
                row.kind(c) != self.typical.kind(c) or row.kind(c) == WORD for c in self.keys[-1:]
            ):
                return True
            raise _doubt(row, "holds a statistic of the rows above")
        return False

    def _drop_unlabelled_tail(self) -> None:
        """With no label to go by, only arithmetic can tell; and a reading may equal the mean."""
        places = [i for i, row in enumerate(self.kept) if NUMBER in row.signature]
        for start in places[3:][-_LONGEST_SUMMARY:]:
            above, tail = (
                self.kept[:start],
                [row for row in self.kept[start:] if NUMBER in row.signature],
            )
            if tail[0].line in self.options.keep_lines or not (
                first := self.statistics(tail[0], above)
            ):
                continue
            found = [first, *(self.statistics(row, above) for row in tail[1:])]
            centres = [i for i, names in enumerate(found) if "mean" in names]
            scatters = [
                i
                for i, names in enumerate(found)
                if names == {"scatter"}
                or ("scatter" in names and not names & {"mean", "middle", "end"})
            ]
            set_off = (
                NUMBER not in above[-1].signature and all(found) and (centres or len(found) > 1)
            )
            opens = (
                centres[:1] == [0]
                or scatters[:1] == [0]
                or not any(self._in_range(r, above) for r in tail[:1])
                or len(found) > 3
            )
            if set_off or (
                centres and scatters and all(found[: max(centres[0], scatters[0])]) and opens
            ):
                self.kept, self.summaries = above, self.summaries + tail
                return
            if len(tail) == 1 and (
                (centres and self._is_unlikely_by_chance(tail[0], above))
                or (scatters and not self._in_range(tail[0], above))
            ):
                raise _doubt(tail[0], "holds a statistic of the rows above")

    def _column(self, column: int, rows: list[Row]) -> list[float]:
        return [
            rough_value(r.cell(column)) or 0.0 for r in rows[-1000:] if r.kind(column) == NUMBER
        ]

    def _in_range(self, row: Row, above: list[Row]) -> bool:
        """Whether its numbers could be readings, within a wide margin."""
        for column in (c for c in self.measured if row.kind(c) == NUMBER):
            values = self._column(column, above) or [0.0]
            span, value = max(values) - min(values), rough_value(row.cell(column)) or 0.0
            if not min(values) - 2 * span <= value <= max(values) + 2 * span:
                return False
        return True

    def _is_unlikely_by_chance(self, row: Row, above: list[Row]) -> bool:
        chance = 1.0
        for column in (c for c in self.measured if row.kind(c) == NUMBER):
            values, place = self._column(column, above), _last_place(row.cell(column))
            usual = min(
                (_last_place(r.cell(column)) for r in above[-50:] if r.kind(column) == NUMBER),
                default=place,
            )
            if place < usual:
                return True
            if values and max(values) > min(values):
                chance *= min(1.0, 2 * usual / (max(values) - min(values)))
        return chance < 0.02


def _doubt(row: Row, reason: str) -> RefusalError:
    return RefusalError(
        f'line {row.line} ("{row.text}") {reason}, so it may be a summary and not a reading. '
        f"Say which: --skip-lines {row.line}, or --keep-lines {row.line}."
    )


def without_summaries(table: Table, options: Options) -> tuple[list[Row], list[Row]]:
    """The body's other rows, and its summary rows."""
    sorter = _Sorter(table, options)
    sorter.sort()
    return sorter.kept, sorter.summaries
