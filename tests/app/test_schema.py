import json
import tomllib
from pathlib import Path

import jsonschema
import pytest
from typer.testing import CliRunner

from opsbond.cli import app
from opsbond.validation import SPECIMENS

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "docs" / "case.schema.json").read_text())


def test_the_published_schema_is_the_commands():
    assert json.loads(CliRunner().invoke(app, "schema").stdout) == SCHEMA, "run: opsbond schema > docs/case.schema.json"


def test_it_accepts_every_example():
    for text in (*(specimen.text for specimen in SPECIMENS.values()), (ROOT / "examples" / "corbel.toml").read_text()):
        jsonschema.Draft202012Validator(SCHEMA).validate(tomllib.loads(text))


@pytest.mark.parametrize(("old", "new"), [("width", "widht"), ('"splitting"', '"split"'), ("fy = 450", "fy = 'high'")])
def test_it_refuses_a_wrong_key_choice_or_type(old, new):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(SPECIMENS["jnaid-bu28"].text.replace(old, new)), SCHEMA)
