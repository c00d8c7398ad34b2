"""Hands a sweep's points to Dask, cheap ones in batches, and stores each as it returns."""

import contextlib
import importlib.util
import logging
import signal
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from fesolve.errors import InputError, NotInstalled, SolverError
from fesolve.studies.store import Answer, Store, code_version, mishap

if TYPE_CHECKING:
    from distributed import Client, Future

log = logging.getLogger(__name__)

BATCH_SECONDS = 0.5
LARGEST_BATCH = 200
TIMED_POINTS = 50  # the latest, by which a batch's time is foreseen
# An adaptive cluster starts workers only for tasks that are waiting, so it is shown this many.
CLUSTER_BACKLOG = 100
REPORT_SECONDS = 5.0
CONNECT_SECONDS = 10

# Dask's profiler, its frequent checks and its web pages would only cost time.
QUIET_DASK = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def require_dask() -> None:
    """Refuse a sweep where its optional libraries are absent.

    Raises:
        NotInstalled: If they are.
    """
    missing = [name for name in ("distributed", "pyarrow") if not importlib.util.find_spec(name)]
    if missing:
        raise NotInstalled(
            f"A sweep needs the extra 'sweep'. Install it with: pip install {' '.join(missing)}"
        )


def run_points(
    orders: dict[str, bytes], store: Store, timeout: float, workers: int, scheduler: str | None
) -> None:
    """Solve points, and store each as it returns.

    Args:
        orders: The points' orders as JSON, by their keys.
        store: Where they go.
        timeout: For each point, in s.
        workers: How many local processes solve them, if there is no `scheduler`.
        scheduler: The address of a Dask cluster.

    Raises:
        InputError: If no scheduler answers at that address.
        SolverError: If the cluster fails on the way.
    """
    with _connected(workers, scheduler) as client:
        dispatcher = _Dispatcher(client, orders, store, timeout, is_local=scheduler is None)
        try:
            with _deferred_interrupt() as interrupted:
                dispatcher.run(interrupted)
        except KeyboardInterrupt:
            with contextlib.suppress(SolverError):
                dispatcher.store_finished()
            raise
        finally:
            dispatcher.release()


@contextlib.contextmanager
def _deferred_interrupt() -> Iterator[threading.Event]:
    """Let a first Ctrl-C only set an event. A second one interrupts at once.

    Python drops an interrupt that lands in a finaliser, and each of Dask's futures has one.
    """
    interrupted = threading.Event()
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextlib.contextmanager
def _connected(workers: int, scheduler: str | None) -> Iterator["Client"]:
    """A client of the cluster at the `scheduler`'s address, or else of a local one with `workers`."""
    import dask
    from distributed import Client

    with contextlib.ExitStack() as stack:
        stack.enter_context(dask.config.set(QUIET_DASK))
        cluster = scheduler or stack.enter_context(_local_cluster(workers))
        try:
            client = Client(cluster, timeout=CONNECT_SECONDS)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"no Dask scheduler answers at {scheduler!r}. Start one, and write it like "
                "tcp://HOST:8786.",
                "scheduler",
            ) from None
        yield stack.enter_context(client)


def _local_cluster(workers: int) -> Any:
    """Start a Dask cluster with so many threads inside this process.

    All its parts share the process, so no socket takes work. Only the solving leaves it.
    """
    from distributed import LocalCluster

    warnings.filterwarnings("ignore", "Couldn't detect a suitable IP")
    return LocalCluster(
        n_workers=1,
        threads_per_worker=workers,
        processes=False,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )


