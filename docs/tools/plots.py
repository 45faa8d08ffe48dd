"""Draw the manual's plots by running its own code: `python docs/tools/plots.py [PAGE.md ...]`.

The Python blocks of a page run in order. The figures that they open become, in the same order, the pictures that the
page shows from images/plots/. A picture images/examples/NAME.png is the one that examples/NAME.py saves.
"""

import contextlib
import io
import re
import runpy
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
EXAMPLES = DOCS.parent / "examples"
run_page = runpy.run_path(str(DOCS / "tools" / "pages.py"))["run_page"]
STYLE = {"figure.figsize": (6.4, 4.0)}


def pictures(page: Path, folder: str) -> list[Path]:
    links = re.findall(rf"\]\(([./]*images/{folder}/[^)]+)\)", page.read_text(encoding="utf-8"))
    return [(page.parent / link).resolve() for link in links]


def save_small(source: io.BytesIO | Path, picture: Path) -> None:
    """Save a picture with a palette, which makes a plot about a third of its size."""
    with Image.open(source) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(picture, optimize=True)
    print(picture.relative_to(DOCS), file=sys.stderr)


def draw(page: Path) -> None:
    if plots := pictures(page, "plots"):
        with plt.rc_context(STYLE):
            run_page(page)
        for number, picture in zip(plt.get_fignums(), plots, strict=True):
            plt.figure(number).savefig(drawn := io.BytesIO(), dpi=100, bbox_inches="tight")
            save_small(drawn, picture)
    for picture in pictures(page, "examples"):
        runpy.run_path(str(EXAMPLES / f"{picture.stem}.py"))
        save_small(Path(picture.name), picture)
    plt.close("all")


if __name__ == "__main__":
    plt.switch_backend("Agg")
    for page in [Path(name).resolve() for name in sys.argv[1:]] or sorted(DOCS.rglob("*.md")):
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            draw(page)
