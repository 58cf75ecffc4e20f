"""Finding the existing airfoil that suits a case best."""

from collections.abc import Iterable

from airfoil_opt.api.progress import Watcher, by_share
from airfoil_opt.case.arguments import checked_jobs
from airfoil_opt.case.case import Case
from airfoil_opt.storage.record import Named
from airfoil_opt.study.ranking.ranking import Ranking
from airfoil_opt.study.ranking.solving import TOP, checked_request


def rank(
    case: Case,
    airfoils: Named | Iterable[Named] | None = None,
    *,
    top: int = TOP,
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> Ranking:
    """Score the library, or only these airfoils and folders, by a case, and confirm the first `top`.

    Args:
        case: Its points, goals, limits and `keep` decide the order.
        airfoils: Airfoils, names, files and folders, which are taken as they are drawn. Without any, the
            library is ranked: upside down, if the case has negative lift.
        top: How many leaders the case's solver confirms. The rest have NeuralFoil's figures.
        jobs: How many XFoils run at once; by default, one for each core.
        progress: Called as the work goes on.

    Returns:
        The airfoils in order, best first.
    """
    cores, told = checked_jobs(jobs), by_share(progress)
    return Ranking.solved(checked_request(case, airfoils, top, told), cores, told)
