"""JSON Schemas of the two formats, generated from the model."""

from typing import Any

from planner.formats.document import Kind
from planner.model.plan import Plan
from planner.model.scenario import Scenario


def json_schema(kind: Kind) -> dict[str, Any]:
    """Return the schema of "scenario" or "plan" files."""
    schema = (Scenario if kind == "scenario" else Plan).model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
