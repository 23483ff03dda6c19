"""`tcad.explain`: the budgets of a whole run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from tcad.arguments import check_arguments
from tcad.errors import suggest
from tcad.figures.budgets.noise import stored_noise_shares
from tcad.results import Results, ResultsError
from tcad.results.run import ResultsLike, as_results
from tcad.views import explanation
from tcad.views.points import Condition, read_conditions


def explain(
    results: ResultsLike, only: str | Iterable[str] | None = None, at: Mapping[str, float | str] | None = None
) -> dict[str, dict[str, dict[str, float]]]:
    """Divide a transistor's base current and delay, and any device's noise, into their physical parts.

    Args:
        results: The results of a run, or the path of their file.
        only: The analyses to explain. By default, all that can be explained.
        at: The bias, such as ``{"base": "0.7 V"}``. The nearest stored point is used, and ``bias`` says which.
            By default it is the peak of the gain or of f_T.

    Returns:
        What ``tcad explain --json`` prints. For each analysis, ``bias`` and any of ``base_current`` (A),
        ``delay`` (s) and ``noise`` (shares of the total).

    Raises:
        ResultsError: No analysis can be explained, or one that `only` names cannot.

    >>> parts = tcad.explain(results, "gummel", at={"base": "0.7 V"})["gummel"]["base_current"]
    >>> max(parts, key=parts.get)
    'emitter'
    """
    check_arguments(only=only, at=at)
    results = as_results(results)
    conditions = read_conditions([f"{name}={value}" for name, value in (at or {}).items()], results, "`at`")
    explained, _ = explain_analyses(results, [only] if isinstance(only, str) else list(only or ()), conditions)
    return {name: each.numbers for name, each in explained.items()}


def explain_analyses(
    results: Results, names: Sequence[str], conditions: Sequence[Condition], subject: str = "the run"
) -> tuple[dict[str, explanation.Explanation], list[str]]:
    """Explain the named analyses or, without names, all that can be. Also returns why the others cannot be."""
    if results.device.is_transistor:
        suitable = [name for name in results if results[name].type in ("dc", "ac")]
    elif not (suitable := [name for name in results if stored_noise_shares(results[name])]):
        raise ResultsError(
            f"{subject} is not of a transistor, with the contacts emitter, base and collector, and has no noise"
        )
    explained, refusals = {}, []
    for name in names or suitable:
        if name not in results.analyses:
            raise ResultsError(f"{subject} has no analysis {name!r}. {suggest(name, results)}")
        try:
            explained[name] = explanation.explain(results[name], results.device, conditions)
        except explanation.Unexplained as reason:
            refusals.append(f"cannot explain '{name}': {reason}")
    if not explained or (names and refusals):
        raise ResultsError(refusals[0] if refusals else f"{subject} has no dc or ac analysis to explain")
    return explained, refusals
