"""A Sphinx extension that solves the example decks, and writes a page for each into docs/gallery/."""

import contextlib
import io
import itertools
import tempfile
from pathlib import Path

import tcad
from tcad.cli import main
from tcad.views.gallery import pictures_of

ROOT = Path(__file__).parents[1]
GALLERY = ROOT / "docs" / "gallery"

INTRODUCTION = """# Gallery

Start your own deck from the example that is nearest to your device. `tcad examples NAME` copies it to the working
folder. Each page shows what the deck gives, as solved when this manual was built.
"""


def printed_by(*arguments):
    """The standard output of a `tcad` command."""
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as messages:
        try:
            main(arguments)
        except SystemExit as end:
            if end.code:
                raise RuntimeError(f"tcad {' '.join(arguments)} failed:\n{messages.getvalue()}") from None
    return output.getvalue()


def description(text):
    """The comment at the top of a deck, as Markdown. Its indented lines are commands."""
    lines = [line[2:] for line in itertools.takewhile(lambda line: line.startswith("#"), text.splitlines())]
    blocks = itertools.groupby(lines, key=lambda line: line.startswith(" "))
    return "\n\n".join(
        fenced("sh", "\n".join(map(str.strip, block))) if indented else " ".join(block) for indented, block in blocks
    )


def fenced(language, text):
    return f"```{language}\n{text.strip()}\n```"


def main_pictures(results):
    """Two of: the first picture of the last analysis, the first picture of the first analysis, and the doping."""
    first = {}
    for picture in pictures_of(results):
        if picture.group != "device" or picture.name == "doping":
            first.setdefault(picture.group, picture)
    drawn = [name for name in results if name in first]
    return [first[group] for group in dict.fromkeys((*drawn[-1:], *drawn[:1], "device"))][:2]


def write_page(path):
    with tempfile.TemporaryDirectory() as folder:
        output = printed_by("run", str(path), "-o", f"{folder}/results.h5")
        results = tcad.open_results(f"{folder}/results.h5")
    images = []
    for index, picture in enumerate(main_pictures(results)):
        (GALLERY / f"{path.stem}_{index}.png").write_bytes(picture.render("png"))
        images.append(f"![{picture.group}: {picture.name}]({path.stem}_{index}.png)")
    text = path.read_text(encoding="utf-8")
    settings = "\n".join(itertools.dropwhile(lambda line: line.startswith("#"), text.splitlines()))
    parts = [
        *(f"# {results.device.title}", description(text), fenced("{container} pictures", "\n\n".join(images))),
        *("## The deck", fenced("sh", f"tcad examples {path.stem}"), fenced("yaml", settings)),
        *("## Its figures", fenced("console", f"$ tcad run {path.name}\n{output}")),
    ]
    (GALLERY / f"{path.stem}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


def write_gallery(app):
    GALLERY.mkdir(exist_ok=True)
    sources = (Path(__file__), *ROOT.glob("tcad/**/*.py"), *ROOT.glob("decks/*"))
    changed = max(source.stat().st_mtime for source in sources)
    decks = {path: tcad.load_deck(path).title for path in sorted(ROOT.glob("decks/*.yaml"))}
    for path in decks:
        page = GALLERY / f"{path.stem}.md"
        if not page.exists() or page.stat().st_mtime < changed:
            write_page(path)
    cards = [f"[![]({path.stem}_0.png)`{path.stem}` {title}]({path.stem}.md)" for path, title in decks.items()]
    contents = fenced("{toctree}", "\n".join([":hidden:", "", *(path.stem for path in decks)]))
    grid = fenced("{container} gallery", "\n\n".join(cards))
    (GALLERY / "index.md").write_text(f"{INTRODUCTION}\n{grid}\n\n{contents}\n", encoding="utf-8")


def setup(app):
    app.connect("builder-inited", write_gallery)
    return {"parallel_read_safe": True}
