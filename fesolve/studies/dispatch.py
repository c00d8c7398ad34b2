"""Hands a sweep's points to Dask, cheap ones in batches, and stores each as it returns."""

import contextlib
import importlib.util
import logging
import time
import uuid
import warnings
from collections import deque
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from fesolve.errors import InputError, OutOfReach, SolverError
from fesolve.studies.store import Store, code_version

log = logging.getLogger(__name__)

BATCH_SECONDS, LARGEST_BATCH, REPORT_SECONDS = 0.5, 200, 5.0


def require_dask() -> None:
    if missing := [
        name for name in ("distributed", "pyarrow") if not importlib.util.find_spec(name)
    ]:
        raise OutOfReach(
            f"A sweep needs the extra 'sweep'. Install it with: pip install {' '.join(missing)}"
        )


@contextlib.contextmanager
def _connected(workers: int, scheduler: str | None) -> Iterator[Any]:
    import dask
    from distributed import Client, LocalCluster

    quiet = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}
    quiet |= {f"distributed.{part}.http.routes": [] for part in ("scheduler", "worker")}
    with contextlib.ExitStack() as stack:
        stack.enter_context(dask.config.set(quiet))
        target: Any = scheduler
        if scheduler is None:
            # Dask's parts share this process, so no socket takes work. Only the solving leaves it.
            warnings.filterwarnings("ignore", "Couldn't detect a suitable IP")
            target = LocalCluster(
                n_workers=1,
                threads_per_worker=workers,
                processes=False,
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(target)
        try:
            client = Client(target, timeout=10)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"no Dask scheduler answers at {scheduler!r}. Start one, and write it like tcp://HOST:8786.",
                "scheduler",
            ) from None
        yield stack.enter_context(client)


def run_points(
    orders: dict[str, bytes], store: Store, timeout: float, workers: int, scheduler: str | None
) -> None:
    """`orders` are by their keys."""
    from distributed import KilledWorker, wait

    from fesolve.studies import worker
    from fesolve.studies.solver import failure

    sweep, waiting, running = uuid.uuid4().hex, deque(orders), dict[Any, list[str]]()
    seconds, finished, threads, start, told = deque[float](maxlen=50), 0, 0, time.time(), 0.0
    with _connected(workers, scheduler) as client:
        try:
            while waiting or running:
                if client.status != "running":
                    raise SolverError(
                        "The scheduler has gone. Finished points are kept; run the sweep again."
                    )
                if time.time() > told + REPORT_SECONDS or not threads:
                    threads = sum(client.nthreads().values())
                if time.time() > told + REPORT_SECONDS:
                    told = time.time()
                    left = (told - start) * (len(orders) - finished) / max(finished, 1)
                    note = f", about {timedelta(seconds=round(left))} left" * bool(finished)
                    log.info("%d of %d points%s; workers: %d", finished, len(orders), note, threads)
                size = int(BATCH_SECONDS * len(seconds) / (sum(seconds) + 1e-6)) if seconds else 1
                size = max(1, min(size, LARGEST_BATCH, len(waiting) // (2 * threads + 1)))
                # Cheap batches queue, so that no worker waits; costly points go to whoever is free.
                while waiting and len(running) < threads * (1 + (size > 1)):
                    keys = [waiting.popleft() for _ in range(min(size, len(waiting)))]
                    task = (
                        worker.solve_batch,
                        sweep,
                        code_version(),
                        tuple(orders[k] for k in keys),
                        timeout,
                    )
                    running[client.submit(*task, pure=False)] = keys
                with contextlib.suppress(TimeoutError):
                    wait(list(running), 1, "FIRST_COMPLETED") if running else time.sleep(0.5)
                for future in [future for future in running if future.done()]:
                    keys = running.pop(future)
                    try:
                        outcomes = future.result()
                    except KilledWorker:
                        outcomes = [
                            (failure("Its workers died, one after another."), {}, 1.0)
                        ] * len(keys)
                    except Exception as error:
                        raise SolverError(
                            f"The cluster failed ({error!r}). Check that it runs, and has this "
                            "fesolve. Finished points are kept."
                        ) from None
                    for key, (text, fields, took) in zip(keys, outcomes):
                        store.put(key, text, fields)
                        seconds.append(took)
                    finished += len(keys)
        finally:
            worker.release(sweep)
            with contextlib.suppress(Exception):  # the cluster may be what failed
                if scheduler and client.status == "running":
                    client.cancel(list(running))
                    client.run(worker.release, sweep)
