"""Where the example decks and meshes are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent  # installed, or in a checkout


def shipped_decks() -> dict[str, Path]:
    """The example decks by name."""
    return {path.stem: path for path in sorted((ROOT / "decks").glob("*.yaml"))}
