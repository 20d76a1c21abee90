"""A search as a child process, and a run directory as it grows."""

import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.robot_file import design_of
from gaitsmith.control.gait import Provenance, Walker, make_gait
from gaitsmith.errors import InputError
from gaitsmith.evolution.run_directory import Generation, RunDirectory
from gaitsmith.evolution.tasks import WORST
from gaitsmith.genes import Gene, values_of

GRACE_SECONDS = 15.0


class Search:
    """`gaitsmith evolve`, with flags that are left out where they are empty or zero."""

    def __init__(self, subject: Path, out: Path, resume: bool = False, **flags: Any) -> None:
        self.out, self.stopping = out, False
        words = [f"--{key}={value}" for key, value in flags.items() if value]
        words += [f"--out={out}", *["--resume"] * resume, str(subject)]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = subprocess.Popen(
            [sys.executable, "-m", "gaitsmith", "evolve", *words],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self._log,
            start_new_session=True,  # Ctrl-C reaches it once, through `close`
        )

    @property
    def running(self) -> bool:
        return self._child.poll() is None

    @property
    def status(self) -> str:
        if self.running:
            return "Stopping" if self.stopping else "Evolving"
        if not self._child.returncode or self.stopping:
            return "Stopped" if self._child.returncode else "Finished"
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"Failed: {last.removeprefix('gaitsmith: ')}"

    def stop(self) -> None:
        if self.running and not self.stopping:
            self.stopping = True
            self._child.terminate()  # it takes this as Ctrl-C, which a shell may have masked

    def close(self) -> None:
        self.stop()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(GRACE_SECONDS)
        self._child.kill()
        self._child.wait()
        self._log.close()


class Run:
    def __init__(self, path: Path) -> None:
        self.directory = RunDirectory(path)
        self.generations: list[Generation] = []
        self._size = 0

    def refresh(self) -> bool:
        """Whether the log has changed."""
        log = self.directory.path / "generations.jsonl"
        size, self._size = self._size, log.stat().st_size if log.exists() else 0
        if size != self._size:
            self.generations = list(self.directory.generations())
        return size != self._size

    def curves(self) -> Array:
        """Rows of the generations, their best scores and their means. Blow-ups are left out."""
        sound = [[s for s in g.scores if s > WORST] or [np.nan] for g in self.generations]
        numbers = [g.generation for g in self.generations]
        return np.array([numbers, list(map(max, sound)), list(map(fmean, sound))], dtype=float)

    def _generation(self, number: int) -> Generation:
        if not 1 <= number <= len(self.generations):
            raise InputError(f"There is no generation {number}: {len(self.generations)} are done.")
        return self.generations[number - 1]

    def champion(self, number: int) -> Walker:
        run, generation = self.directory, self._generation(number)
        start, experiment = run.start(), run.experiment()
        weights = run.weights(start.gait.weights, generation, "champion")
        if weights is None:
            raise InputError(f"The weights of generation {number} were not kept. Pick another.")
        source = run.body(start.source, generation, "champion") or start.source
        gait = make_gait(source.robot, start.gait.controller, weights, start.gait.rate)
        made = Provenance(
            generations=number, task=experiment.task, task_options=experiment.task_options
        )
        return Walker(gait.model_copy(update={"made": made}), source)

    def genes(self, number: int) -> list[tuple[Gene, Any]]:
        """A champion's named genes with their values, the body's first."""
        walker, run = self.champion(number), self.directory
        shape = self._generation(number).shapes.get("champion")
        genes = design_of(run.start().source).entries.genes() if shape else []
        values = dict(shape or {})
        space = walker.gait.kind.space(walker.robot, run.experiment().controller_options)
        with suppress(ValueError):
            values |= values_of(space.genes, space.genome(walker.gait.weights)[: len(space.genes)])
            genes += space.genes
        return [(gene, values[gene.name]) for gene in genes]
