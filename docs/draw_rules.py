"""Draw the pictures of critique.md, from the same flawed and repaired figures that the tests judge.

python docs/draw_rules.py
"""

import sys
from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))

from course_utils import use_style  # noqa: E402
from tests.figures.gallery import PAIRS  # noqa: E402


def main() -> None:
    use_style()
    folder = DOCS / "images" / "rules"
    folder.mkdir(parents=True, exist_ok=True)
    for rule, draw in PAIRS.items():
        for repaired, name in ((False, "before"), (True, "after")):
            figure = Figure(figsize=(5.2, 3.2))
            draw(figure, repaired)
            figure.savefig(file := BytesIO(), format="png", dpi=80)
            picture = Image.open(file).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
            picture.save(folder / f"{rule}-{name}.png", optimize=True)


if __name__ == "__main__":
    main()
