"""Running the trials that the store lacks, on several cores."""

import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import closing

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from threadpoolctl import threadpool_limits

from paper.store import Store
from paper.trials import BenchmarkTrial, Results


def run_trials(trials: Sequence[BenchmarkTrial], store: Store, jobs: int) -> Results:
    """The best values of every trial. Each is saved as it ends, so an interruption loses little."""
    results = {trial: values for trial in trials if (values := store.load(trial)) is not None}
    missing = [trial for trial in trials if trial not in results]
    console = Console(stderr=True, highlight=False)
    console.print(f"{len(results)} of {len(trials)} trials are stored; {len(missing)} to run.")
    finished = _run_here(missing) if min(jobs, len(missing)) <= 1 else _run_in_workers(missing, jobs)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with closing(finished), Progress(*columns, console=console, refresh_per_second=1) as progress:
        bar = progress.add_task("Trials", total=len(trials), completed=len(results))
        for trial, values in finished:
            store.save(trial, values)
            results[trial] = values
            progress.advance(bar)
    return {trial: results[trial] for trial in trials}


def _run_here(trials: Sequence[BenchmarkTrial]) -> Iterator[tuple[BenchmarkTrial, list[float]]]:
    with threadpool_limits(1):
        for trial in trials:
            yield trial, trial.best_values()


def _run_in_workers(
    trials: Sequence[BenchmarkTrial], jobs: int
) -> Iterator[tuple[BenchmarkTrial, list[float]]]:
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            futures = {pool.submit(trial.best_values): trial for trial in trials}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BaseException:
            # Leaving the pool would wait for every trial.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threadpool_limits(1)
