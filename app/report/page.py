"""The report as one HTML file, with its pictures inside it and no script."""

import base64
from collections.abc import Sequence
from datetime import date
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from opsbond.fem.results.figures import png
from opsbond.report import data
from opsbond.report.plots import draw
from opsbond.validation.study import KINDS, Plot


def _source(plot: Plot) -> str:
    drawn = png(lambda figure: draw(plot, figure.add_subplot()), (5.6, 4.0))
    return f"data:image/png;base64,{base64.b64encode(drawn).decode()}"


def page(outcomes: Sequence[data.Outcome], unscored: Sequence[str]) -> str:
    templates = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    templates.filters |= {"shown": data.shown, "source": _source}
    template = templates.from_string((files("opsbond.report") / "page.html").read_text(encoding="utf-8"))
    versions = data.versions(outcomes)
    return template.render(outcomes=outcomes, unscored=unscored, kinds=KINDS, versions=versions, today=date.today())
