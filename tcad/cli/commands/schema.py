"""`tcad schema`."""

import json


def schema() -> None:
    """Print the deck's JSON Schema, for editors."""
    from tcad.deck.schema import deck_schema

    print(json.dumps(deck_schema(), indent=2))
