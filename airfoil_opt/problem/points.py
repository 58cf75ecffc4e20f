"""Where a design is solved: the case's points, and the conditions that its ranges, limits and `keep` add."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Literal

import numpy as np

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.landmarks import Landmark, Stall, StallOnset, UsableLift
from airfoil_opt.aero.polars import NO_LIFT
from airfoil_opt.aero.solver import Anchor, Condition
from airfoil_opt.case.case import Case
from airfoil_opt.case.defaults import stream_of
from airfoil_opt.case.orientation import expected_lifts
from airfoil_opt.case.schema import Point, Settings
from airfoil_opt.case.text.bounds import Relative
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.geometry.flap import Flap
from airfoil_opt.problem.kept_lifts import BELOW_STALL, POLAR_GAP, filled, kept_lifts
from airfoil_opt.quantities.goals import GOALS, NO_GOAL, Goal
from airfoil_opt.quantities.keeps import OFF_DESIGN_FLOWS, OPPOSITE_STALL, POLAR, STALL, OffDesignFlow
from airfoil_opt.quantities.quantity import defined
from xfoil_bridge import Alpha, Flow, Lift
from xfoil_bridge.values import LIFT_PER_DEGREE

WIDEST_GAP = 0.045  # in Cl between the lifts at which a range is checked, so that no bump in the drag fits
MOST_KEPT_STALLS = 3  # flows on each side in which `keep` holds the stall: those with the greatest lifts
BELOW_LOWEST = 0.2  # Cl by which the polar is kept beyond the lowest lift
_USUAL_REACH = 4.0  # degrees: `StallOnset.reach` for a stall margin whose bound is not a number

# A design point is one of the case's, or of one of its ranges. The others are:
# - between: a lift between two design points of a range, where the range's limits hold too;
# - peak: the onset of the stall beyond a point that has a limit on its stall margin;
# - kept: a stall, a lift outside the case's, or a lift in an off-design flow, that `keep` holds;
# - guard: `lift_margin` beyond a flow's outermost lifts, to keep a search off the edge of the drag bucket.
Role = Literal["design", "between", "peak", "kept", "guard"]
# A part of the polar outside the case's lifts: the design point beside it, that point's Cl, and the last Cl.
Span = tuple[int, float, float]


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    """One condition, and why it is solved."""

    role: Role
    source: int  # index of the case's point that it comes from
    condition: Condition
    lift: float  # its fixed Cl, or else an estimate
    neighbours: dict[int, float]  # the design points that it is interpolated from, with their shares
    goal: Goal = GOALS[NO_GOAL]
    weight: float = 0.0  # a range's points share its weight
    keep: str | None = None  # the off-design flow that it lies in

    @property
    def sign(self) -> int:
        """−1 at negative lift, and else 1."""
        return -1 if self.lift < -NO_LIFT else 1


class OperatingPoints:
    """Every operating point of a case: the design points first, and the guard points last.

    Attributes:
        design: The design points.
        conditions: Of every point.
        limited: How many points are not guards. These are the limited conditions: limits apply there, and
            the solver confirms them.
        shares: The (conditions, design points) matrix of each point's `neighbours`.
        kept: For each item of `keep`, its series of points by index. A series of lifts is in rising order.
        free_flaps: The design points whose flap angle the search chooses.
    """

    def __init__(self, case: Case, shown_sign: int = 1, kept_polar: Sequence[Span] = ()) -> None:
        """
        Args:
            shown_sign: −1 if `case` is the mirror image of the user's, whose lifts the labels give.
            kept_polar: The `polar_spans` that `keep` holds. They are known once the start has been swept.
        """
        settings = self._settings = case.settings
        self.shown_sign = shown_sign
        self.design = _design_points(case)
        has_travel = settings.flap is not None and settings.flap.min < settings.flap.max
        self.free_flaps = [
            index
            for index, point in enumerate(self.design)
            if has_travel and settings.points[point.source].flap is None
        ]
        self.all = list(self.design)
        self._add_lifts_between()
        self._add_peaks()
        self.kept: dict[str, list[list[int]]] = defaultdict(list)
        if settings.keep.stall is not None:
            self._add_kept_stalls()
        if settings.keep.opposite_stall is not None:
            self._add_kept_opposite_stall()
        for span in kept_polar:
            self._add_kept_polar(*span)
        for name, flow in OFF_DESIGN_FLOWS.items():
            if getattr(settings.keep, name) is not None:
                self._add_kept_flow(flow, case)
        self.limited = len(self.all)
        self._add_guards(settings.optimizer.lift_margin or 0)
        self.conditions = [point.condition for point in self.all]
        self.shares = shares_of(self.all, len(self.design))
        self._set_flaps = np.array([p.condition.flap.angle if p.condition.flap else 0.0 for p in self.design])

    def indices(self, *roles: Role) -> list[int]:
        """The indices of the points with any of these roles."""
        return [index for index, point in enumerate(self.all) if point.role in roles]

    def with_anchors(self, indices: Iterable[int]) -> set[int]:
        """These indices, and those of the points from which any of them takes its angle."""
        found = set(indices)
        anchors = {anchor.index for index in found if (anchor := self.conditions[index].anchor)} - found
        return self.with_anchors(found | anchors) if anchors else found

    def shown_order(self, role: Role) -> list[int]:
        """The indices of the points with a role, in the order of the user's case and of rising lift."""
        return sorted(
            self.indices(role),
            key=lambda i: (self.all[i].keep or "", self.all[i].source, self.shown_sign * self.all[i].lift),
        )

    @cached_property
    def polar_points(self) -> list[int]:
        """The design points whose polar is kept and checked: of those with a goal, in the cleanest flow."""
        ranks = {}
        for index, point in enumerate(self.design):
            flow, is_stall = point.condition.flow, isinstance(point.condition.target, Stall)
            ranks[index] = point.weight > 0, not is_stall, flow.trip_upper + flow.trip_lower, flow.n_crit
        return [index for index, rank in ranks.items() if rank == max(ranks.values())]

    @cached_property
    def outermost(self) -> dict[int, int]:
        """By the sign of each side that has points: the one of `polar_points` nearest to its stall."""
        ends = {sign: max(self.polar_points, key=lambda i: sign * self.design[i].lift) for sign in (1, -1)}
        return {sign: index for sign, index in ends.items() if self.design[index].sign == sign}

    @cached_property
    def lowest(self) -> int:
        """The one of `polar_points` with the least lift."""
        return min(self.polar_points, key=lambda index: self.design[index].lift)

    @cached_property
    def moment_points(self) -> list[int]:
        """The design points whose Cm is kept and checked. A stall counts only if there is no other point."""
        stalls = [isinstance(point.condition.target, Stall) for point in self.design]
        return [index for index, is_stall in enumerate(stalls) if all(stalls) or not is_stall]

    def polar_spans(self, reach: Callable[[int, int], float], solved: Mapping[int, float]) -> Iterator[Span]:
        """The parts of the polar outside the case's lifts. Each lift belongs to the point nearest to it.

        Args:
            reach: Gives the Cl up to which the polar counts, from a design point and the sign of a side.
            solved: The Cl of the design points, where it is known. At a fixed angle it replaces the estimate.
        """
        lifts = {}
        for index in self.polar_points:
            point = self.design[index]
            if isinstance(point.condition.target, Stall):
                lifts[index] = BELOW_STALL * reach(index, point.sign)
            else:
                lifts[index] = (
                    point.lift if isinstance(point.condition.target, Lift) else solved.get(index, point.lift)
                )
        for (index, lift), sign in product(lifts.items(), (-1, 1)):
            beyond = [other for other in lifts if sign * (lifts[other] - lift) > 1e-6]
            if any(self.design[other].source == self.design[index].source for other in beyond):
                continue  # inside its range
            if beyond:
                end = lift + sign * min(abs(lifts[other] - lift) for other in beyond) / 2
            else:
                end = reach(index, sign) if sign in self.outermost else lift + sign * BELOW_LOWEST
            if sign * (end - lift) > NO_LIFT:
                yield index, lift, round(end, 3)

    def design_flaps(self, free: Array) -> Array:
        """The (..., design points) flap angles in degrees, from the (..., free flaps) chosen ones."""
        angles = np.broadcast_to(self._set_flaps, (*free.shape[:-1], len(self.design))).copy()
        angles[..., self.free_flaps] = free
        return angles

    def flap_angles(self, free: Array) -> Array:
        """The (..., conditions) flap angles in degrees, from the (..., free flaps) chosen ones."""
        return self.design_flaps(free) @ self.shares.T

    def flapped(self, free: Array) -> list[Condition]:
        """The conditions with these (free flaps,) degrees, rounded as they are reported."""
        return [
            dataclasses.replace(
                condition, flap=dataclasses.replace(condition.flap, angle=round(angle, 2) + 0.0)
            )
            if condition.flap
            else condition
            for condition, angle in zip(self.conditions, self.flap_angles(free).tolist(), strict=True)
        ]

    def label(self, index: int) -> str:
        """A point's label: its name or its place in the case, with its lift if it is one of a range."""
        point = self.all[index]
        asked, target = self._settings.points[point.source], point.condition.target
        text = self._settings.label(point.source)
        if point.role == "kept" and isinstance(target, Landmark):
            side = "negative " if self.shown_sign * target.sign < 0 else ""
            text = f"the {side}{'stall' if isinstance(target, Stall) else 'usable lift'} of {text}"
            if self.design[next(iter(point.neighbours))].condition.follows_lift:
                text += f", at {reynolds_text(point.condition.flow)}"
        elif isinstance(target, Lift) and [target.value] != asked.lifts:
            lift = f"Cl {self.shown_sign * target.value:z.3f}".removesuffix("0")
            is_inside = asked.lifts and asked.lifts[0] <= target.value <= asked.lifts[-1]
            text = f"{text}, {lift}" if is_inside else lift
        return f"{text}, {point.keep}" if point.keep else text

    def _add(self, role: Role, near: OperatingPoint, condition: Condition, keep: str | None = None) -> int:
        """Add a point and give its index. A kept point reuses an equal one that is there already."""
        for index, other in enumerate(self.all):
            has_same_flap = not self.free_flaps or other.neighbours == near.neighbours
            if role == "kept" and other.condition == condition and has_same_flap:
                return index
        lift = condition.target.value if isinstance(condition.target, Lift) else near.lift
        self.all.append(OperatingPoint(role, near.source, condition, lift, near.neighbours, keep=keep))
        return len(self.all) - 1

    def _add_lifts_between(self) -> None:
        for low, high in pairwise(self.design):
            if low.source == high.source:
                count = math.ceil((high.lift - low.lift) / WIDEST_GAP - 1e-6) + 1
                for lift in np.linspace(low.lift, high.lift, count)[1:-1].round(6).tolist():
                    near = _interpolated([low, high], lift + 0.0)
                    self._add("between", near, near.condition)

    def _add_peaks(self) -> None:
        for index, point in enumerate(list(self.all)):
            asked = self._settings.points[point.source]
            bounds = [point.limits.stall_margin for point in self._settings.points]
            is_named = any(
                asked.name and Relative.of(bound).name.casefold() == asked.name.casefold()
                for margin in filter(None, bounds)
                for bound in (margin.min, margin.max)
                if isinstance(bound, str)
            )
            # Over a range the margin is least at an end, so the lifts between need no peak of their own.
            if point.role == "design" and (asked.limits.stall_margin or is_named):
                own = asked.limits.stall_margin
                reach = own.low if own and math.isfinite(own.low) else _USUAL_REACH
                peak = StallOnset(0.0, point.sign, reach)
                self._add(
                    "peak", point, dataclasses.replace(point.condition, target=peak, anchor=Anchor(index))
                )

    def _add_kept_stalls(self) -> None:
        for sign in (1, -1):
            side = [point for point in self.design if sign * point.lift > NO_LIFT]
            if not side and sign > 0 and all(point.sign > 0 for point in self.design):
                side = self.design  # every point is at zero lift
            outermost: dict[tuple[Flow, bool], OperatingPoint] = {}
            for point in sorted(side, key=lambda point: -abs(point.lift)):
                outermost.setdefault((point.condition.flow, point.condition.follows_lift), point)
            for point in list(outermost.values())[:MOST_KEPT_STALLS]:
                for kind in (Stall, UsableLift):
                    stall = point.condition.landmark(kind(sign=sign))
                    self.kept[STALL].append([self._add("kept", point, stall)])

    def _add_kept_opposite_stall(self) -> None:
        point = self.design[self.lowest]
        stall = point.condition.landmark(UsableLift(sign=-1))
        self.kept[OPPOSITE_STALL].append([self._add("kept", dataclasses.replace(point, lift=-1.0), stall)])

    def _add_kept_polar(self, index: int, first: float, last: float) -> None:
        """The lifts of one span, at the Reynolds number of its design point, so that they form one sweep."""
        own, series = self.design[index], []
        points = sorted((self.design[point] for point in self.polar_points), key=lambda point: point.lift)
        for lift in filled(sorted([first, last]), POLAR_GAP):
            if abs(lift - first) > 1e-5:
                near = dataclasses.replace(own, neighbours=_interpolated(points, lift).neighbours)
                condition = Condition(own.condition.nominal_flow, Lift(lift), flap=own.condition.flap)
                series.append(self._add("kept", near, condition))
        self.kept[POLAR].append(series)

    def _add_kept_flow(self, flow: OffDesignFlow, case: Case) -> None:
        def add(point: OperatingPoint, condition: Condition) -> int:
            off_design = dataclasses.replace(condition, flow=flow.of(condition.flow, point.sign))
            return self._add("kept", point, off_design, flow.name)

        at_lifts = defaultdict(list)
        for point in self.design:
            asked = point.condition
            if isinstance(asked.target, Lift):
                at_lifts[asked.flow, asked.follows_lift].append(point)
            elif not isinstance(asked.target, Stall):
                self.kept[flow.name].append([add(point, asked)])
        for points in at_lifts.values():
            points.sort(key=lambda point: point.lift)

            def condition_at(lift: float, points: list[OperatingPoint] = points) -> Condition:
                near = _interpolated(points, lift)
                return dataclasses.replace(near.condition, flow=flow.of(near.condition.flow, near.sign))

            start = None if self.free_flaps else case.start.profiles
            lifts, stalls = kept_lifts([point.lift for point in points], flow.widest_gap, condition_at, start)
            series = [_interpolated(points, lift) for lift in lifts]
            self.kept[flow.name].append([add(point, point.condition) for point in series])
            for sign in stalls:
                point = points[-1 if sign > 0 else 0]
                self.kept[flow.name].append([add(point, point.condition.landmark(Stall(sign=sign)))])

    def _add_guards(self, margin: float) -> None:
        groups = defaultdict(list)
        for point in self.design:
            if margin and point.weight and not point.goal.is_lift:
                condition = point.condition
                groups[
                    condition.flow, condition.follows_lift, type(condition.target), condition.anchor
                ].append(point)
        for members in groups.values():
            members.sort(key=lambda point: point.condition.target.value)
            for parent, side in ((members[0], -1), (members[-1], 1)):
                condition = parent.condition
                beside = dataclasses.replace(
                    condition, target=condition.target.offset(side * margin / LIFT_PER_DEGREE)
                )
                if isinstance(condition.target, Lift):
                    beside = dataclasses.replace(beside, flow=condition.nominal_flow, follows_lift=False)
                self._add("guard", parent, beside)


