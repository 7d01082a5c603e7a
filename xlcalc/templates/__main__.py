"""`python -m xlcalc.templates FOLDER` rebuilds the calculated templates, as in workbooks/."""

import sys
from pathlib import Path

from xlcalc.files import write_whole
from xlcalc.recalc import recalculate
from xlcalc.templates.registry import TEMPLATES

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, template in TEMPLATES.items():
        content = recalculate(template.example_book({}).to_bytes()).to_bytes()
        write_whole(Path(sys.argv[1], f"{name.replace('-', '_')}.xlsx"), content)
