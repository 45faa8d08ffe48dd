"""A material that carries no force, and whose stress shows what has happened to the element that holds it.

Its initial strain is a parameter, which outlasts `ops.reset()`, and its plastic strain is history, which does not.
A new element under the same tag has neither.
"""

from enum import Enum

from opsbond.fem.bars.spring import Spring
from opsbond.fem.solver import Builder

_MARK = 1e9


class State(Enum):
    GONE = 0  # removed, wiped or replaced: updating it would crash Python
    RESET = 1
    UNCHANGED = -1


def define(builder: Builder) -> int:
    return builder.material("InitStrainMaterial", builder.material("ElasticPP", 1.0, 2 * _MARK), 0.0)


def set_mark(spring: Spring, marker: int) -> None:
    for strain in (4 * _MARK, _MARK):
        spring.set(strain, marker, "epsInit")


def read(spring: Spring) -> State:
    stresses = spring.ops.eleResponse(spring.element, "material", spring.slot, "stresses")
    if len(stresses) != 2 or not abs(abs(stresses[1]) / _MARK - 1) < 0.01:
        return State.GONE
    return State.RESET if stresses[1] > 0 else State.UNCHANGED
