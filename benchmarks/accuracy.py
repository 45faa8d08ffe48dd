"""Print the tables of docs/accuracy.md. The exact solutions are those of the tests, so it needs the `test` extra."""

import importlib
import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

import opsbond as ob
from opsbond.validation import SPECIMENS, jnaid, mazaheripour

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
exact, random_cases = importlib.import_module("exact"), importlib.import_module("random_cases")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)


def peak(result: ob.Result) -> float:
    """In kN; NaN if the run did not converge, so that it spoils every figure it enters."""
    return (result.peak_load or np.nan) / 1e3


def jnaid_beam(name: str, **changes: object) -> ob.Beam:
    """The beam, with changes to its main bars."""
    beam = SPECIMENS[f"jnaid-{name.lower()}"].case.beam
    assert beam is not None
    return beam.model_copy(update={"bars": [beam.bars[0].model_copy(update=changes), beam.bars[1]]})


def run(beam: ob.Beam, **analysis: float) -> ob.Result:
    return ob.run(ob.Case(beam=beam, analysis=ob.Monotonic.model_validate(analysis)))


def pullouts() -> None:
    rows = []
    for test in (*mazaheripour.TESTS, mazaheripour.SNAP_BACK):
        result, wanted = ob.run(test.case), exact.pullout_peak(test.case.pullout, 10) / 1e3
        measured = f"{test.reported_load / 1e3:.2f}" if test.reported_load else ""
        rows.append([test.name, f"{peak(result):.2f}", f"{wanted:.2f}", f"{peak(result) / wanted - 1:+.3%}", measured])
    table(["Example", "FE, kN", "Exact, kN", "Difference", "Measured, kN"], rows)
    slip = result.curve["loaded_slip_mm"]
    turn = np.argmax(np.diff(slip) < 0)
    print(f"\nSnap-back from {slip[turn]:.3f} to {slip[turn:].min():.3f} mm")
    specimens = [random_cases.pullout(seed, elastic=True) for seed in range(200)]
    errors = np.abs([1e3 * peak(ob.run(specimen)) / exact.pullout_peak(specimen, 20) - 1 for specimen in specimens])
    print(f"{len(errors)} random pull-outs: mean {errors.mean():.3%}, worst {errors.max():.3%}")


def sections() -> None:
    materials: dict[str, dict[str, object]] = {
        "Steel, two 16 mm": {},
        "Steel, three 28 mm (does not yield)": {"count": 3, "diameter": 28},
        "GFRP, two 16 mm": {"material": ob.FRP(modulus=50_000, strength=1000)},
        "GFRP, two 8 mm": {"material": ob.FRP(modulus=50_000, strength=700), "diameter": 8},
    }
    rows = []
    for name, changes in materials.items():
        beam = jnaid_beam("BC", bond=ob.PerfectBond(), **changes)
        result, wanted = ob.run(beam), exact.section_peak(beam)[0] / 1e3
        rows.append(
            [name, result.failure_mode, f"{peak(result):.2f}", f"{wanted:.2f}", f"{peak(result) / wanted - 1:+.2%}"]
        )
    table(["Bars", "Mode", "FE, kN", "Section, kN", "Difference"], rows)


def jnaid_beams() -> None:
    rows, errors = [], []
    for beam in jnaid.BEAMS:
        result, reported = ob.run(beam.case), (beam.reported_load or np.nan) / 1e3
        errors.append(peak(result) / reported - 1)
        ours = f"{peak(result):.2f}", result.failure_mode
        rows.append([beam.name, *ours, f"{reported:.2f}", beam.reported_mode, f"{errors[-1]:+.1%}"])
    table(["Example", "FE, kN", "Mode", "Jnaid, kN", "His mode", "Difference"], rows)
    print(f"\nMean {np.abs(errors).mean():.1%}, worst {np.abs(errors).max():.1%}")

    names, rows = ["BU24", "BU26", "BU28", "BU30"], []
    for stirrups, conditions in ((True, "good"), (False, "other"), (False, "good")):
        law = jnaid_beam("BC").bars[0].bond.model_copy(update={"stirrups": stirrups, "conditions": conditions})
        results = [ob.run(jnaid_beam(name, bond=law)) for name in names]
        rows.append([str(stirrups).lower(), conditions, *(f"{peak(r):.1f}, {r.failure_mode}" for r in results)])
    table(["`stirrups`", "`conditions`", *names], rows)


def refinement() -> None:
    settings = [{}, *({"element_length": size} for size in (100.0, 50.0, 25.0)), {"step_scale": 0.5}]
    rows = [[name, *(f"{peak(run(jnaid_beam(name), **s)):.2f}" for s in settings)] for name in ("BC", "BU24", "BU28")]
    table(["Peak, kN", "Default", "100 mm", "50 mm", "25 mm", "Half step"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ob.RangeWarning)
    for study in (sections, jnaid_beams, refinement, pullouts):
        study()
