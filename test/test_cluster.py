"""A real Dask scheduler and workers, on loopback."""

import json
import socket
from contextlib import ExitStack, contextmanager
from subprocess import DEVNULL

import numpy as np
import psutil
import pytest
from processes import started, wait_for
from test_evolution import essence, search

from gaitsmith.evolution import cluster
from gaitsmith.evolution.cluster import Cluster
from gaitsmith.evolution.run_directory import RunDirectory

QUIET = {"stdout": DEVNULL, "stderr": DEVNULL, "module": "dask"}
LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextmanager
def running(folder, count):
    """The workers' own folder holds nothing of the run."""
    folder.mkdir()
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        words = "scheduler", *LOCAL, "--port", 0, "--scheduler-file", file
        scheduler = stack.enter_context(started(*words, cwd=folder, **QUIET))
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        words = (
            "worker",
            address,
            *LOCAL,
            "--nthreads",
            1,
            "--no-nanny",
            "--local-directory",
            folder,
        )
        workers = [stack.enter_context(started(*words, cwd=folder, **QUIET)) for _ in range(count)]
        yield address, scheduler, workers


def test_a_run_outlives_a_worker_and_the_scheduler_and_gives_the_local_gait(cli, tiny, tmp_path):
    experiment, run = tiny(generations=10_000, population=8), RunDirectory(tmp_path / "run")

    def logged():
        return len(list(run.generations()))

    with running(tmp_path / "first", 2) as (address, scheduler, workers):
        with started("evolve", experiment, "--out", run.path, "--cluster", address) as process:
            wait_for(
                lambda: (
                    logged() >= 3
                    and all(len(psutil.Process(w.pid).net_connections()) > 2 for w in workers)
                )
            )
            workers[0].kill()
            before = logged()
            wait_for(lambda: logged() >= before + 3)
            scheduler.kill()
            _, said = process.communicate()
        assert process.returncode == 1 and "--resume" in said and "Traceback" not in said
    last = logged() + 2
    with running(tmp_path / "second", 1) as (address, _, _):
        flags = "--cluster", address, "--resume", "--generations", last
        assert cli("evolve", experiment, "--out", run.path, *flags)["workers"] == 1
    search(experiment, tmp_path / "local", generations=last)
    assert essence(run.path) == essence(tmp_path / "local")


def test_large_tasks_go_past_the_scheduler(tmp_path):
    items = [np.full(500_000, float(index)) for index in range(12)]
    with running(tmp_path / "dask", 1) as (address, _, _), Cluster(address, print) as workers:
        sent = []
        submit = workers._client.submit
        workers._client.submit = lambda f, task, *a, **k: (
            sent.append(task) or submit(f, task, *a, **k)
        )
        assert workers.map(np.mean, items) == [*range(12)]
        assert workers.map(len, [b"x" * (cluster.LARGE // 2)]) == [cluster.LARGE // 2]
        assert [isinstance(task, bytes) for task in sent] == [False] * 12 + [True]
        with pytest.raises(cluster.GaitsmithError, match="worker failed"):
            workers.map(len, [1])


def test_an_address_where_nothing_listens_is_refused(refused, monkeypatch, tiny, tmp_path):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        words = "evolve", tiny(), "--out", tmp_path / "run", "--cluster"
        assert "no Dask scheduler" in refused(*words, f"tcp://127.0.0.1:{own.getsockname()[1]}")
    assert "Leave --workers out" in refused(*words, "tcp://127.0.0.1:1", "--workers", 2)
    assert not (tmp_path / "run").exists()
