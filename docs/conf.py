"""Builds the manual as a site: `make docs`."""

import re
import sys
from pathlib import Path

from sphinx.util import logging

import tcad

sys.path.insert(0, str(Path(__file__).parent))

project, release, copyright = "tcad", tcad.__version__, "the tcad authors"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "make_gallery"]
source_suffix = {".md": "markdown", ".myst": "markdown", ".rst": "restructuredtext"}
exclude_patterns = ["_build"]

myst_heading_anchors = 4
default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_use_ivar = True
napoleon_attr_annotations = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"tcad {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = html_show_copyright = html_show_sphinx = False

_FETCHED = re.compile(r'<(?:script|img|link|iframe)\b[^>]*\b(?:src|href)="((?:https?:)?//[^"]*)')


def _refuse_outside_resources(app, error):
    """The site must work without a network, and must not tell another server who reads it."""
    for page in () if error else Path(app.outdir).rglob("*.html"):
        for address in _FETCHED.findall(page.read_text(encoding="utf-8")):
            logging.getLogger(__name__).warning("%s fetches %s", page.name, address)


def _name_repository_files(app, name, source):
    """The site does not hold the rest of the repository, so a link to one of its files becomes that file's path."""

    def as_path(link):
        text, path = link.groups()
        return f"`{path}`" if text.strip("`/") in path else f"{text} (`{path}`)"

    source[0] = re.sub(r"\[([^\[\]]*)\]\(\.\./([^)]*)\)", as_path, source[0])


def setup(app):
    app.connect("source-read", _name_repository_files)
    app.connect("build-finished", _refuse_outside_resources)
