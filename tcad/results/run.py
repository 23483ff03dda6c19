"""One run's results, and their file."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, overload

from tcad.arguments import check_arguments, refuse_argument
from tcad.results.datasets import stored_name
from tcad.results.files import RESULTS_FORMAT, FilePath, ResultsError, create_file, open_file
from tcad.results.frames import as_dataset, notebook_extra, with_coordinate
from tcad.results.model import AnalysisResult, DeviceSummary, unknown_name
from tcad.results.specs import SpecResult
from tcad.results.store import read_analyses, read_device, read_specs, write_analyses, write_device, write_specs
from tcad.version import __version__

if TYPE_CHECKING:
    import xarray as xr


class _DeferredText:
    """A field that reads as text. It may be given the function that makes the text, which is called on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> str:
        if instance is None:
            raise AttributeError(self.name)  # which tells `dataclass` that the field has no default
        fields = vars(instance)
        if callable(given := fields[self.name]):
            fields[self.name] = given()
        return fields[self.name]

    def __set__(self, instance: object, value: str | Callable[[], str]) -> None:
        vars(instance)[self.name] = value


@dataclass(frozen=True)
class Results(Mapping[str, AnalysisResult]):
    """The results of a run: a mapping from the name of each analysis to its `AnalysisResult`.

    Attributes:
        deck: The resolved deck as YAML, which is enough to repeat the run.
        device: The device before any bias, as a `DeviceSummary`.
        specs: The measured lines of the deck's data sheet, by name.
        warnings: Messages about the deck and the device. Each analysis has its own as well.
        tcad_version: The version that solved the deck.

    >>> list(results)
    ['gummel', 'output']
    """

    deck: _DeferredText = _DeferredText()  # the resolved deck as YAML
    device: DeviceSummary  # type: ignore[misc]
    analyses: dict[str, AnalysisResult]  # type: ignore[misc]
    warnings: tuple[str, ...] = ()
    tcad_version: str = __version__
    specs: dict[str, SpecResult] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"deck": self.deck}

    def __getitem__(self, name: str) -> AnalysisResult:
        if name not in self.analyses:
            raise unknown_name("analysis", name, self.analyses)
        return self.analyses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.analyses)

    def __len__(self) -> int:
        return len(self.analyses)

    def __repr__(self) -> str:
        analyses = ", ".join(f"{name} ({analysis.type})" for name, analysis in self.items())
        return f"<Results of {self.device.title!r}: {analyses or 'no analyses'}>"

    def _repr_html_(self) -> str:
        from tcad.views.notebook import results_html

        return results_html(self)

    @property
    def figures(self) -> dict[str, dict[str, Any]]:
        """The figures with their errors and notes, as `tcad.extract` gives them.

        >>> round(results.figures["gummel"]["beta_max"], -1)
        60.0
        """
        from tcad.figures import extract

        return extract(self)

    @overload
    def to_xarray(self, analysis: None = None) -> xr.DataTree: ...
    @overload
    def to_xarray(self, analysis: str) -> xr.Dataset: ...
    def to_xarray(self, analysis: str | None = None) -> xr.Dataset | xr.DataTree:
        """One analysis as an xarray Dataset, or all of them as a DataTree. Needs the extra ``notebook``.

        The Dataset has the swept drive, the stepped drive and a transient's time as coordinates to select by.

        >>> at_5_volts = results.to_xarray("output").sel(v_collector=5, method="nearest")
        >>> at_5_volts["i_collector"].dims
        ('curve',)
        """
        check_arguments(analysis=analysis)
        with notebook_extra():
            import xarray as xr

        if analysis is not None:
            return _with_drives(_dataset(self[analysis]), self[analysis])
        nodes = {stored_name(name): _dataset(each) for name, each in self.items()}
        # A part stands beside its analysis, because a child node would have to share its parent's mesh.
        for name, each in self.items():
            nodes |= {f"{stored_name(name)}.{stored_name(part)}": _dataset(each, part) for part in each.parts}
        root = xr.Dataset(attrs={name: getattr(self.device, name) for name in ("title", "temperature", "area")})
        return xr.DataTree(root, {name: xr.DataTree(dataset) for name, dataset in nodes.items()})

    def save(self, path: FilePath) -> None:
        """Write an HDF5 file. An earlier file at `path` is replaced only by a complete new one."""
        with create_file(path, RESULTS_FORMAT) as file:
            file.attrs.update(tcad_version=self.tcad_version, deck=self.deck, warnings=json.dumps(self.warnings))
            write_device(file.create_group("device", track_order=True), self.device)
            write_analyses(file, self.analyses)
            write_specs(file, self.specs)


ResultsLike = Results | FilePath


def _dataset(analysis: AnalysisResult, part: str | None = None) -> xr.Dataset:
    attributes = {"type": analysis.type, "mesh_error": analysis.mesh_error}
    return as_dataset(analysis.data if part is None else analysis.parts[part], analysis.family is not None, attributes)


def _with_drives(dataset: xr.Dataset, analysis: AnalysisResult) -> xr.Dataset:
    if analysis.type == "transient":
        return with_coordinate(dataset, "time", "point")
    for contact, dim in ((analysis.swept, "point"), (analysis.family, "curve")):
        if contact:
            quantity = "i" if analysis.drives[contact] == "current" and analysis.type != "breakdown" else "v"
            dataset = with_coordinate(dataset, stored_name(f"{quantity}_{contact}"), dim)
    return dataset


def as_results(results: ResultsLike) -> Results:
    if isinstance(results, str | os.PathLike):
        return open_results(results)
    if not isinstance(results, Results):
        refuse_argument("results", "what tcad.run or tcad.open_results returns, or the path of its file", results)
    return results


def open_results(path: FilePath) -> Results:
    """Read the file of a run into memory, and close it.

    Raises:
        ResultsError: The file is damaged, is not tcad's, holds a sweep, or has a newer format.

    >>> results.save("npn.h5")
    >>> tcad.open_results("npn.h5").figures == results.figures
    True
    """
    with open_file(path) as file:
        if file.attrs["format"] != RESULTS_FORMAT:
            raise ResultsError(
                f"{path} holds a sweep of many decks, not one run. `tcad extract --csv` gives its table of cases."
            )
        return Results(
            deck=str(file.attrs["deck"]),
            device=read_device(file["device"]),
            analyses=read_analyses(file),
            warnings=tuple(json.loads(file.attrs["warnings"])),
            tcad_version=str(file.attrs["tcad_version"]),
            specs=read_specs(file),
        )
