"""Our evaluation of NeuralFoil's weights, held to the package's public function."""

import numpy as np
import pytest

from airfoil_opt import load_airfoil
from airfoil_opt.aero.neuralfoil import network
from airfoil_opt.aero.neuralfoil.kulfan import kulfan_weights
from airfoil_opt.geometry.profiles import Profiles

WEIGHTS = np.vstack(
    [kulfan_weights(Profiles.of(load_airfoil(n)).heights)[0] for n in ("naca2412", "naca6409")]
)
ALPHA = np.array([3.0, 11.0])
FLOWS = np.array([[1e6, 0, 9, 1, 1], [2e5, 0, 5, 0.3, 0.8]])


def package_answer(weights, alpha, model):
    import neuralfoil

    shape = {"upper_weights": weights[:, :8].T, "lower_weights": weights[:, 8:16].T}
    shape |= {"leading_edge_weight": weights[:, 16], "TE_thickness": weights[:, 17]}
    reynolds, _, n_crit, upper, lower = FLOWS.T
    return neuralfoil.get_aero_from_kulfan_parameters(shape, alpha, reynolds, n_crit, upper, lower, model)


def stations(answer, name):
    return [answer[f"{side}_bl_{name}_{index}"] for side in ("upper", "lower") for index in range(32)]


def published(weights, alpha, model):
    """The package's answer, in the columns of ours."""
    answer = package_answer(weights, alpha, model)
    confidence = answer["analysis_confidence"]
    forces = [np.log(confidence / (1 - confidence)), answer["CL"], np.log(answer["CD"]), answer["CM"]]
    return np.column_stack([*forces, answer["Top_Xtr"], answer["Bot_Xtr"], *stations(answer, "ue/vinf")])


@pytest.mark.parametrize("model", ["medium", "xlarge", "xxlarge"])
def test_values_are_the_packages(model):
    ours = network.Evaluation(WEIGHTS, ALPHA, FLOWS, network.SPEEDS, model).values
    transition = [network.TRANSITION_UPPER, network.TRANSITION_LOWER]
    ours[:, transition] = np.clip(ours[:, transition], 0, 1)
    assert ours == pytest.approx(published(WEIGHTS, ALPHA, model), abs=1e-6)


def test_the_boundary_layer_is_the_packages():
    ours = network.Evaluation(WEIGHTS, ALPHA, FLOWS, network.EVERYTHING, "xxlarge").boundary_layer()
    answer = package_answer(WEIGHTS, ALPHA, "xxlarge")
    for values, name in zip(ours, ("H", "theta"), strict=True):
        assert pytest.approx(np.array(stations(answer, name)), rel=1e-5) == values.reshape(2, -1).T


@pytest.mark.parametrize("columns", [network.FORCES, network.SPEEDS], ids=["backward", "forward"])
def test_derivatives_are_the_packages_differences(columns):
    ours = network.Evaluation(WEIGHTS, ALPHA, FLOWS, columns, "xxlarge").derivatives()
    smooth = [each for each in range(columns) if not network.FORCES <= each < network.SCALARS]
    for index, step in enumerate(1e-6 * np.eye(19)):
        up, down = (published(WEIGHTS + s * step[:18], ALPHA + s * step[18], "xxlarge") for s in (1, -1))
        assert ours[:, smooth, index] == pytest.approx((up - down)[:, smooth] / 2e-6, rel=2e-3, abs=2e-3)


def test_derivatives_hold_through_the_correction_for_mach():
    flows, step = FLOWS + np.array([0, 0.6, 0, 0, 0]), 1e-6 * np.random.default_rng(0).normal(size=19)

    def evaluation(sign):
        return network.Evaluation(WEIGHTS + sign * step[:18], ALPHA + sign * step[18], flows, 4, "xxlarge")

    change = (evaluation(1).values - evaluation(-1).values) / 2
    assert evaluation(0).derivatives() @ step == pytest.approx(change, rel=2e-3, abs=1e-9)
