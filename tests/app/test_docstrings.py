"""Every public name documents its arguments, and the examples in the docstrings run."""

import dataclasses
import doctest
import inspect
import re

import pytest
from public_names import ours, public_objects
from pydantic import BaseModel

import opsbond as ob


def arguments(item):
    if inspect.ismodule(item):
        return []
    if not inspect.isclass(item):
        return [name for name in inspect.signature(item).parameters if name not in ("self", "cls")]
    if issubclass(item, BaseModel):
        return [name for name, field in item.model_fields.items() if not field.description]
    if dataclasses.is_dataclass(item):
        return [field.name for field in dataclasses.fields(item)]
    made_by_users = ours(item.__init__) and item.__name__ != "UserBar"  # only slipping_bar makes that
    return getattr(item, "_fields", None) or (arguments(item.__init__) if made_by_users else [])


def docstring(item):
    """A method may inherit its docstring. A class needs its own, and the one that a dataclass makes up is none."""
    if not inspect.isclass(item):
        return inspect.getdoc(item) or ""
    text = inspect.cleandoc(item.__doc__ or "")
    if not text or text.startswith(f"{item.__name__}("):
        return ""
    return f"{text}\n{inspect.getdoc(item.__init__)}" if ours(item.__init__) else text


PUBLIC = public_objects()


def test_every_public_name_has_a_docstring_that_lists_its_arguments():
    problems = []
    for name, item in PUBLIC.items():
        text = docstring(item)
        listed = re.findall(r"(?m)^ +\*{0,2}(\w+)(?: \(.*\))?:", text)
        missing = [argument for argument in arguments(item) if argument not in listed and argument[0] != "_"]
        if missing or not text:
            problems.append(f"{name}: {', '.join(missing) if text else 'no docstring'}")
    assert not problems, "\n".join(problems)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, item in PUBLIC.items() if ">>>" in (item.__doc__ or "")])
def test_the_example_runs(name, tmp_path, monkeypatch, ops, figures):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"ob": ob}, name, None, None)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS), []
    assert not runner.run(example, out=report.append).failed, "".join(report)
