"""The pictures that sum up several studies or sections, as the manual shows them. They hold no database's rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from opsbond.fem.results.figures import png
from opsbond.report.plots import draw
from opsbond.validation.databases.corroded import CORRODED
from opsbond.validation.databases.scores import UNSAFE
from opsbond.validation.databases.sheets import SHEETS
from opsbond.validation.study import Study


def _beams(studies: Sequence[Study], figure: Figure) -> None:
    for ax, study in zip(figure.subplots(1, len(studies), squeeze=False)[0], studies, strict=True):
        scores, spread = study.sections[0].tables[0].rows, study.sections[0].plots[1]
        series = [
            replace(bars, label=f"{method}: {error:.1%}")
            for bars, (method, _, error, *_) in zip(spread.series, scores, strict=True)
        ]
        draw(replace(spread, title=f"{scores[0][1]} {study.title[0].lower()}{study.title[1:]}", series=series), ax)
        ax.axvspan(UNSAFE, 2.2, color="0.93", zorder=0)
        ax.text(1.725, 0.42, "over 25 % too high", transform=ax.get_xaxis_transform(), ha="center", color="0.3")
        ax.legend(title="Median error", fontsize="small", alignment="left").get_title().set_fontsize("small")
        ax.set_xlim(0.2, 2.2)


def _lives(study: Study, figure: Figure) -> None:
    for ax, section in zip(figure.subplots(1, 2), study.sections, strict=False):
        draw(section.plots[0], ax)
        ax.legend().remove()
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=8, fontsize="small")


def pictures(studies: Mapping[str, Study]) -> dict[str, bytes]:
    """Return the PNG files that these studies give, by name."""
    found = {}
    if beams := [studies[name] for name in (CORRODED.name, SHEETS.name) if name in studies]:
        found["validation.png"] = png(partial(_beams, beams), (5.5 * len(beams), 4.1))
    if "abbas" in studies:
        found["rteil.png"] = png(partial(_lives, studies["abbas"]), (9, 4.6))
    return found
