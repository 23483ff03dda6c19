"""Every name, argument, flag and deck key of a release still works. The stored lists are never rewritten."""

from pathlib import Path

import pytest

from tests.releases.interface import interface

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def today():
    return {name: rest for name, _, rest in (line.partition("(") for line in interface())}


def split(arguments):
    """The positional arguments in order, and all the arguments."""
    words = [word for word in arguments.rstrip(")").split(", ") if word]
    end = next((index for index, word in enumerate(words) if word.startswith("*")), len(words))
    return [word.rstrip("=") for word in words[:end]], set(words) - {"*"}


def takes_the_same_calls(then, now):
    (old_order, old), (new_order, new) = split(then), split(now)
    kept = all(word in new or f"{word}=" in new for word in old)
    optional = all(word.endswith("=") or word.startswith("*") for word in new - old)
    return kept and optional and new_order[: len(old_order)] == old_order


@pytest.mark.parametrize(
    ("now", "same"),
    [("a, b=, c=)", True), ("a=, b=, *, c=)", True), ("a, c=, b=)", False), ("a, b)", False), ("a, *, b=)", False)],
)
def test_the_comparison_of_arguments(now, same):
    assert takes_the_same_calls("a, b=)", now) == same


@pytest.mark.parametrize("release", sorted(HERE.glob("release_*.txt")), ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_offered(release, today):
    broken = []
    for line in release.read_text(encoding="utf-8").splitlines():
        name, _, arguments = line.partition("(")
        if name not in today or (arguments and not takes_the_same_calls(arguments, today[name])):
            broken.append(f"{line} is now {'(' + today[name] if name in today else 'gone'}")
    assert not broken, "\n".join(broken)
