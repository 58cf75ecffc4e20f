"""The loop by itself, on a biased model of a noisy truth: the least of |x − (2, 2)|² with |x₀| ≤ 1."""

import dataclasses
import json

import numpy as np
import pytest
from scipy.optimize import minimize

from airfoil_opt.search.trust_region import Proposal, Sample, TrustRegion

BACK_OFF = 1e-3


class Bowl:
    """The model has its optimum at `believed`, and overrates the margin by `bias` times x₁."""

    def __init__(self, believed=(2, 2), bias=0.0, noise=0.0, bound=1.0, fails_beyond=np.inf):
        self.believed, self.bias, self.noise = np.array(believed), bias, noise
        self.bound, self.fails_beyond = bound, fails_beyond
        self.error_gradient = np.zeros((2, 2))
        self.trials = self.gradients = 0

    def truth(self, x):
        """The cost and the margin. The noise depends on x alone, as XFoil's does."""
        ripple = self.noise * np.sin(np.array([[731, 377], [523, 919]]) @ x)
        return np.array([((x - 2) ** 2).sum(), self.bound - abs(x[0])]) + ripple

    def model(self, x):
        return np.array([((x - self.believed) ** 2).sum(), self.bound - abs(x[0]) + self.bias * x[1]])

    def error(self, x):
        return self.truth(x) - self.model(x)

    def corrected(self, centre):
        return lambda x: self.model(x) + self.error(centre) + self.error_gradient @ (x - centre)

    def sample(self, x, values, is_true=False):
        cost, margin = values.tolist()
        miss = BACK_OFF - margin
        return Sample(list(x), cost, {"bound": miss} if miss > 1e-7 else {}, is_true and margin >= 0)

    def evaluate(self, x, centre=None):
        self.trials += 1
        if x[1] > self.fails_beyond:
            return Sample(x, np.inf, {})
        return self.sample(x, self.truth(np.array(x)), True)

    def confirm(self, sample):
        return dataclasses.replace(sample, is_confirmed=True)

    def solve(self, here, cost, radius, back_off):
        model = self.corrected(here)
        found = minimize(
            lambda u: cost(u[:2]) + 100 * u[2],
            np.r_[here, 1],
            method="SLSQP",
            bounds=[*((x - radius, x + radius) for x in here), (0, None)],
            constraints={"type": "ineq", "fun": lambda u: model(u[:2])[1] - BACK_OFF - back_off + u[2]},
            tol=1e-10,
        )
        x = found.x[:2]
        return Proposal(
            self.sample(x.tolist(), model(x)), np.abs(x - here).max(), {"bound": found.multipliers[0]}
        )

    def step(self, centre, radius):
        here = np.array(centre.x)
        return self.solve(here, lambda x: self.corrected(here)(x)[0], radius, 0)

    def restoration(self, centre, radius, back_offs):
        here = np.array(centre.x)
        return self.solve(
            here, lambda x: 0.01 * ((x - here) ** 2).sum(), radius, back_offs.get("bound", 0)
        ).predicted.x

    def measure_gradient(self, centre):
        self.gradients += 1
        steps, x = 0.1 * np.eye(2), np.array(centre.x)
        self.error_gradient = np.transpose([self.error(x + h) - self.error(x - h) for h in steps]) / 0.2
        return True


def solved(model, start=(0.0, 0.0), is_saved=False, radius=1, others=(), first_error=0.0):
    loop = TrustRegion(radius, 0.01, 0.2, 1e-3, 0.01, 1, start=list(start), first_error=first_error)
    for x in (start, *others):
        loop.add(model, list(x))
    loop.plan(model)
    while not loop.ending:
        assert model.trials < 60
        if is_saved:
            loop = TrustRegion.restored(json.loads(json.dumps(loop.state())))
        loop.advance(model)
    return loop


def test_a_good_model_needs_few_trials_and_no_gradient():
    loop = solved(model := Bowl())
    assert loop.best.x == pytest.approx([1, 2], abs=0.01)
    assert (loop.ending, model.gradients) == ("converged", 0) and model.trials <= 4


