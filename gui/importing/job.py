"""Reading the files and building the scenario, on another thread."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from gui.kit.task import Task
from planner import InputError
from planner.importing import (
    Imported,
    ImportOptions,
    ReadOptions,
    Source,
    Track,
    build_scenario,
    clean_tracks,
    read_source,
)


@dataclass(frozen=True)
class Reading:
    """What came of reading one file."""

    options: ReadOptions
    source: Source | None = None
    error: InputError | None = None


@dataclass
class Outcome:
    """Each file's reading, and the scenario or the reason why there is none."""

    readings: dict[Path, Reading] = field(default_factory=dict)
    tracks: list[Track] | None = None  # cleaned, as soon as every file is read
    imported: Imported | None = None
    error: InputError | None = None

    @property
    def sources(self) -> list[Source]:
        """The files that could be read."""
        return [reading.source for reading in self.readings.values() if reading.source]


class _Cancelled(Exception):
    """Nobody waits for the result any more."""


class Job:
    """Reads each file, unless `known` has it with the same options, and then builds."""

    def __init__(
        self,
        files: Mapping[Path, ReadOptions],
        options: ImportOptions,
        known: Mapping[Path, Reading],
    ) -> None:
        self.reading: Path | None = None
        self.share = 0.0
        self.outcome = Outcome()
        self._cancelled = False
        self.task = Task(partial(self._run, dict(files), options, dict(known)))

    def cancel(self) -> None:
        """Stop at the reader's next report."""
        self._cancelled = True

    def _run(
        self, files: dict[Path, ReadOptions], options: ImportOptions, known: dict[Path, Reading]
    ) -> None:
        outcome = self.outcome
        for path, settled in files.items():
            reading = known.get(path)
            if reading is None or reading.options != settled:
                reading = self._read(path, settled)
            outcome.readings = {**outcome.readings, path: reading}  # the window may be looking
            outcome.error = outcome.error or reading.error
        outcome.tracks, _ = clean_tracks(outcome.sources, options)
        self.reading = None
        if outcome.error or self._cancelled:
            return
        options = replace(options, progress=self._report)
        if options.targets is not None:  # a crop may have removed some that were ticked
            present = {track.id for track in outcome.tracks}
            options = replace(options, targets=[id for id in options.targets if id in present])
        try:
            outcome.imported = build_scenario(outcome.sources, options)
        except InputError as error:
            outcome.error = error

    def _read(self, path: Path, options: ReadOptions) -> Reading:
        self.reading = path
        self._report(0.0)
        try:
            return Reading(options, read_source(path, replace(options, progress=self._report)))
        except InputError as error:
            return Reading(options, error=error)

    def _report(self, share: float) -> None:
        if self._cancelled:
            raise _Cancelled
        self.share = share
