import concurrent.futures
import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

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


def test_a_dask_client_serves_as_it_is(client, warriors):
    found, measured = tercet.melee(warriors, warriors[:2], rounds=4, measure=True, executor=client)
    expected, local = tercet.melee(warriors, warriors[:2], rounds=4, measure=True)
    assert np.array_equal(found, expected) and np.array_equal(measured, local)


def stop(done, total):
    raise InterruptedError


def test_stopping_a_dask_call_spares_its_twin_and_a_retry(client, warriors):
    expected = tercet.score(warriors, warriors, rounds=20)
    options = {"rounds": 20, "chunk_size": 1, "executor": client.get_executor()}
    with ThreadPoolExecutor(1) as background:
        twin = background.submit(tercet.score, warriors, warriors, **options)
        with pytest.raises(InterruptedError):
            tercet.score(warriors, warriors, progress=stop, **options)
        assert np.array_equal(tercet.score(warriors, warriors, **options), expected)
        assert np.array_equal(twin.result(timeout=120), expected)


class Watching(ThreadPoolExecutor):
    """Notes the most tasks that were ever unfinished, and the bytes of each task."""

    def __init__(self, workers):
        super().__init__(workers)
        self.futures, self.sizes, self.most = [], [], 0

    def submit(self, function, *arguments):
        self.sizes.append(len(pickle.dumps(arguments)))
        self.futures.append(super().submit(function, *arguments))
        self.most = max(self.most, sum(not future.done() for future in self.futures))
        return self.futures[-1]


def test_tasks_are_small_and_few_are_in_flight():
    random = np.random.default_rng(1)
    field = [
        tercet.Warrior([tercet.Instruction("DAT", a=a, b=b) for a, b in numbers])
        for numbers in random.integers(0, 8000, (100, 100, 2))
    ]
    with Watching(2) as pool:
        found = tercet.tournament(field, rounds=1, executor=pool, chunk_size=25)
    assert np.array_equal(found, tercet.tournament(field, rounds=1))
    assert len(pool.sizes) == 198 and pool.most < 50
    assert max(pool.sizes) < 30_000


def test_the_window_grows_to_fill_a_large_pool():
    class Roomy(ThreadPoolExecutor):
        """It has a free worker for every task."""

        running, most, lock = 0, 0, threading.Lock()

        def submit(self, function, *arguments):
            return super().submit(self.slowly, function, *arguments)

        def slowly(self, function, *arguments):
            with self.lock:
                self.running += 1
                self.most = max(self.most, self.running)
            result, seconds = function(*arguments)
            time.sleep(0.2)
            with self.lock:
                self.running -= 1
            # It claims a long run, so that no wait on a busy machine counts against it.
            return result, seconds + 100

    with Roomy(200) as pool:
        tercet.score(["dat 0"] * 15, ["dat 0"] * 15, rounds=1, executor=pool, chunk_size=1)
    assert pool.most > 32


class Backlogged(Executor):
    """A cluster whose tasks take half a second each, by their own account.

    It finishes its first task at once, and the others only when `enough` are waiting.
    """

    def __init__(self, enough: int) -> None:
        self.enough = enough
        self.submitted = 0
        self.waiting: list[tuple[Future[object], object]] = []

    def submit(self, function, /, *arguments):
        future: Future[object] = Future()
        result, _ = function(*arguments)
        self.waiting.append((future, (result, 0.5)))
        self.submitted += 1
        if self.submitted == 1 or self.submitted > self.enough:
            while self.waiting:
                finished, value = self.waiting.pop()
                finished.set_result(value)
        return future


def test_a_cluster_is_sent_enough_work_to_grow() -> None:
    # Dask asks for a worker for every 5 s of work, so 24 workers take 240 tasks of 0.5 s.
    cluster = Backlogged(enough=240)
    results: dict[int, int] = {}
    jobs = ((abs, -number) for number in range(300))
    tercet._cluster.run_all(cluster, jobs, results.__setitem__, deadline=time.monotonic() + 30)
    assert results == {number: number for number in range(300)}


def test_a_pool_of_subinterpreters_is_refused(monkeypatch: pytest.MonkeyPatch) -> None:
    if not hasattr(concurrent.futures, "InterpreterPoolExecutor"):
        stand_in = type("InterpreterPoolExecutor", (ThreadPoolExecutor,), {})
        monkeypatch.setattr(concurrent.futures, "InterpreterPoolExecutor", stand_in, raising=False)
    pool = concurrent.futures.InterpreterPoolExecutor(1)
    with pool, pytest.raises(TypeError, match="use a ProcessPoolExecutor"):
        tercet.score(["dat 0"], ["dat 0"], executor=pool)
    with pytest.raises(TypeError, match="use a ProcessPoolExecutor"):
        tercet.evolve(["dat 0"], rounds=1, executor=pool)
