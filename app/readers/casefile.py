"""Reading a TOML case file, with error messages that say how to correct it."""

import json
import os
import re
import tomllib
import unicodedata
import warnings
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from opsbond.fem.specimens.continuum.meshfile import MeshError, located
from opsbond.fem.specimens.continuum.panel_body import check_panel
from opsbond.materials.description import dotted, suggestion
from opsbond.materials.quantity_text import is_quantity_text
from opsbond.models import Case
from opsbond.models.traffic.history import FILE_KEYS
from opsbond.readers.historyfile import loads_in
from opsbond.readers.nesting import too_deep
from opsbond.readers.textfile import decoded, read_bytes

MAX_BYTES = 5_000_000

_ANALYSES = "monotonic", "cyclic", "fatigue"
_FREE_TEXT = "title", "mesh", "group", "plates", "history"
_PATH = re.compile(r'(?im)((?:^|[{,.])[ \t]{0,80}(?:mesh|file)[ \t]*=[ \t]*)"([^"\n]*)"')
_UNQUOTED = re.compile(
    r"[=\[,]\s*(#\d+|[-+]?[\d.][\d./ ]*(?:[eE][-+]?\d+ ?)?(?![eE][-+]?\d)[A-Za-z%][\w/^]*)(?=\s*([,}\]#]|$))"
)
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
    """A case file cannot be read or is not valid.

    It is a `ValueError`. The message names each key that is wrong and says how to correct it.
    """


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a TOML case file.

    The tables and keys of the file are those of `Case`. Keys and choices may be in any letter case. A panel's mesh is
    checked too, and a load history is read and counted. A relative path to either is taken from the folder of the case
    file.

    Args:
        path: The case file. Its numbers are in N, mm and MPa, or are text with a unit, such as "12 in".

    Returns:
        The case, ready for `run`.

    Raises:
        CaseError: If the file cannot be read, is not valid TOML, or does not describe a valid case.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("bar.toml").write_text('''
        ... [pullout]
        ... bonded_length = 80
        ... diameter = 16
        ... material = { kind = "steel", fy = 500 }
        ... bond = { kind = "mc2010", fcm = 36, rib_spacing = 8 }
        ... ''')
        >>> ob.load_case("bar.toml").pullout.bonded_length
        80.0
    """
    try:
        text = decoded(read_bytes(Path(path), MAX_BYTES, "a case file"), Path(path))
    except ValueError as error:
        raise CaseError(str(error)) from error.__cause__
    data, commas = lowered(_parse(text, path), (), path), _decimal_commas(text)
    if isinstance(panel := data.get("panel"), dict) and isinstance(mesh := panel.get("mesh"), str) and mesh:
        panel["mesh"] = os.path.abspath(located(str(Path(path).parent / mesh)))
    try:
        with ExitStack() as display:
            _read_history(data, path, display)
            case = Case.model_validate(data)
    except ValidationError as error:
        problems = [f"  {problem}" for problem in describe_errors(error, data)]
        if len(problems) > 20:
            problems[20:] = [f"  and {len(problems) - 20} more"]
        raise CaseError("\n".join([f"{path} is not a valid case:", *problems, *commas])) from None
    for warning in commas:
        warnings.warn(f"{path}: {warning.strip()}", stacklevel=2)
    try:
        if case.panel:
            check_panel(case.panel)
    except MeshError as error:
        raise CaseError(f"{path} is not a valid case:\n  {error}") from None
    return case


def _read_history(data: dict[str, Any], path: str | os.PathLike[str], display: ExitStack) -> None:
    """Replace the file of a load history by the loads in it."""
    history = analysis.get("history") if isinstance(analysis := data.get("analysis"), dict) else None
    if isinstance(history, dict) and isinstance(file := history.get("file"), str):
        options = {key: history.pop(key, None) for key in FILE_KEYS}
        try:
            if "loads" in history or "cycles" in history:
                raise ValueError("give only one of file, loads and cycles")
            history |= loads_in(
                Path(located(str(Path(path).parent / file))), display, **{key: options[key] for key in FILE_KEYS[1:]}
            )
        except ValueError as error:
            raise CaseError(f"{path} is not a valid case:\n  analysis.history: {error}") from None


def _as_literal(path: re.Match[str]) -> str:
    """Escape the single backslashes of a Windows path in double quotes, which TOML would misread."""
    single = "\\" in re.sub(r"\\(\\|u[\dA-Fa-f]{4}|U[\dA-Fa-f]{8})", "", path[2])
    return f"{path[1]}{json.dumps(path[2], ensure_ascii=False)}" if single else path[0]


def _parse(text: str, path: object) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text)
    if problem := too_deep(text):
        raise CaseError(f"{path} {problem}")
    try:
        return tomllib.loads(_PATH.sub(_as_literal, text))
    except ValueError as error:
        message = f"{path} is not valid TOML: {error}"
        if found := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(found[1]) - 1].strip()
            message += f"\n  {line[:200]}"
            if re.search(r"\d,\d", line):
                message += "\n  Write numbers with a decimal point, and no comma."
            if re.search(r"=\s*(True|TRUE|False|FALSE)\b", line):
                message += "\n  Write true and false in lower case."
            if bare := _UNQUOTED.search(line[:1000]):
                message += f'\n  Put a number with a unit, or the name of a bar, in quotes: "{bare[1].strip()}".'
            if re.search(r"""\d""|\d'[- ]?\d""", line):
                message += '\n  Quotation marks end the text, so write feet and inches as "5 ft 6 in".'
            if strange := re.search(r"[^\t -~]", line.partition("#")[0]):
                name = unicodedata.name(strange[0], "control character").lower()
                message += f"\n  This line holds a {name}, perhaps from a word processor; retype it in plain text."
        raise CaseError(message) from None


