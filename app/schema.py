"""The JSON Schema of a case file, with which editors complete and check it."""

from typing import Any

from opsbond.models import Case


def case_schema() -> dict[str, Any]:
    schema: dict[str, Any] = _for_toml(Case.model_json_schema())
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "An opsbond case"}
    return head | schema


def _for_toml(node: Any, names: bool = False) -> Any:
    """TOML has no null. A table may leave out a `kind` that has a default, and then fit several choices."""
    if isinstance(node, list):
        return [_for_toml(item) for item in node if item != {"type": "null"}]
    if not isinstance(node, dict):
        return node
    return {
        "anyOf" if key == "oneOf" else key: _for_toml(value, key == "properties")
        for key, value in node.items()
        if value is not None and (names or key not in ("title", "discriminator"))
    }
