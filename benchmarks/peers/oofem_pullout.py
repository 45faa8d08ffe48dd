"""The pull-out in OOFEM: trusses on point interfaces, in equal steps of slip.

The law is a table of damage, for which OOFEM iterates with the secant stiffness. Its LinkSlip material takes the
same law directly, but iterates with the elastic stiffness and is several times slower on a long bar.
"""

import importlib
import math
import tempfile
from pathlib import Path

import numpy as np

from peers.job import Job, serve

oofem = importlib.import_module("oofem")
oofem.init(logLevel=1)  # errors only


def damage_table(job: Job) -> str:
    """Damage against the slip beyond the first corner. It is curved, so it takes many points."""
    elastic, top = job.slips[1], job.stresses[1]
    slips = np.union1d(np.geomspace(elastic, 1.1 * job.final_slip, 150), job.slips[2:])[1:]
    damage = 1 - np.interp(slips, job.slips, job.stresses) / slips * elastic / top
    return f"{len(slips)}\n" + "".join(f"{x - elastic} {d}\n" for x, d in zip(slips, damage, strict=True))


def deck(job: Job, table: Path) -> str:
    """The bar has nodes 1 to n, and the rigid concrete is one more. The last truss and the last spring come first."""
    n, size, steps = job.elements + 1, job.length / job.elements, int(job.settings["steps"])
    top, stiffness = job.stresses[1], job.stresses[1] / job.slips[1]
    areas = {i: math.pi * job.diameter * size * (0.5 if i in (1, n) else 1) for i in range(1, n + 1)}
    springs = [f"intelpoint {{}} nodes 2 {n + 1} {i} normal 3 1 0 0 area {a} crosssect 2" for i, a in areas.items()]
    trusses = [f"truss1d {{}} nodes 2 {i} {i + 1} crosssect 1" for i in range(1, n)]
    elements = [trusses.pop(), springs.pop(), *trusses, *springs]
    lines = [
        str(table.with_suffix(".out")),
        "Pull-out",
        f"staticstructural nsteps {steps} rtolf {job.settings['tolerance']} maxiter 2000 nmodules 0 suppress_output",
        "domain 1dtruss",
        "outputmanager",
        f"ndofman {n + 1} nelem {len(elements)} ncrosssect 2 nmat 2 nbc 2 nic 0 nltf 1 nset 2",
        *(f"node {i + 1} coords 3 {i % n * size} 0 0" for i in range(n + 1)),
        *(element.format(tag) for tag, element in enumerate(elements, 1)),
        f"simplecs 1 area {math.pi * job.diameter**2 / 4} material 1",
        "interfacecs 2 material 2",
        f"isole 1 d 0 e {job.modulus} n 0.2 talpha 0",
        f'intmatisodamagetable 2 kn {stiffness} ks {stiffness} ft {top} tablename "{table}"',
        "boundarycondition 1 loadtimefunction 1 dofs 1 1 values 1 0 set 1",
        f"boundarycondition 2 loadtimefunction 1 dofs 1 1 values 1 {job.final_slip} set 2",
        f"piecewiselinfunction 1 t 2 0 {steps} f(t) 2 0 1",
        f"set 1 nodes 1 {n + 1}",
        f"set 2 nodes 1 {n}",
    ]
    return "\n".join(lines) + "\n"


def solve(job: Job) -> tuple[list[float], list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        path, table = Path(folder, "pullout.in"), Path(folder, "damage.txt")
        table.write_text(damage_table(job))
        path.write_text(deck(job, table))
        reader = oofem.OOFEMTXTDataReader(str(path))
        problem = oofem.InstanciateProblem(reader, oofem.problemMode.processor, 0, None, False)
        problem.checkProblemConsistency()
        problem.init()
        problem.initMetaStepAttributes(problem.giveMetaStep(1))
        at_the_end = [problem.giveDomain(1).giveElement(tag) for tag in (1, 2)]
        steps, loads, forces = problem.giveNumberOfSteps(), [0.0], oofem.FloatArray(2)
        for _ in range(steps):
            problem.preInitializeNextStep()
            problem.giveNextStep()
            step = problem.giveCurrentStep()
            problem.initializeYourself(step)
            problem.solveYourselfAt(step)
            loads.append(0.0)
            for element in at_the_end:
                element.giveCharacteristicVector(
                    forces, oofem.CharType.InternalForcesVector, oofem.ValueModeType.VM_Total, step
                )
                loads[-1] += forces[1]
            problem.updateYourself(step)
    return [job.final_slip * i / steps for i in range(steps + 1)], loads


if __name__ == "__main__":
    serve(solve)
