"""The deck's JSON Schema, for editors."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from tcad.deck.model import Deck


class _PlainSchema(GenerateJsonSchema):
    """A schema generator that leaves out details of the Python classes: fields' titles, and None as a default."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        if isinstance(schema.get("default"), str | float | int):
            return super().default_schema(schema)
        return self.generate_inner(schema["schema"])

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        return {"oneOf": super().tagged_union_schema(schema)["oneOf"]}


def deck_schema() -> dict[str, Any]:
    schema = Deck.model_json_schema(schema_generator=_PlainSchema)
    return {"$schema": _PlainSchema.schema_dialect, **schema, "title": "tcad deck"}
