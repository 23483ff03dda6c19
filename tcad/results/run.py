"""One run's results, and their file."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from tcad.results.files import RESULTS_FORMAT, FilePath, ResultsError, create_file, open_file
from tcad.results.model import AnalysisResult, DeviceSummary, notebook, unknown_name
from tcad.results.specs import SpecResult
from tcad.results.store import read_analyses, read_device, read_specs, write_analyses, write_device, write_specs
from tcad.version import __version__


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
    """A run's analyses by name, with the device and the deck that gave them."""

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
        return notebook().results_html(self)

    def to_xarray(self, analysis: str | None = None) -> Any:
        """One analysis as an xarray Dataset, or all of them as a DataTree. Needs the extra `notebook`."""
        return notebook().results_tree(self) if analysis is None else notebook().analysis_dataset(self[analysis])

    def save(self, path: FilePath) -> None:
        """Write an HDF5 file. An earlier file at `path` is replaced only by a complete new one."""
        with create_file(path, RESULTS_FORMAT) as file:
            file.attrs.update(tcad_version=self.tcad_version, deck=self.deck, warnings=json.dumps(self.warnings))
            write_device(file.create_group("device", track_order=True), self.device)
            write_analyses(file, self.analyses)
            write_specs(file, self.specs)


def open_results(path: FilePath) -> Results:
    """Read a run's results, whole, into memory. Raises ResultsError if the file does not hold any."""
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