def shares_of(points: list[OperatingPoint], count: int) -> Array:
    """(points, `count` design points): the share of each design point in each of these."""
    shares = np.zeros((len(points), count))
    for row, point in zip(shares, points, strict=True):
        row[list(point.neighbours)] = list(point.neighbours.values())
    return shares


def _design_points(case: Case) -> list[OperatingPoint]:
    settings = case.settings
    found: list[OperatingPoint] = []
    counts = [len(point.lifts) or 1 for point in settings.points]
    for source, (point, expected) in enumerate(zip(settings.points, expected_lifts(case), strict=True)):
        anchor, targets = None, list[Alpha | Lift](map(Lift, point.lifts))
        if point.stall_sign:
            targets = [Stall(sign=point.stall_sign)]
        elif isinstance(point.alpha, str):
            name, step, share = Relative.of(point.alpha)
            anchor, targets = Anchor(sum(counts[: settings.index_of(name)]), share), [Alpha(step)]
        elif point.alpha is not None:
            targets = [Alpha(point.alpha)]
        for target in targets:
            condition = _condition(point, target, anchor, settings)
            lift = target.value if isinstance(target, Lift) else expected
            goal, weight = defined(GOALS, point.goal), point.share / len(targets)
            found.append(OperatingPoint("design", source, condition, lift, {len(found): 1.0}, goal, weight))
    return found


def _condition(point: Point, target: Alpha | Lift, anchor: Anchor | None, settings: Settings) -> Condition:
    (flow, follows_lift), flap = stream_of(point, settings.flow), None
    if travel := settings.flap:
        neutral = min(max(0.0, travel.min), travel.max)
        flap = Flap(travel.hinge, neutral if point.flap is None else point.flap, travel.height)
    return Condition(flow, target, follows_lift, flap, anchor)


def _interpolated(points: list[OperatingPoint], lift: float) -> OperatingPoint:
    """A point at this lift, interpolated between design points of one flow, in order of rising lift."""
    place = float(np.interp(lift, [point.lift for point in points], range(len(points))))
    parts = [(points[math.floor(place)], 1 - place % 1), (points[math.ceil(place)], place % 1)]
    nearest = max(parts, key=lambda part: part[1])[0]
    neighbours = {index: share for point, share in parts if share for index in point.neighbours}
    condition = dataclasses.replace(nearest.condition, target=Lift(lift))
    return OperatingPoint("between", nearest.source, condition, lift, neighbours)