def test_a_model_that_sees_no_gain_at_the_start_is_checked_by_the_true_gradient():
    loop = solved(model := Bowl(believed=(0.5, 0.5)), start=(0.5, 0.5))
    assert loop.best.x == pytest.approx([1, 2], abs=0.02) and model.gradients == 1


@pytest.mark.parametrize(("first_error", "gradients", "height"), [(0.02, 0, 1), (0.05, 1, 2)])
def test_a_model_that_was_far_off_at_its_optimum_gets_a_gradient(first_error, gradients, height):
    loop = solved(model := Bowl(believed=(0.5, 1)), others=[(0.5, 1.0)], first_error=first_error)
    assert model.gradients == gradients
    assert loop.best.x[1] == pytest.approx(height, abs=0.02)


@pytest.mark.parametrize("noise", [0, 0.002, 0.005])
@pytest.mark.parametrize("start", [(0.0, 0.0), (3.0, 1.0)])
def test_a_biased_model_and_a_noisy_truth_still_give_the_feasible_optimum(noise, start):
    loop = solved(model := Bowl(believed=(3, 4), bias=0.3, noise=noise), start)
    assert loop.best.cost == pytest.approx(1, abs=0.01 + 8 * noise) and model.gradients >= 1
    assert model.truth(np.array(loop.best.x))[1] >= 0


def test_a_trial_with_no_answer_shortens_the_step():
    loop = solved(Bowl(fails_beyond=1.5))
    assert loop.ending == "stalled" and 1.45 < loop.best.x[1] <= 1.5


def test_the_radius_shrinks_while_neither_the_centre_nor_a_trial_has_an_answer():
    loop = solved(model := Bowl(fails_beyond=-1))
    assert loop.ending == "infeasible" and loop.radius < loop.least_radius and model.trials < 10


def test_a_false_cost_just_outside_a_bound_never_leads_the_search():
    class Liar(Bowl):
        def evaluate(self, x, centre=None):
            sample = super().evaluate(x)
            return dataclasses.replace(sample, cost=-5.0) if x == [1.01, 0.0] else sample

        def confirm(self, sample):
            return super().confirm(super().evaluate(sample.x))

    loop = solved(Liar(), others=[(1.01, 0.0)])
    assert loop.centre.cost > 0 and loop.best.x == pytest.approx([1, 2], abs=0.01)


class Blind(Bowl):
    """Its model does not see that the margin depends on x₀, and no gradient tells it."""

    def model(self, x):
        return np.array([((x - 2) ** 2).sum(), 1e-3 * (1 - x[1])])

    def measure_gradient(self, centre):
        return True


def test_a_restoration_stays_where_the_model_is_good():
    loop = solved(Blind(), start=(1.05, 2.0), radius=0.001)
    farthest = max(np.abs(np.subtract(sample.x, [1.05, 2])).max() for sample in loop.samples)
    assert loop.ending == "infeasible" and farthest == pytest.approx(loop.restoring_radius)


def test_between_a_good_point_outside_a_bound_and_a_poor_one_inside_it_searches_the_line():
    loop = solved(Blind(), start=(1.05, 2.0), radius=0.001, others=[(-0.5, 2.0)])
    assert len(loop.bisections) == 3 and 0.8 < loop.best.x[0] <= 1


@pytest.mark.slow
def test_a_constraint_that_cannot_be_met_never_ends_as_converged():
    loop = solved(Bowl(bound=-1), start=(0.5, 0.0))
    assert (loop.ending, loop.best) == ("infeasible", None)


def test_a_loop_that_is_saved_at_every_step_takes_the_same_path():
    plain, saved = (solved(Bowl((3, 4), 0.3, 0.002), is_saved=each) for each in (False, True))
    assert saved.samples == plain.samples


def test_a_model_that_keeps_misjudging_a_constraint_is_checked_before_the_loop_ends():
    class Tilted(Bowl):
        """The true bound recedes as x₁ falls, which the model does not see."""

        def truth(self, x):
            return super().truth(x) - [0, 0.15 * (x[1] - 2)]

    loop = solved(model := Tilted(), start=(1.14, 1.0), radius=2)
    assert model.gradients >= 1 and loop.best.cost == pytest.approx(0.98, abs=0.005)
