"""Print the accuracy of corroded and strengthened beams, as docs/validation/ gives them."""

import importlib
import warnings

import numpy as np
from accuracy import exact, peak, table

import opsbond as ob
from opsbond.validation import rteil

specimens = importlib.import_module("specimens")

CORRODED = {"mass_loss": 0.1}
PRESTRAIN = 0.002742


def sections() -> None:
    area, cfrp = 2 * np.pi * 7**2, specimens.sheet().material
    sound, corroded = (
        exact.Tie(area, 260, ob.Steel(fy=335).stress),
        exact.Tie(0.9 * area, 260, ob.Steel(fy=327.7).stress),
    )
    sheet = exact.Tie(140 * 0.167, 300.08, cfrp.stress, cfrp.rupture_strain, prestrain=PRESTRAIN)
    beams = {
        "Sound": (specimens.song_hou(), [sound]),
        "10 % mass loss": (specimens.song_hou(bars=CORRODED), [corroded]),
        "With a prestressed sheet": (strengthened(), [corroded, sheet]),
        "The sheet on springs": (strengthened(bond=None), [corroded, sheet]),
    }
    rows = []
    for name, (beam, ties) in beams.items():
        result, wanted = ob.run(beam), exact.section_peak(beam, ties)[0] / 1e3
        rows.append(
            [name, result.failure_mode, f"{peak(result):.2f}", f"{wanted:.2f}", f"{peak(result) / wanted - 1:+.2%}"]
        )
    table(["Song and Hou's beam", "Mode", "FE, kN", "Section, kN", "Difference"], rows)


def strengthened(bars: dict[str, object] | None = None, **keys: object) -> ob.Beam:
    beam = specimens.song_hou(specimens.sheet(**{"prestrain": PRESTRAIN, **keys}), bars={**CORRODED, **(bars or {})})
    assert isinstance(beam, ob.Beam)
    return beam


def debonding() -> None:
    law, cfrp, errors = ob.Bilinear.for_sheet(ft=3, width_ratio=0.5), specimens.sheet().material, []
    for thickness in (0.167, 0.5, 1.2):
        result = ob.run(ob.Pullout(width=50, thickness=thickness, bonded_length=700, material=cfrp, bond=law))
        errors.append(1e3 * peak(result) / (50 * (2 * law.fracture_energy * cfrp.modulus * thickness) ** 0.5) - 1)
    print(f"\nSheets pulled from a block: {np.abs(errors).max():.3%} at worst")
    beams = {
        "A plate from 400 to 1600 mm": strengthened(
            start=400, end=1600, width=100, thickness=1.2, bond=None, prestrain=0
        ),
        "A prestressed sheet from 300 to 1700 mm": strengthened(
            start=300, end=1700, thickness=0.334, bond=None, prestrain=0.002
        ),
    }
    settings: list[dict[str, float]] = [{}, {"element_length": 30}, {"step_scale": 0.5}]
    rows = [[name, *(f"{peak(specimens.run(beam, **s)):.1f}" for s in settings)] for name, beam in beams.items()]
    table(["Debonding load, kN", "Default", "Half the elements' length", "Half the step"], rows)


def anchorages() -> None:
    results = {beam.name: ob.run(beam.case) for beam in rteil.BEAMS}
    rows = [
        [name, r.failure_mode, f"{peak(r):.1f}", f"{r.profile().bar_force.max() / 2e3:.1f}"]
        for name, r in results.items()
    ]
    table(["Example", "Mode", "Peak, kN", "Force in a bar, kN"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ob.RangeWarning)
    for study in (sections, debonding, anchorages):
        study()
