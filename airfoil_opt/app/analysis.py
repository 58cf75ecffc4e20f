"""Polars and pressures of airfoils as they are: NeuralFoil's at once, and XFoil's in the background."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from airfoil_opt import Airfoil, AirfoilOptError, Case, Polar, compare
from airfoil_opt.aero.flows import at_lift
from airfoil_opt.aero.parallel import usable_cores
from airfoil_opt.aero.polars import Sweep, begin_polar, zero_lift_angle
from airfoil_opt.aero.selection import check_mach, choose_solver
from airfoil_opt.aero.solver import Outcome, SolverName
from airfoil_opt.app.job import Job
from airfoil_opt.case.defaults import stream_of
from airfoil_opt.problem.result import PointResult
from airfoil_opt.run.layers import point_layer
from xfoil_bridge import BoundaryLayer, Flow

_REST_SECONDS = 0.3  # before XFoil starts, so that it is not started for a value on the way to another
_MOST_ANSWERS = 300


@dataclass(frozen=True)
class Duty:
    """One flow of a case, with the fixed lifts and angles of attack that its points have there."""

    flow: Flow
    lifts: tuple[float, ...]
    alphas: tuple[float, ...]
    signs: frozenset[int]  # of the case's lifts: 1, -1 or both

    @property
    def sign(self) -> int:
        """Of the lift that matters most: -1 only if the case has no positive lift."""
        return max(self.signs)


def duties_of(case: Case) -> list[Duty]:
    """One for each different flow, in the order of the points. Re·√Cl is taken at a point's middle lift."""
    settings, signs = case.settings, set()
    targets: dict[Flow, tuple[list[float], list[float]]] = {}
    for point in settings.points:
        (flow, follows_lift), lifts = stream_of(point, settings.flow), point.lifts
        if follows_lift:
            flow = at_lift(flow, (lifts[0] + lifts[-1]) / 2 if lifts else 1)
        known_lifts, known_alphas = targets.setdefault(flow, ([], []))
        known_lifts += lifts[:1] + lifts[-1:]
        signs |= {1 if cl > 0 else -1 for cl in lifts if cl}
        if isinstance(point.alpha, float):
            known_alphas.append(point.alpha)
            signs.add(1 if point.alpha >= 0 else -1)
        elif point.stall_sign:
            signs.add(point.stall_sign)
    return [
        Duty(flow, tuple(sorted(set(lifts))), tuple(sorted(set(alphas))), frozenset(signs or {1}))
        for flow, (lifts, alphas) in targets.items()
    ]


@dataclass(frozen=True)
class Question:
    """Something to solve on one airfoil in one flow. Questions about equal outlines are equal."""

    airfoil: Airfoil = field(compare=False)
    flow: Flow
    outline: bytes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "outline", self.airfoil.points.tobytes())

    def solve(self, solver: SolverName) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class PolarQuestion(Question):
    """The polar through the stall, for each of the `signs` of lift, with a clean or a rough leading edge."""

    signs: frozenset[int]
    rough: bool = False

    def solve(self, solver: SolverName) -> Polar | None:
        check_mach(solver, self.flow.mach)
        sweep = Sweep.around([(zero_lift_angle(self.airfoil), 0)], sorted(self.signs, reverse=True))
        chosen, _ = choose_solver(solver)
        with ThreadPoolExecutor(usable_cores()) as pool:
            found = begin_polar(pool, chosen, self.airfoil, self.flow, sweep, None, self.rough).result()
        return (
            found if found.has_solution else None
        )  # with no angle solved by XFoil, NeuralFoil's polar stays


@dataclass(frozen=True)
class PressureQuestion(Question):
    """The solution at the lift `cl`, with its pressure and its boundary layer."""

    cl: float

    def solve(self, solver: SolverName) -> Outcome:
        found = compare([self.airfoil], lifts=self.cl, alphas=[0], solver=solver, jobs=1, **vars(self.flow))
        return next(iter(found.entries.values()))[0].at_lifts[0]


@dataclass(frozen=True)
class LayerQuestion(Question):
    """The boundary layer at one of the points of a result of `case`."""

    point: PointResult
    case: Case = field(compare=False)

    def solve(self, solver: SolverName) -> BoundaryLayer | None:
        return point_layer(choose_solver(solver)[0], self.case, self.airfoil, self.point)


class Analyses:
    """One tab's answers. XFoil works on one question at a time, and only on those of the latest drawing."""

    def __init__(self) -> None:
        self.solved = 0  # how many questions XFoil has been through; the page draws again when this grows
        self._answers: dict[tuple[Question, SolverName], Any] = {}
        self._wanted: list[Question] = []
        self._job: Job | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether the latest drawing asked for an answer that XFoil has yet to give."""
        return self._next() is not None

    def begin_drawing(self) -> None:
        """Forget what earlier drawings asked of XFoil, and the oldest answers."""
        self._wanted = []
        for key in list(self._answers)[:-_MOST_ANSWERS]:
            del self._answers[key]

    def answer(self, question: Question, solver: SolverName) -> Any:
        """None while XFoil has yet to solve it, or if the solver cannot."""
        if (question, solver) not in self._answers:
            if solver == "neuralfoil":
                self._answers[question, solver] = solved_or_none(question, solver)
            else:
                self._wanted.append(question)
        return self._answers.get((question, solver))

    def learn(self, question: Question, solver: SolverName, answer: Any) -> None:
        """Take an answer that is known already, such as a polar of a result."""
        self._answers[question, solver] = answer

    def best(self, questions: Sequence[Question], solver: str) -> tuple[SolverName, list[Any]]:
        """Answers for one chart, and their solver: NeuralFoil, until the case's `solver` has given all."""
        if solver != "neuralfoil":
            answers = [self.answer(question, "xfoil") for question in questions]
            if all(answer is not None for answer in answers):
                return "xfoil", answers
        return "neuralfoil", [self.answer(question, "neuralfoil") for question in questions]

    def tend(self) -> None:
        """Give XFoil its next question, if it is free. The page calls this, so a closed one starts none."""
        if (self._job and self._job.is_running) or (question := self._next()) is None:
            return
        is_first = self._wanted[0] == question

        def work(_: Job) -> None:
            if is_first:
                time.sleep(_REST_SECONDS)
            if question in self._wanted:
                answer = None
                try:
                    if choose_solver("auto")[0].name == "xfoil":
                        answer = solved_or_none(question, "xfoil")
                finally:
                    self._answers[question, "xfoil"] = answer
                    self.solved += 1

        self._job = Job("Analysing", work)

    def _next(self) -> Question | None:
        return next((question for question in self._wanted if (question, "xfoil") not in self._answers), None)


def solved_or_none(question: Question, solver: SolverName) -> Any:
    """None where the solver refuses the flow, as NeuralFoil does a high Mach number."""
    try:
        return question.solve(solver)
    except AirfoilOptError:
        return None
