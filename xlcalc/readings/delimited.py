"""A text file's lines as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from xlcalc.files import RefusalError
from xlcalc.readings.cells import MOMENT, NUMBER, Cell, Grid, Row, kind_of, row_of
from xlcalc.readings.options import Options
from xlcalc.readings.units import is_unit, split_heading

SPACES, NONE = " ", ""
DELIMITER_NAMES = {
    "\t": "tab",
    ";": "semicolon",
    "|": "bar",
    ",": "comma",
    SPACES: "space",
    NONE: "none",
}
_WORD = re.compile(r'"(?:[^"]|"")*"|[^ \t]+')
_COMMA_DECIMAL = re.compile(
    r"[-+−]?(?:\d{1,3}(?:[. \xa0\u202f]\d{3})+|\d+)(?:,\d+)?(?:[eE][-+]?\d+)?"
)


def read_text(text: str, options: Options) -> Grid:
    lines = re.split(r"\r*\n|\r", text)
    delimiter = options.delimiter
    if hint := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", hint[1] if delimiter is None else delimiter
    if delimiter is None:
        delimiter = _detect(lines[:400] + lines[400:][-100:], options)
    return Grid("", list(_rows(lines, delimiter)), delimiter, lines)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    if delimiter in (SPACES, NONE):
        for number, line in enumerate(lines, 1):
            yield row_of(number, _words(line) if delimiter else [_unquoted(line.strip())])
        return
    start = 0
    while start < len(lines):
        line, end = lines[start], start + 1
        fields = line.split(delimiter)
        if '"' in line:
            # A quoted heading or remark may run over a few lines; a stray quote must not eat rows.
            span = lines[start : start + 6]
            reader = csv.reader(
                (f"{each}\n" for each in span),
                delimiter=delimiter,
                skipinitialspace=True,
                strict=True,
            )
            try:
                fields, end = next(reader), start + reader.line_num
            except csv.Error:
                fields = [_unquoted(field.strip()) for field in fields]
        yield row_of(start + 1, [_unwrapped(field.strip()) for field in fields])
        start = end


def _unquoted(text: str) -> str:
    return (
        text[1:-1].replace('""', '"').strip()
        if len(text) > 1 and text[0] == text[-1] == '"'
        else text
    )


def _unwrapped(field: str) -> str:
    """Without the ="…" or the apostrophe by which an export keeps Excel from converting a value."""
    if field[:1] not in ("=", "'"):
        return field
    found = re.fullmatch(r"""="([^"]*)"|'([-+\d.,]+)'?""", field)
    return (found[1] or found[2] or "") if found else field


def _words(line: str) -> list[Cell]:
    """Words, except that a time stays with its date, and a unit with its number or its name."""
    words = [_unquoted(word) for word in _WORD.findall(line.strip().removeprefix("# "))]
    if line.lstrip().startswith("# ") and words:
        words[0] = "#" + words[0] if kind_of(words[0]) != NUMBER else "# " + words[0]
    cells: list[str] = []
    for word in words:
        if cells and _belongs_to(cells[-1], word):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return list(cells)


def _belongs_to(before: str, word: str) -> bool:
    if not word or (word[0].isdigit() and ":" not in word):
        return False
    if kind_of(before) == MOMENT:
        return word.upper() in ("AM", "PM") or (":" in word and ":" not in before)
    if word[0] in "([" and not is_unit(before):
        return before[0] not in "(["
    return before.count("(") > before.count(")") or before.count("[") > before.count("]")


def _digits(rows: Iterable[Row]) -> int:
    """How much of the text makes sense as numbers, which is most under the right delimiter."""
    return sum(
        sum(map(str.isdigit, str(cell)))
        for row in rows
        for cell, kind in zip(row.cells, row.signature, strict=False)
        if kind == NUMBER and not re.search(r",.*[.,]|,$", str(cell))
    )


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if NUMBER in row.signature)
    return widths.most_common(1)[0][0] if widths else 0


def _headings(rows: list[Row]) -> list[Cell]:
    """The row of text above the longest run of rows with numbers."""
    runs: Counter[int] = Counter()
    above = -1
    for index, row in enumerate(rows):
        if NUMBER in row.signature:
            runs[above] += 1
        elif row.signature and MOMENT not in row.signature:
            above = index
    index = runs.most_common(1)[0][0] if runs else -1
    return rows[index].cells if index >= 0 else []


def _detect(lines: list[str], options: Options) -> str:
    split = {delimiter: list(_rows(lines, delimiter)) for delimiter in DELIMITER_NAMES}
    for delimiter in "\t;|":
        rows = split[delimiter]
        divided = [row for row in rows if len(row.cells) > 1]
        fair = 2 * _digits(divided) >= _digits(split[","]) and 2 * _digits(divided) > _digits(
            split[NONE]
        )
        # Tabs and spaces mixed are one kind of gap.
        mixed = (
            delimiter == "\t"
            and _digits(rows) < _digits(split[SPACES])
            and _usual_width(rows) != len(_headings(rows))
        )
        if _usual_width(divided) > 1 and fair and not mixed:
            return delimiter
    commas, spaced, whole = split[","], split[SPACES], split[NONE]
    if _usual_width(commas) > 1:
        values = [
            str(row.cells[0])
            for row, part in zip(whole, commas, strict=False)
            if NUMBER in part.signature
        ]
        if sum(bool(_COMMA_DECIMAL.fullmatch(v)) for v in values) >= 0.7 * len(values):
            return _one_or_two_columns(values, _headings(commas), options)
        if len(_headings(commas)) == _usual_width(commas) or _digits(commas) >= _digits(spaced):
            return ","
    if _usual_width(spaced) > 1:
        grouped = _digits(whole) == _digits(spaced) and len(_headings(spaced)) != _usual_width(
            spaced
        )
        return (
            NONE
            if (grouped and _headings(whole))
            or 2 * _digits(whole) > _digits(spaced) > _digits(whole)
            else SPACES
        )
    return NONE


def _one_or_two_columns(values: list[str], headings: list[Cell], options: Options) -> str:
    """Lines such as 26,13 are one number with a decimal comma, or two whole numbers."""
    if options.decimal:
        return NONE if options.decimal == "," else ","
    pairs = [value.split(",") for value in values if _COMMA_DECIMAL.fullmatch(value)]
    named = [heading for heading in map(str, headings) if heading]
    if len(named) == 2 and not is_unit(named[1]) and not split_heading(",".join(named))[1]:
        if not any(re.match(r"0\d", pair[-1]) for pair in pairs):
            return ","
    elif any(len(pair) == 1 or re.match(r"0\d", pair[1]) for pair in pairs) or (
        named and [pair[0] for pair in pairs[:4]] != ["1", "2", "3", "4"][: len(pairs)]
    ):
        return NONE
    raise RefusalError(
        f'a line such as "{",".join(pairs[0])}" may be one number with a decimal comma, or two '
        "columns. Say which: --decimal comma, or --delimiter comma."
    )
