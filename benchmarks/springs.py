"""What bond springs cost beside perfect bond, and how near their peak is to that on a fine uniform mesh.

Times are processor times, and the least of the rounds. It needs the `test` extra, and Linux or macOS.
"""

import argparse
import importlib
import resource
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from accuracy import table

import opsbond as ob
from opsbond.validation import SPECIMENS

specimens, members, uniform_mesh = map(importlib.import_module, ("specimens", "members", "uniform_mesh"))
Specimen = ob.Beam | ob.Member
PERFECT = ob.PerfectBond()


def ordinary(**bars: Any) -> ob.Beam:
    layer = ob.BarLayer(**{"count": 2, "diameter": 20, "depth": 450, "material": ob.Steel(fy=500)} | bars)
    keys = {"concrete": ob.Concrete(fc=38), "stirrups": [ob.Stirrups(diameter=8, spacing=200, fy=500)], "bars": [layer]}
    return ob.Beam.model_validate(
        {"width": 300, "height": 500, "length": 6600, "span": 6000, "shear_span": 2000} | keys
    )


def strengthened(**sheet: Any) -> Any:
    return specimens.song_hou(specimens.sheet(bond=None, **sheet), bars={"mass_loss": 0.1})


def example(name: str) -> Any:
    return SPECIMENS[name].case.specimen


def rows() -> dict[str, tuple[Specimen, float]]:
    """Each member has the length of its uniform mesh's elements."""
    code: dict[str, Any] = {"fcm": 38, "rib_spacing": 10}
    glass = {"count": 4, "diameter": 16, "material": ob.FRP(modulus=50e3, strength=1000)}
    return {
        "Beam, pull-out law": (ordinary(bond=ob.MC2010(**code)), 12),
        "Beam, splitting law": (ordinary(bond=ob.MC2010(**code, failure="splitting", stirrups=True)), 12),
        "Beam, splitting law with no friction": (
            ordinary(bond=ob.MC2010(**code, failure="splitting", stirrups=False)),
            12,
        ),
        "Beam, ribbed-bar law": (ordinary(), 12),
        "Beam, Harajli's law": (ordinary(bond=ob.Harajli(fc=38, diameter=20, cover=40, rib_spacing=10)), 12),
        "Beam, GFRP bars": (ordinary(bond=ob.GFRPBond(tau_0=1, tau_m=12, tau_r=6, s1=0.1, s2=0.5, s3=3), **glass), 12),
        "A prestressed sheet that breaks": (strengthened(prestrain=0.002742), 5),
        "The example `beam`, whose anchorage fails": (example("beam"), 8),
        "The example `lap`": (example("lap"), 10),
        "The example `girder`": (example("girder"), 30),
        "The example `slab`": (example("slab"), 20),
        "Long debonding: a plate": (strengthened(start=400, end=1600, width=100, thickness=1.2), 5),
        "Long debonding: a short sheet": (strengthened(start=550, end=1450, width=60, thickness=0.334), 5),
        "Long debonding: a prestressed sheet": (strengthened(start=300, end=1700, thickness=0.334, prestrain=0.002), 5),
        "Long debonding: bars with a bond of 4 MPa": (
            ordinary(bond=ob.Multilinear(slips=[0.1, 0.3], stresses=[4, 0])),
            15,
        ),
    }


def with_perfect_bond(specimen: Specimen) -> Specimen:
    parts = {
        key: [part.model_copy(update={"bond": PERFECT}) for part in getattr(specimen, key) or ()]
        for key in ("bars", "sheets")
    }
    return specimen.model_copy(update=parts)


def timed(specimen: Specimen) -> tuple[float, ob.Result]:
    start = time.process_time()
    result = ob.run(specimen)
    return time.process_time() - start, result


def costs(rounds: int, uniform: bool) -> None:
    lines = []
    for name, (specimen, length) in rows().items():
        runs = [(timed(with_perfect_bond(specimen))[0], *timed(specimen)) for _ in range(rounds)]
        perfect, springs, result = min(run[0] for run in runs), min(run[1] for run in runs), runs[0][2]
        off = f"{result.peak_load / uniform_mesh.uniform_peak(specimen, length) - 1:+.2%}" if uniform else ""
        lines.append(
            [name, result.failure_mode, result.elements, f"{springs:.2f}", f"{springs / perfect:.1f}", length, off]
        )
    header = ["Member", "Mode", "Elements", "Time, s", "Over perfect bond", "Uniform elements, mm", "Peak against them"]
    table(header, lines)


def continuous(spans: int) -> tuple[float, float]:
    """Return the time of a member with so many spans, and the peak memory of its process."""
    warnings.simplefilter("ignore", ob.RangeWarning)
    places, length = [300 + 4000 * i for i in range(spans + 1)], 600 + 4000 * spans
    keys = {"supports": [{"at": at} for at in places], "loads": [{"at": at + 2000} for at in places[:-1]]}
    member = members.two_spans(length=length, **keys)
    return timed(member)[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def spans() -> None:
    found = []
    for count in (2, 20):
        with ProcessPoolExecutor(1) as pool:
            found.append(pool.submit(continuous, count).result())
    (time_few, memory_few), (time_many, memory_many) = found
    print(f"\n20 spans over 2: {time_many / time_few:.1f} times the time, {memory_many / memory_few:.2f} the memory")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--times-only", action="store_true", help="leave out the uniform meshes, which take minutes")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ob.RangeWarning)
    spans()
    costs(options.rounds, not options.times_only)
