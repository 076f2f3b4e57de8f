"""Where tasks run: in local processes, or on a Dask cluster. Each is a `Pool`."""

from memocat.checking.workers.cluster import cluster
from memocat.checking.workers.local import cores, forks, local, refuse_a_second_start
from memocat.checking.workers.pool import Pool, WorkerLost

__all__ = ["Pool", "WorkerLost", "cluster", "cores", "forks", "local", "refuse_a_second_start"]
