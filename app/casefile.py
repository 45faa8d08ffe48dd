"""Reading a TOML case file, and saying plainly what is wrong with one."""

import os
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from opsbond.fem.continuum.meshfile import MeshError
from opsbond.fem.continuum.panel_body import check_panel
from opsbond.materials.description import dotted, suggestion
from opsbond.models import Case
from opsbond.textfile import decoded, read_bytes

MAX_BYTES = 5_000_000

_ANALYSES = "monotonic", "cyclic", "fatigue"
_EXPECTED = {
    "model_type": "a table, such as { key = value }",
    "model_attributes_type": 'a table, such as { kind = "...", key = value }',
    "tuple_type": "a list in square brackets; for a list of tables, write the header as [[name]]",
    "int_from_float": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text in quotes",
}


class CaseError(ValueError):
    """A case file cannot be read or is not valid. The message names each field and its cure."""


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a case file, and the mesh of a panel, which is looked for beside it."""
    try:
        text = decoded(read_bytes(Path(path), MAX_BYTES, "a case file"), Path(path))
    except ValueError as error:
        raise CaseError(str(error)) from error.__cause__
    data = _parse(text, path)
    if isinstance(panel := data.get("panel"), dict) and isinstance(mesh := panel.get("mesh"), str) and mesh:
        panel["mesh"] = os.path.abspath(Path(path).parent / mesh)
    try:
        case = Case.model_validate(data)
    except ValidationError as error:
        details = [detail for detail in error.errors() if detail["type"] != "default_factory_not_called"]
        problems = [f"  {_field(detail, data)}: {_cure(detail)}" for detail in details]
        if len(problems) > 20:
            problems[20:] = [f"  and {len(problems) - 20} more"]
        raise CaseError("\n".join([f"{path} is not a valid case:", *problems])) from None
    try:
        if case.panel:
            check_panel(case.panel)
    except MeshError as error:
        raise CaseError(f"{path} is not a valid case:\n  {error}") from None
    return case


def _parse(text: str, path: object) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        message = f"{path} is not valid TOML: {error}"
        if found := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(found[1]) - 1].strip()
            message += f"\n  {line[:200]}"
            if re.search(r"=\s*\d+,\d", line):
                message += "\n  Write numbers with a decimal point, and no comma."
            if strange := re.search(r"[^\t -~]", line.partition("#")[0]):
                name = unicodedata.name(strange[0], "control character").lower()
                message += f"\n  This line holds a {name}, perhaps from a word processor; retype it in plain text."
        raise CaseError(message) from None


def _field(detail: ErrorDetails, data: Any) -> str:
    """The path of the field as the file has it: pydantic also lists the `kind` that it chose on the way."""
    path, chosen = list[str | int](), None
    for part in detail["loc"]:
        kinds = _ANALYSES if path == ["analysis"] else isinstance(data, dict) and (data.get("kind"),)
        if kinds and part in kinds and chosen is not data and part != detail["loc"][-1]:
            chosen = data
            continue
        path.append(part)
        try:
            data = data[part]
        except (KeyError, IndexError, TypeError):
            data = None
    return dotted((*path, "kind") if detail["type"].startswith("union_tag") else tuple(path))


def _cure(detail: ErrorDetails) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind == "missing":
        return "is missing; add it"
    if kind == "union_tag_not_found":
        return 'is missing; add it, such as kind = "steel" for a material or kind = "mc2010" for a bond law'
    if kind in ("union_tag_invalid", "literal_error"):
        word = str(context.get("tag", detail["input"]))
        choices = re.findall(r"'([^']+)'", context.get("expected_tags") or context["expected"])
        return f"'{word}' is not known; {suggestion(word, choices)}"
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}"
    return detail["msg"].removeprefix("Value error, ")
