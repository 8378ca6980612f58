"""Studies on local processes and on Dask, with whatever can go wrong there."""

import os
import pickle
import threading
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import panelflow
from panelflow.studies import cluster as cluster_module
from panelflow.studies import executors, search
from panelflow.studies.design import design_space
from panelflow.studies.evaluation import Job, evaluate, hull_files
from tests import hulls
from tests.helpers import make_case, read_csv, write_case
from tests.test_studies import ROUGH, assert_same_study, designs, start, wait_for

THIN_SHIP = {"method": "michell", "resolution": 0.3}
LONGER = [{"body": "wigley", "key": "beam", "from": 0.1, "to": 0.12, "steps": 3}]


@pytest.fixture
def local_cluster(monkeypatch):
    """Its workers are threads of this process."""
    distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    monkeypatch.setattr(cluster_module, "LOOK_EVERY_SECONDS", 0.05)
    monkeypatch.setattr(cluster_module, "TIMEOUT_SECONDS", 2)
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        yield cluster


def sweep_on(cluster, cli):
    case = write_case("case.toml", solver=THIN_SHIP, vary=LONGER)
    return cli("sweep", case, "--out", "out", "--no-plot", "--scheduler", cluster.scheduler_address)


def square_or_die(number):
    if number == 3:
        os._exit(1)
    return number**2


def test_a_task_that_kills_a_local_worker_costs_only_itself(monkeypatch):
    monkeypatch.setattr(executors, "thread_count", lambda: 2)
    with executors.open_workers(2) as workers:
        found = dict(workers.each(square_or_die, ((n, (n,)) for n in range(7))))
    assert found == {n: None if n == 3 else n**2 for n in range(7)}


@pytest.mark.parametrize(("platform", "expected"), [("win32", 61), ("linux", 96)])
def test_windows_gets_no_more_workers_than_it_can_wait_on(platform, expected, monkeypatch):
    monkeypatch.setattr(executors, "thread_count", lambda: 96)
    with monkeypatch.context() as patch:
        patch.setattr(executors.sys, "platform", platform)
        count = executors.worker_count(128)
    assert count == expected


def test_a_worker_with_another_version_is_refused(local_cluster, cli, monkeypatch):
    monkeypatch.setattr(panelflow.version, "__version__", "0.0.1")
    outcome = sweep_on(local_cluster, cli)
    assert outcome.status == 2 and "has panelflow version 0.0.1" in outcome.err
    # One that joins later refuses the work itself.
    space = design_space(panelflow.load_case("case.toml"))
    with pytest.raises(panelflow.InputError, match="cannot be mixed"):
        evaluate(Job(space), space.start)


def test_a_study_says_that_it_waits_for_workers(local_cluster, tmp_path):
    local_cluster.scale(0)
    local_cluster.sync(local_cluster._correct_state)
    said = []

    def notify(line):
        said.append(line)
        threading.Thread(target=local_cluster.scale, args=(1,)).start()

    with executors.open_workers(
        scheduler=local_cluster.scheduler_address, notify=notify
    ) as workers:
        assert list(workers.each(abs, [("only", (-2,))])) == [("only", 2)]
    assert len(said) == 1 and "waiting" in said[0]


def test_a_scheduler_that_dies_gets_a_message(local_cluster, cli, monkeypatch):
    real = search.Study._record

    def dying(study, number, evaluation):
        real(study, number, evaluation)
        local_cluster.close()

    monkeypatch.setattr(search.Study, "_record", dying)
    outcome = sweep_on(local_cluster, cli)
    assert outcome.status == 1 and "stopped answering" in outcome.err
    assert "Traceback" not in outcome.err and read_csv("out/evaluations.csv")


def killing(job, values):
    from distributed import KilledWorker

    if values == (0.11,):
        raise KilledWorker("design", SimpleNamespace(address="here"), 3)
    return evaluate(job, values)


def test_a_design_that_kills_its_dask_worker_has_failed(local_cluster, cli, monkeypatch):
    monkeypatch.setattr(search, "evaluate", killing)
    assert sweep_on(local_cluster, cli).status == 0
    table = read_csv("out/evaluations.csv")
    assert [line["status"] for line in table] == ["ok", "failed", "ok"]
    assert "killed its worker" in table[1]["notes"]


def die_in_company(number, folder):
    """Task 0 always kills its worker, and the first two times it takes the other three with it."""
    (folder / f"{number} began in {os.getpid()}").touch()
    in_company = len(list(folder.glob(f"{number} began*"))) <= 2
    if number == 0:
        while in_company and len(list(folder.glob(f"* in {os.getpid()}"))) < 4:
            time.sleep(0.01)
        os._exit(1)
    time.sleep(60 if in_company else 0)
    return number**2


def test_tasks_that_share_a_dask_worker_with_a_lethal_one_are_solved(tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    import dask

    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"}),
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=4, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        executors.open_workers(scheduler=cluster.scheduler_address) as workers,
    ):
        found = list(workers.each(die_in_company, ((n, (n, tmp_path)) for n in range(4))))
    assert sorted(found) == [(0, None), (1, 1), (2, 4), (3, 9)]
    assert len(list(tmp_path.glob("0 began*"))) == 3  # Left to itself, Dask would allow eight.


def test_a_job_from_windows_runs_anywhere(tmp_path):
    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    vary = {"body": "hull", "key": "x", "from": 0, "to": 1}
    space = design_space(make_case({"file": tmp_path / "hull.stl"}, 0.5, THIN_SHIP, vary=vary))
    case = space.case.replace(body={"file": r"C:\Users\me\hull.stl"})
    sent = pickle.dumps(Job(replace(space, case=case, given=case), hull_files(space)))
    assert b"pathlib" not in sent  # One system's paths cannot be unpickled on another.
    assert evaluate(pickle.loads(sent), (0.5,)).resistance_n > 0


def test_a_dask_cluster_gives_the_serial_result_though_a_worker_is_killed(cli, tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    import psutil

    Path("hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    vary = [{"body": "hull", "key": "y", "from": 2.5, "to": 6}]
    case = write_case(
        "case.toml",
        {"file": "hull.stl", "y": 4},
        0.5,
        ROUGH,
        vary=vary,
        optimise={"evaluations": 40},
    )
    cli("optimise", case, "--out", "serial", "--no-plot")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        pids = list(client.run(os.getpid).values())
        process = start(
            "optimise",
            case,
            "--out",
            "cluster",
            "--no-plot",
            "--scheduler",
            cluster.scheduler_address,
        )
        wait_for(8, "cluster", process)
        psutil.Process(pids[0]).kill()
        assert len(designs("cluster")[0]) < 40
        assert process.wait(timeout=180) == 0
    assert_same_study("cluster", "serial")


def test_a_worker_needs_no_shared_disk(tmp_path):
    (tmp_path / "hull.stl").write_bytes(hulls.binary_stl(hulls.whole()))
    space = design_space(
        make_case(
            {"file": tmp_path / "hull.stl"},
            0.5,
            ROUGH,
            vary={"body": "hull", "key": "x", "from": 0, "to": 1},
        )
    )
    job = Job(space, hull_files(space))
    (tmp_path / "hull.stl").unlink()
    assert evaluate(job, (0.5,)).resistance_n > 0
