"""The pull-out in opsbond, called as its peers are."""

import opsbond as ob
from peers.job import Job, serve


def specimen(job: Job) -> ob.Pullout:
    material = ob.FRP(modulus=job.modulus, strength=0.04 * job.modulus)  # too strong to break
    bond = ob.Multilinear(slips=tuple(job.slips), stresses=tuple(job.stresses))
    return ob.Pullout(bonded_length=job.length, diameter=job.diameter, material=material, bond=bond)


def solve(job: Job) -> tuple[list[float], list[float]]:
    size, scale = job.length / job.elements, job.settings["step_scale"]
    analysis = ob.Monotonic(element_length=size, step_scale=scale, max_displacement=job.final_slip)
    result = ob.run(ob.Case(pullout=specimen(job), analysis=analysis))
    if result.elements != job.elements:
        raise SystemExit(f"the bar has {result.elements} elements, not {job.elements}")
    return result.curve["loaded_slip_mm"].tolist(), result.curve["load_N"].tolist()


if __name__ == "__main__":
    serve(solve)