class _Dispatcher:
    """Keeps a cluster's threads busy with the points of one sweep."""

    def __init__(
        self,
        client: "Client",
        orders: dict[str, bytes],
        store: Store,
        timeout: float,
        is_local: bool,
    ) -> None:
        self._client = client
        self._orders = orders
        self._store = store
        self._timeout = timeout
        self._is_local = is_local
        self._name = uuid.uuid4().hex
        self._waiting = deque(orders)
        self._running: dict[Future, list[str]] = {}  # the keys of each batch
        self._seconds: deque[float] = deque(maxlen=TIMED_POINTS)
        self._finished = 0
        self._threads = 0
        self._started_at = time.time()
        self._reported_at = 0.0

    def run(self, interrupted: threading.Event) -> None:
        """Solve and store every point, unless `interrupted` is set first."""
        from distributed import wait

        while self._waiting or self._running:
            if self._client.status != "running":
                raise SolverError(
                    "The scheduler has gone. Finished points are kept; run the sweep again."
                )
            is_report_due = time.time() > self._reported_at + REPORT_SECONDS
            if is_report_due or not self._threads:
                self._threads = sum(self._client.nthreads().values())
            if is_report_due:
                self._report()
            self._submit()
            with contextlib.suppress(TimeoutError):
                wait(list(self._running), timeout=1, return_when="FIRST_COMPLETED")
            self.store_finished()
            if interrupted.is_set():
                raise KeyboardInterrupt

    def _report(self) -> None:
        """Log how many points are done, and how long the rest should take."""
        self._reported_at = time.time()
        progress = f"{self._finished} of {len(self._orders)} points"
        if self._finished:
            per_point = (self._reported_at - self._started_at) / self._finished
            left = round(per_point * (len(self._orders) - self._finished))
            progress += f", about {timedelta(seconds=left)} left"
        log.info("%s; workers: %d", progress, self._threads)

    def _batch_size(self) -> int:
        """As many points as take BATCH_SECONDS, but fewer near the end, so that all end together."""
        if not self._seconds:
            return 1
        total_seconds = sum(self._seconds) + 1e-6  # which is then never 0
        in_time = int(BATCH_SECONDS * len(self._seconds) / total_seconds)
        fair_share = len(self._waiting) // (2 * self._threads + 1)
        return max(1, min(in_time, fair_share, LARGEST_BATCH))

    def _most_running(self, batch_size: int) -> int:
        """Return how many batches may be handed out at once.

        Cheap batches queue, so that no thread waits. A costly point goes to whoever is free.
        """
        if not self._is_local:
            return max(2 * self._threads, CLUSTER_BACKLOG)
        return 2 * self._threads if batch_size > 1 else self._threads

    def _submit(self) -> None:
        """Hand out batches of the waiting points, until the cluster has enough."""
        from fesolve.studies import worker  # which needs Dask's psutil

        while self._waiting:
            size = self._batch_size()
            if len(self._running) >= max(self._most_running(size), 1):
                return
            keys = [self._waiting.popleft() for _ in range(size)]
            orders = [self._orders[key] for key in keys]
            batch = worker.Batch(self._name, code_version(), orders, self._timeout)
            self._running[self._client.submit(worker.solve_batch, batch, pure=False)] = keys

    def store_finished(self) -> None:
        """Store the points of every batch that has returned."""
        for future in [future for future in self._running if future.done()]:
            keys = self._running[future]
            for key, answer in zip(keys, _answers(future, len(keys))):
                self._store.put(key, answer)
                self._seconds.append(answer.seconds)
            self._finished += len(keys)
            del self._running[future]

    def release(self) -> None:
        """End the solving processes, here and on the cluster."""
        from fesolve.studies import worker

        worker.release(self._name)
        if not self._is_local and self._client.status == "running":
            with contextlib.suppress(Exception):  # the cluster may be what failed
                self._client.cancel(list(self._running))
                self._client.run(worker.release, self._name)


def _answers(future: "Future", count: int) -> list[Answer]:
    """The answers of a batch of `count` points that has returned."""
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return [mishap("Its workers died, one after another.")] * count
    except Exception as error:
        raise SolverError(
            f"The cluster failed ({error!r}). Check that it runs, and has this fesolve. "
            "Finished points are kept."
        ) from None
