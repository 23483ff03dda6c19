"""Lists what a version of tcad offers to programs and decks, one line for each name, flag or key.

To record a release, run this file in a checkout of it: `PYTHONPATH=. python interface.py > release_N.txt`.
"""

import dataclasses
import importlib
import inspect
import subprocess
import sys
from json import loads

import typer

PACKAGES = (
    *(
        "tcad",
        "tcad.analyses",
        "tcad.batch",
        "tcad.cards",
        "tcad.cards.models",
        "tcad.cli",
        "tcad.deck",
        "tcad.figures",
    ),
    *("tcad.fitting", "tcad.results", "tcad.validation.theory", "tcad.views.plots", "tcad.views.spice"),
)
DOCUMENTED = {"tcad.results.sweep": ("open_sweep", "SweepResults")}


def arguments(function):
    """Such as `(deck, only=, *, workers=)`, where `=` marks a default."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        words.append(stars + each.name + "=" * (each.default is not each.empty))
    return f"({', '.join(words)})"


def attributes(cls):
    """Its methods, properties and fields, without those of base classes outside tcad."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("tcad.")]
    names = {name for base in own for name in (*vars(base), *vars(base).get("__annotations__", ()))}
    return sorted(name for name in names if not name.startswith(("_", "model_")) or name == "model_statement")


def described(name, value):
    is_record = dataclasses.is_dataclass(value) or hasattr(value, "_fields")
    is_built_by_users = is_record and name != "tcad.fitting.FitResult"  # which only a fit can build
    yield name + (
        arguments(value) if inspect.isfunction(value) or (inspect.isclass(value) and is_built_by_users) else ""
    )
    for attribute in attributes(value) if inspect.isclass(value) else ():
        member = getattr(value, attribute, None)
        yield f"{name}.{attribute}" + (
            arguments(member) if inspect.isfunction(member) or inspect.ismethod(member) else ""
        )


def python_names():
    for package in (*PACKAGES, *DOCUMENTED):
        try:
            module = importlib.import_module(package)
        except ModuleNotFoundError:  # in an earlier release
            continue
        for name in DOCUMENTED.get(package) or module.__all__:
            yield from (f"python {line}" for line in described(f"{package}.{name}", getattr(module, name)))


def flags():
    from tcad.cli.app import app

    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        yield f"command tcad {name}".strip()
        for each in command.params:
            if each.param_type_name == "option":
                yield from (
                    " ".join(f"command tcad {name} {flag}".split()) for flag in (*each.opts, *each.secondary_opts)
                )


def deck_keys():
    schema = loads(subprocess.check_output([sys.executable, "-m", "tcad", "schema"]))

    def keys(node, path):
        if not isinstance(node, dict):
            return
        if "$ref" in node:
            yield from keys(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        yield from (f"{path}: {word}" for word in node.get("enum", [node["const"]] if "const" in node else ()))
        for choice in (*node.get("anyOf", ()), *node.get("oneOf", ())):
            yield from keys(choice, path)
        for entry in ("items", "additionalProperties"):
            yield from keys(node.get(entry), f"{path}.*")
        for key, inner in node.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")

    return [f"deck {key[1:]}" for key in keys(schema, "")]


def figures():
    from tcad.figures import FIGURES

    return [f"figure {name}" for name in FIGURES]


def interface():
    return sorted({*python_names(), *flags(), *deck_keys(), *figures()})


if __name__ == "__main__":
    print(*interface(), sep="\n")
