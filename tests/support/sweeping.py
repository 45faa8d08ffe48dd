"""A pull-out whose strength is known by hand, and ways to watch a sweep from outside."""

import csv
import math
import time

import opsbond as ob

LENGTH = "pullout.bonded_length"
FRICTION = ob.Multilinear(slips=[0, 0.1, 1.0], stresses=[0, 10, 10])
BAR = ob.Pullout(bonded_length=50, diameter=16, material=ob.Steel(fy=500), bond=FRICTION)
CASE = """\
[pullout]
bonded_length = 50
diameter = 16
material = { kind = "steel", fy = 500 }
bond = { kind = "multilinear", slips = [0, 0.1, 1.0], stresses = [0, 10, 10] }
"""
SLOW = {"analysis": {"kind": "cyclic", "targets": [1, -1] * 500, "step_scale": 0.05, "element_length": 0.2}}


def by_hand(length, diameter=16):
    return 10 * math.pi * diameter * length


def csv_rows(folder):
    try:
        with (folder / "sweep.csv").open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))
    except FileNotFoundError:
        return []


def timeless(rows):
    return [{name: value for name, value in row.items() if name != "seconds"} for row in rows]


def until(condition, seconds=90):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)
    return found
