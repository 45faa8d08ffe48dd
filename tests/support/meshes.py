"""Small Gmsh files in format 2.2, and panels on them."""

import numpy as np

import opsbond as ob

KINDS = {1: (15, 0), 2: (1, 1), 3: (2, 2), 4: (3, 2)}  # by the number of nodes: Gmsh's type, and its dimension


def block(length, height, nx, ny, jitter=0.0):
    """Points, and the rows of indices in each named group. The cells come first in the file."""
    index = np.arange((nx + 1) * (ny + 1)).reshape(nx + 1, ny + 1)
    points = np.stack(np.meshgrid(np.linspace(0, length, nx + 1), np.linspace(0, height, ny + 1), indexing="ij"), -1)
    points[1:-1, 1:-1] += jitter * np.random.default_rng(1).uniform(-1, 1, (nx - 1, ny - 1, 2))
    cells = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    edges = {"left": index[0], "right": index[-1], "bottom": index[:, 0], "top": index[:, -1]}
    groups = {name: np.column_stack([row[:-1], row[1:]]).tolist() for name, row in edges.items()}
    return points.reshape(-1, 2), {"concrete": cells.tolist(), **groups, "corner": [[0]]}


def write(file, points, groups):
    names = [f'{KINDS[len(rows[0])][1]} {tag} "{name}"' for tag, (name, rows) in enumerate(groups.items(), start=1)]
    nodes = [f"{i} {' '.join(map(str, [*point, 0][:3]))}" for i, point in enumerate(points.tolist(), start=1)]
    rows = [(tag, row) for tag, rows in enumerate(groups.values(), start=1) for row in rows]
    cells = [
        f"{i} {KINDS[len(row)][0]} 2 {tag} 1 {' '.join(str(node + 1) for node in row)}"
        for i, (tag, row) in enumerate(rows, start=1)
    ]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, content in (("PhysicalNames", names), ("Nodes", nodes), ("Elements", cells)):
        lines += [f"${section}", str(len(content)), *content, f"$End{section}"]
    file.write_text("\n".join(lines) + "\n")
    return file


def thread(start, end):
    """A bar that carries next to nothing."""
    material = ob.FRP(modulus=2000, strength=390)
    keys = {"count": 1, "diameter": 1, "material": material, "bond": ob.NoBond(), "anchored": "both"}
    return {"start": start, "end": end, **keys}


def prism(file, length=100, height=50, direction="x", **changes):
    """Loaded on its right side, and free to narrow."""
    keys = {
        "mesh": file,
        "thickness": 100,
        "concrete": ob.Concrete(fc=30),
        "bars": [thread((0, height / 2), (length, height / 2))],
        "supports": [{"group": "left", "fix": "x"}, {"group": "corner", "fix": "y"}],
        "load": {"group": "right", "direction": direction},
    }
    return ob.Panel(**keys | changes)
