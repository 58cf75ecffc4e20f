import json
import math

import numpy as np
import pytest

from airfoil_opt.errors import InputError
from airfoil_opt.search import SCA, sca

LOWER, UPPER = [-5.0, -1.0, 2.0], [5.0, 4.0, 3.0]


def sphere(x):
    return (x**2).sum(axis=1)


def advance(search, iterations):
    for _ in range(iterations):
        search.tell(sphere(search.ask()))


def test_one_step_follows_equations_3_3_and_3_4():
    agents, iterations, seed = 8, 10, 3
    random = np.random.default_rng(seed)
    start = random.uniform(LOWER, UPPER, (agents, 3))
    r2, r3, r4 = (random.uniform(0, top, (agents, 3)) for top in (2 * math.pi, 2, 1))
    r1 = 1.6  # a - t·a/T with a = 2, t = 2, T = 10
    best = min(start, key=lambda point: sum(point**2))
    unclipped = np.empty_like(start)
    for i, j in np.ndindex(agents, 3):
        wave = math.sin(r2[i, j]) if r4[i, j] < 0.5 else math.cos(r2[i, j])
        unclipped[i, j] = start[i, j] + r1 * wave * abs(r3[i, j] * best[j] - start[i, j])
    expected = np.clip(unclipped, LOWER, UPPER)

    search = SCA(LOWER, UPPER, agents, iterations, seed)
    np.testing.assert_array_equal(search.ask(), start)
    advance(search, 1)

    np.testing.assert_allclose(search.ask(), expected, rtol=1e-13)
    # The example covers a clipped move, and one that is kept although it is worse.
    assert (unclipped != expected).any()
    assert (sphere(expected) > sphere(start)).any()


def test_the_step_has_shrunk_to_nothing_at_the_last_iteration():
    search = SCA(LOWER, UPPER, 5, 4)
    advance(search, 2)
    third = search.ask()
    advance(search, 1)
    np.testing.assert_array_equal(search.ask(), third)


# The references are the 10th, 50th and 90th percentiles of 300 seeds.
@pytest.mark.slow
@pytest.mark.parametrize(("optimum", "references"), [(0, (3e-5, 1.4e-3, 4e-2)), (-30, (5700, 7000, 8100))])
def test_percentiles_on_the_20_dimensional_sphere(optimum, references):
    runs = 40
    values = np.array(
        [sca(lambda x: sphere(x - optimum), [-100] * 20, [100] * 20, seed=seed).value for seed in range(runs)]
    )
    for share, reference in zip((0.1, 0.5, 0.9), references, strict=True):
        standard_error = math.sqrt(share * (1 - share) / runs)
        assert (values < reference).mean() == pytest.approx(share, abs=2.5 * standard_error)
    assert references[0] < np.median(values) < references[2]


def test_sca_spends_agents_times_iterations_inside_the_box_and_reports_the_best():
    asked = []

    def objective(x):
        asked.append(x)
        return sphere(x)

    result = sca(objective, LOWER, UPPER, agents=7, iterations=12)

    points = np.array(asked)
    values = (points**2).sum(axis=2)
    assert points.shape == (12, 7, 3)
    assert ((points >= LOWER) & (points <= UPPER)).all()
    np.testing.assert_array_equal(result.history, np.minimum.accumulate(values.min(axis=1)))
    assert result.value == values.min() == sphere(result.x[None])[0]


def test_ask_and_tell_match_sca_for_the_same_seed_only():
    search = SCA(LOWER, UPPER, 5, 20, seed=4)
    while not search.should_stop():
        search.ask()[:] = 0  # asking again, or writing on the answer, changes nothing
        advance(search, 1)
    assert search.iteration == 20
    np.testing.assert_array_equal(search.x, sca(sphere, LOWER, UPPER, 5, 20, seed=4).x)
    assert search.value != sca(sphere, LOWER, UPPER, 5, 20, seed=5).value


def test_the_best_point_changes_only_on_strict_improvement():
    search = SCA(LOWER, UPPER, 2, 10)
    first = search.ask()[1]
    search.tell([2, 1])
    search.tell([1, 1])
    np.testing.assert_array_equal(search.x, first)


@pytest.mark.parametrize("stop", [0, 7])
def test_a_state_continues_exactly_after_a_trip_through_json(stop):
    original, restored = SCA(LOWER, UPPER, 5, 20, seed=1), SCA(LOWER, UPPER, 5, 20, seed=1)
    advance(original, stop)
    restored.restore(json.loads(json.dumps(original.state())))
    advance(original, 20 - stop)
    advance(restored, 20 - stop)
    assert restored.should_stop()
    assert restored.state() == original.state()


def test_nan_and_infinity_never_win():
    search = SCA(LOWER, UPPER, 3, 10)
    search.tell([np.nan, np.inf, np.nan])
    assert search.value == np.inf
    positions = search.ask()
    assert np.isfinite(positions).all()
    search.tell([np.nan, 9.0, np.inf])
    assert search.value == 9
    np.testing.assert_array_equal(search.x, positions[1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 0], [1]), "one bound a variable"),
        (([], []), "one bound a variable"),
        (([[0]], [[1]]), "one bound a variable"),
        (([1], [0]), "no lower bound may exceed"),
        (([0], [np.inf]), "finite"),
        (([np.nan], [1]), "finite"),
        (([0], [1], 0), "at least 1"),
        (([0], [1], 5, 0), "at least 1"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        SCA(*arguments)


@pytest.mark.parametrize("objective", [np.sum, np.square, lambda x: sphere(x)[1:]])
def test_an_objective_must_give_one_value_an_agent(objective):
    with pytest.raises(InputError, match="one value an agent"):
        sca(objective, LOWER, UPPER)
