"""Print what ten times the reversed cycles cost in time and memory, for a pull-out, a beam and a column.

Every run is a new process. It needs Linux or macOS.
"""

import json

from peers.timing import process, table

# The example, the amplitude of its cycles in mm, and the smaller number of them.
CASES = ("cyclic-pullout", 1.5, 10), ("cyclic-beam", 16.0, 2), ("column", 32.0, 10), ("column-lap", 16.0, 2)
TIMED = """
import json, resource, sys, time
import opsbond as ob
from opsbond.validation import SPECIMENS
name, amplitude, cycles = json.loads(sys.argv[1])
case = SPECIMENS[name].case.model_copy(update={"analysis": ob.Cyclic(targets=[amplitude, -amplitude] * cycles)})
ob.opensees()
run, start = ob.run, time.process_time()
result = run(case)
seconds, memory = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
assert len(result.half_cycles) == 2 * cycles, "the history ended early"
print(json.dumps([seconds, memory / (2**20 if sys.platform == "darwin" else 2**10), len(result.curve["load_N"])]))
"""


def cost(name: str, amplitude: float, cycles: int) -> list[float]:
    return list(json.loads(process("-c", TIMED, json.dumps([name, amplitude, cycles])).output))


if __name__ == "__main__":
    rows = []
    for name, amplitude, cycles in CASES:
        pairs = zip(cost(name, amplitude, cycles), cost(name, amplitude, 10 * cycles), strict=True)
        rows.append([name, f"{cycles} / {10 * cycles}", *(f"{a:.4g} / {b:.4g} ({b / a:.2f})" for a, b in pairs)])
    note = "Times are processor times, the memory is the whole process's peak, and the ratios are in brackets."
    table("Ten times the cycles", ["Example", "Cycles", "Time, s", "Memory, MB", "Steps"], rows, note)
