"""JSON Schemas of the two formats, generated from the model."""

from typing import Any

from planner.formats.document import Kind
from planner.model.plan import Plan
from planner.model.scenario import Agent, Scenario


def json_schema(kind: Kind) -> dict[str, Any]:
    """Return the schema of "scenario" or "plan" files."""
    schema = (Scenario if kind == "scenario" else Plan).model_json_schema()
    if kind == "scenario":
        schema["$defs"]["Agent"]["dependentSchemas"] = {
            key: _needs_turn_radius(key) for key in ("min_speed", "heading", "end_heading")
        }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _needs_turn_radius(key: str) -> dict[str, Any]:
    """A key that is spelt out with its default, such as a null heading, needs nothing."""
    return {
        "if": {"properties": {key: {"const": Agent.model_fields[key].default}}},
        "else": {"required": ["turn_radius"], "properties": {"turn_radius": {"type": "number"}}},
    }
