import json

import numpy as np

from airfoil_opt.search.evolution import CMAES


def make():
    return CMAES(np.zeros(6), 0.3, np.eye(6), agents=12, seed=3)


def advance(search, centre, iterations):
    for _ in range(iterations):
        search.tell(((search.ask() - centre) ** 2).sum(axis=1))


def test_it_finds_a_minimum_inside_the_box_and_one_on_its_wall():
    search = make()
    advance(search, np.array([0.4, -0.7, 0, 0, 0.2, 1.5]), 120)
    assert np.allclose(search.ask(), [0.4, -0.7, 0, 0, 0.2, 1], atol=0.02)


def test_a_restored_search_goes_on_exactly():
    unbroken, restored = make(), make()
    advance(unbroken, 0.5, 9)
    restored.restore(json.loads(json.dumps(unbroken.state())))
    for search in (unbroken, restored):
        advance(search, 0.5, 5)
    assert np.array_equal(unbroken.ask(), restored.ask())


def test_a_state_does_not_depend_on_how_its_search_was_set_up():
    unbroken, retuned = make(), CMAES(np.ones(6), 0.01, 2 * np.eye(6), agents=12, seed=9)
    advance(unbroken, 0.5, 9)
    retuned.restore(json.loads(json.dumps(unbroken.state())))
    for search in (unbroken, retuned):
        advance(search, 0.5, 5)
    assert np.array_equal(unbroken.ask(), retuned.ask())