def lowered(value: Any, at: tuple[str | int, ...], path: object) -> Any:
    """Return a copy with its keys and choices in lower case. Quantities and free text are kept as they are."""
    if isinstance(value, dict):
        keys = [key.lower() for key in value]
        if twice := [key for key, count in Counter(keys).items() if count > 1]:
            raise CaseError(f"{path}: {dotted((*at, twice[0]))} is given twice, in two letter cases; remove one")
        return {key: lowered(part, (*at, key), path) for key, part in zip(keys, value.values(), strict=True)}
    if isinstance(value, list):
        return [lowered(part, (*at, i), path) for i, part in enumerate(value)]
    is_choice = isinstance(value, str) and not (is_quantity_text(value) or set(at).intersection(_FREE_TEXT))
    return value.lower() if is_choice else value


def _decimal_commas(text: str) -> list[str]:
    """Warn of a list such as [0,5, 1,5], which is valid TOML but has four numbers."""
    lists = re.findall(r"\[[-+\d\s,.]*\]", re.sub(r"#.*", "", text))
    return [
        f"  {' '.join(found.split())[:80]} may have decimal commas, but commas separate numbers; use points"
        for found in lists
        if re.search(r"\d,\d", found) and re.search(r"\d,\s+[-+\d]", found) and "." not in found
    ]


def describe_errors(error: ValidationError, data: Any) -> list[str]:
    """Return one line for each invalid key of `data`, with advice on how to correct it."""
    details = [detail for detail in error.errors() if detail["type"] != "default_factory_not_called"]
    return [f"{_field(detail, data)}: {_advice(detail)}" for detail in details]


def _field(detail: ErrorDetails, data: Any) -> str:
    """Return the dotted key as the file spells it, without the `kind` tags that pydantic adds to the path."""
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


def _advice(detail: ErrorDetails) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind == "missing" and detail["loc"][-1] == "bond":
        example = 'bond = { kind = "ribbed", fcm = 38, cover = 30 }'
        return f"is missing, and there is no beam or member to derive it from; add one, such as {example}"
    if kind == "missing":
        return "is missing; add it"
    if kind == "union_tag_not_found":
        return 'is missing; add it, such as kind = "steel" for a material or kind = "ribbed" for a bond law'
    if kind in ("union_tag_invalid", "literal_error"):
        word = str(context.get("tag", detail["input"]))
        choices = re.findall(r"'([^']+)'", context.get("expected_tags") or context["expected"])
        return f"'{word}' is not known; {suggestion(word, choices)}"
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}"
    return detail["msg"].removeprefix("Value error, ")
