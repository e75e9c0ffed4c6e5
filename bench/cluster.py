#!/usr/bin/env python3
"""Measure what a Dask task costs beside its battles, on a cluster of this machine.

Needs `pip install . distributed`.
"""

import argparse
import math
import os
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import tercet
from corewar import warrior_files
from distributed import Client, LocalCluster
from timing import print_table


class Weighing(ThreadPoolExecutor):
    """Notes the bytes of each task."""

    def __init__(self) -> None:
        super().__init__(1)
        self.sizes: list[int] = []

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """Weigh a task, and run it."""
        self.sizes.append(len(pickle.dumps(arguments)))
        return super().submit(work, *arguments, **keywords)


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors")
    parser.add_argument("--warriors", type=int, default=250)
    parser.add_argument("--chunk-size", type=int, default=31, help="that of 100 default rounds")
    options = parser.parse_args()
    files = warrior_files(options.folder)[: options.warriors]
    warriors = [tercet.assemble(file.read_bytes()) for file in files]
    tasks = math.ceil(math.comb(len(warriors), 2) / options.chunk_size)
    # The battles are made as short as can be, which leaves the cost of the tasks.
    brief: dict[str, Any] = {"rounds": 1, "cycles": 1, "chunk_size": options.chunk_size}

    with Weighing() as pool:
        tercet.tournament(warriors, executor=pool, **brief)
    # The scheduler is in this process, so its time is counted with the client's.
    local: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=os.cpu_count(), **local) as cluster, Client(cluster) as client:
        start = time.process_time()
        tercet.tournament(warriors, executor=client, **brief)
        seconds = time.process_time() - start
    heading = ["tasks", "mean KB", "most KB", "CPU ms a task, client and scheduler"]
    figures = [sum(pool.sizes) / tasks / 1000, max(pool.sizes) / 1000, 1000 * seconds / tasks]
    print_table([heading, [str(tasks), *(f"{figure:.1f}" for figure in figures)]])


if __name__ == "__main__":
    main()
