"""What a release promised: its names, arguments, keys and flags, and the case files that users stored.

format-1/ only ever grows. interface.txt is the pin of the first release, and never changes. To pin what is new, run
this file; it adds lines to additions.txt and removes none.
"""

import dataclasses
import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
import typer
from public_names import ours, public_objects
from pydantic import BaseModel

import opsbond as ob
from opsbond.cli import app

STORED = Path(__file__).parent / "format-1"
RELEASED, ADDED = STORED / "interface.txt", STORED / "additions.txt"


def arguments(name, function):
    yield name
    for i, (key, each) in enumerate(inspect.signature(function).parameters.items()):
        if key != "self":
            plain = isinstance(each.default, bool | int | float | str | None)
            default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=..."
            yield f"{name}({'*' if each.kind is each.KEYWORD_ONLY else i}: {key}{default})"


def choices(annotation):
    parts = get_args(annotation)
    return parts if get_origin(annotation) is Literal else [found for part in parts for found in choices(part)]


def listed_attributes(item):
    section = re.search(r"(?ms)^Attributes:\n(.*?)(?:^\S|\Z)", inspect.cleandoc(item.__doc__ or ""))
    return re.findall(r"(?m)^    (\w+):", section[1]) if section else []


def members(name, item, *, is_exported=True):
    """A class that is only returned promises its attributes and methods, but not its constructor."""
    if not (inspect.isclass(item) or inspect.ismodule(item)):
        yield from arguments(name, item)
        return
    yield name
    if inspect.ismodule(item):
        for key, member in vars(item).items():
            if not key.startswith("_") and getattr(member, "__module__", None) == item.__name__:
                yield from members(f"{name}.{key}", member)
        return
    yield from (f"{name}.{key}" for key in listed_attributes(item))
    if issubclass(item, BaseModel):
        for key, field in item.model_fields.items():
            yield f"{name}[{key}]{'' if field.is_required() else '=...'}"
            yield from (f"{name}[{key}] takes {choice!r}" for choice in choices(field.annotation))
    elif dataclasses.is_dataclass(item):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(item) if not field.name.startswith("_"))
    elif is_exported and ours(item.__init__):
        yield from arguments(name, item.__init__)
    for key in {key for base in item.__mro__ if ours(base) for key in vars(base)}:
        if not key.startswith(("_", "model_")):
            member = getattr(item, key, None)
            yield from (arguments(f"{name}.{key}", member) if callable(member) and ours(member) else [f"{name}.{key}"])


def interface():
    found = {line for name in ob.__all__ for line in members(name, getattr(ob, name))}
    for name, item in public_objects().items():
        if "." not in name and name not in ob.__all__:
            found |= set(members(f"returned {name}", item, is_exported=False))
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"opsbond {name}", *(f"opsbond {name} {flag}" for each in command.params for flag in each.opts)}
    return found


def lines(file):
    return set(file.read_text().splitlines())


@pytest.mark.parametrize("file", [RELEASED, ADDED], ids=lambda file: file.stem)
def test_what_was_promised_is_still_there(file):
    now = interface()
    optional = {line.removesuffix("=...") for line in now}  # a key that was required may gain a default
    assert sorted(lines(file) - now - optional) == []


def test_nothing_is_public_that_is_not_pinned():
    assert sorted(interface() - lines(RELEASED) - lines(ADDED)) == [], "pin these if they are meant to be public"


@pytest.mark.parametrize("file", sorted(STORED.glob("*.toml")), ids=lambda file: file.stem)
def test_a_stored_case_file_still_opens(file):
    assert ob.load_case(file).title in file.read_text(encoding="utf-8")


if __name__ == "__main__":
    ADDED.write_text("\n".join(sorted((interface() | lines(ADDED)) - lines(RELEASED))) + "\n")
