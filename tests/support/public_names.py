"""Everything that a user can reach from `opsbond.__all__`."""

import dataclasses
import functools
import inspect
from typing import get_args

import opsbond as ob


def ours(item):
    module = item.__name__ if inspect.ismodule(item) else getattr(item, "__module__", None)
    return (module or "").startswith("opsbond")


def classes_in(annotation):
    if parts := get_args(annotation):
        return [found for part in parts for found in classes_in(part)]
    return [annotation] if inspect.isclass(annotation) and ours(annotation) else []


def function_of(member):
    """The function behind a method or property, or None for any other member of a class."""
    if isinstance(member, property):
        return member.fget
    if isinstance(member, functools.cached_property):
        return member.func
    member = getattr(member, "__func__", member)
    return member if inspect.isfunction(member) else None


def public_objects():
    """The names of `ob.__all__`, their members, and the classes of whatever they return or hold."""
    found, waiting = {}, [(name, getattr(ob, name)) for name in ob.__all__]
    for name, item in waiting:
        if item in found:
            continue
        found[item], annotations = name, []
        if inspect.ismodule(item):
            members = {key: m for key, m in vars(item).items() if getattr(m, "__module__", None) == item.__name__}
        elif inspect.isclass(item):
            inherited = {key: m for base in reversed(item.__mro__) if ours(base) for key, m in vars(base).items()}
            members = {key: function for key, m in inherited.items() if ours(function := function_of(m))}
            if dataclasses.is_dataclass(item):
                annotations = [field.type for field in dataclasses.fields(item) if not field.name.startswith("_")]
        else:
            members, annotations = {}, [inspect.signature(item).return_annotation]
        waiting += [(f"{name}.{key}", m) for key, m in members.items() if not key.startswith(("_", "model_"))]
        waiting += [(kind.__name__, kind) for annotation in annotations for kind in classes_in(annotation)]
    return {name: item for item, name in found.items()}
