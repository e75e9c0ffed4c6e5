import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import tercet
from distributed import Client, LocalCluster


def test_processes_give_the_local_results(warriors):
    expected = tercet.score(warriors, warriors, rounds=10, measure=True)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = tercet.score(
            warriors, warriors, rounds=10, measure=True, executor=pool, chunk_size=3
        )
    assert all(map(np.array_equal, found, expected))


def test_short_battles_go_out_in_large_chunks():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    field = [f"jmp 0, <{step}" for step in range(40)]
    with Counting(2) as pool:
        found = tercet.tournament(field, preset="nano", executor=pool)
    assert np.array_equal(found, tercet.tournament(field, preset="nano"))
    assert 1 < pool.tasks <= 5


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def test_a_dask_cluster_gives_the_local_results(client, warriors):
    found = tercet.tournament(warriors * 2, rounds=20, executor=client.get_executor())
    assert np.array_equal(found, tercet.tournament(warriors * 2, rounds=20))


def test_a_dask_cluster_survives_losing_a_worker(client, warriors):
    workers, killed_at = list(client.run(os.getpid).values()), []

    def kill_one(done, total):
        if not killed_at:
            os.kill(workers[0], signal.SIGKILL)
            killed_at.append(done / total)

    executor = client.get_executor()
    found = tercet.tournament(warriors * 3, rounds=100, executor=executor, progress=kill_one)
    assert np.array_equal(found, tercet.tournament(warriors * 3, rounds=100))
    assert killed_at[0] < 0.5 and workers[0] not in client.run(os.getpid).values()
