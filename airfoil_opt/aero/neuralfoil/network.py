"""NeuralFoil's neural network in NumPy, with exact derivatives.

The `neuralfoil` package gives no derivatives, and takes over a second to import. So only its weights are
read, and a test checks this module's answers against the package's own.
"""

import importlib.util
from functools import cache
from pathlib import Path

import numpy as np

from airfoil_opt.errors import SolverError
from airfoil_opt.geometry.airfoil import Array

# The columns of `values`. The confidence is a logit, and the edge speeds are over that of the free stream.
CONFIDENCE, CL, LOG_CD, CM, TRANSITION_UPPER, TRANSITION_LOWER = range(6)
FORCES, SCALARS = 4, 6  # counts of columns: up to Cm, and up to the speeds
SPEED_X = (np.arange(32) + 0.5) / 32  # where the speeds are, on the upper side and then on the lower
SPEEDS = SCALARS + 2 * len(
    SPEED_X
)  # the count up to the momentum thicknesses, which the shape factors follow
EVERYTHING = SPEEDS + 4 * len(SPEED_X)

# Which of the network's outputs these are, for a section and for its mirror image.
# After the scalars, it gives each side's momentum thicknesses, shape factors and speeds.
_LAYER = np.arange(SCALARS, EVERYTHING).reshape(2, 3, -1).swapaxes(0, 1)[[2, 0, 1]]
_OUTPUTS = np.r_[0:6, _LAYER.ravel()]
_MIRROR_OUTPUTS = np.r_[0:4, 5, 4, _LAYER[:, ::-1].ravel()]
_MIRROR_SIGNS = np.r_[1, -1, 1, -1, 1, 1, -np.ones(SPEEDS - SCALARS), np.ones(EVERYTHING - SPEEDS)]
_SCALES = np.r_[1, 1 / 2, 2, 1 / 20, np.ones(EVERYTHING - FORCES)]
_LOG_CD_SHIFT = -4.0
# The mirror image has the sides and their trips swapped, and its heights and angle negated.
_MIRROR_INPUTS = np.r_[8:16, 0:8, 16:23, 24, 23]
_MIRROR_INPUT_SIGNS = np.r_[-np.ones(17), 1, -1, np.ones(6)]
_MIRROR = np.eye(25)[:, _MIRROR_INPUTS] * _MIRROR_INPUT_SIGNS
_GAP_SCALE = np.r_[np.ones(17), 50]
_VARYING = 21  # the inputs that the shape and the angle set


class Evaluation:
    """The network's answer for n rows: `values` is (n, columns).

    Args:
        weights: (n, 18) Kulfan weights.
        alpha: (n,) angles of attack in degrees.
        flows: (n, 5), in the order of Flow's fields.
        columns: How many columns are wanted: FORCES, SCALARS, SPEEDS or EVERYTHING.
        model: One of NeuralFoil's sizes.
        precision: Single precision halves the time. It leaves about six digits, and the rounding of a row
            then depends on the other rows.
    """

    def __init__(
        self,
        weights: Array,
        alpha: Array,
        flows: Array,
        columns: int,
        model: str,
        precision: type = np.float64,
    ) -> None:
        reynolds, mach, n_crit = flows.T[:3]
        # Prandtl-Glauert: a section stretched by 1/β has, at Mach 0, the pressures of this one at its Mach
        # number. Its boundary layer therefore feels the same gradients, which carries over to the drag.
        self._stretch = 1 / np.sqrt(1 - mach**2)
        self._angle = angle = np.radians(alpha) * self._stretch
        self._columns, self._model, self._reynolds = columns, model, reynolds
        inputs = np.column_stack(
            [
                weights * _GAP_SCALE * self._stretch[:, None],
                *(np.sin(2 * angle), np.cos(angle), np.sin(angle) ** 2),
                *((np.log(reynolds) - 12.5) / 3.5, (n_crit - 9) / 4.5, flows[:, 3:]),
            ]
        )
        signal = np.r_[inputs, inputs @ _MIRROR]
        # Far from the training data, the confidence falls with the Mahalanobis distance.
        mean, inverse = _training_data()
        self._distance_gradient = (signal - mean) @ inverse / len(mean)
        distance = (self._distance_gradient * (signal - mean)).sum(axis=1) / 2

        *hidden, (last, last_bias) = layers(model, precision)
        signal, self._activations = signal.astype(precision), []
        for matrix, bias in hidden:
            signal = signal @ matrix + bias
            gate = 1 / (1 + np.exp(-np.maximum(signal, -80)))
            signal *= gate
            self._activations.append((signal, gate))
        own, mirrored = (
            part @ last[:, outputs[:columns]] + last_bias[outputs[:columns]]
            for part, outputs in zip(
                signal.reshape(2, len(angle), -1), (_OUTPUTS, _MIRROR_OUTPUTS), strict=True
            )
        )
        self.values: Array = (own + _MIRROR_SIGNS[:columns] * mirrored) / 2 * _SCALES[:columns]
        self.values[:, CONFIDENCE] -= distance.reshape(2, -1).mean(axis=0)
        self.values[:, LOG_CD] += _LOG_CD_SHIFT

    def boundary_layer(self) -> tuple[Array, Array]:
        """From EVERYTHING: the shape factors and the momentum thicknesses, as (n, sides, SPEED_X)."""
        speeds, thicknesses, factors = self.values[:, SCALARS:].reshape(-1, 3, 2, len(SPEED_X)).swapaxes(0, 1)
        # The network learned log10(Re_θ + 0.1) and ln(H / 2.6).
        return 2.6 * np.exp(factors), (10**thicknesses - 0.1) / np.abs(speeds) / self._reynolds[:, None, None]

    def derivatives(self) -> Array:
        """(n, columns, 19): of each value by the 18 weights, and by the angle in degrees."""
        raw = self._by_inputs().astype(float)
        raw[:, CONFIDENCE] -= self._distance_gradient[:, :_VARYING]
        own, mirrored = raw.reshape(2, -1, *raw.shape[1:])
        mirrored = _MIRROR_SIGNS[: self._columns, None] * mirrored @ _MIRROR[:_VARYING, :_VARYING].T
        fused = (own + mirrored) / 2 * _SCALES[: self._columns, None]
        angle = self._angle
        turning = np.radians(np.c_[2 * np.cos(2 * angle), -np.sin(angle), np.sin(2 * angle)])
        by_angle = fused[..., 18:] @ turning[..., None]
        return np.concatenate([fused[..., :18] * _GAP_SCALE, by_angle], axis=2) * self._stretch[:, None, None]

    def _by_inputs(self) -> np.ndarray:
        """(2n, columns, varying inputs), in single precision, which halves the time."""
        first, *middle, last = (matrix for matrix, _ in layers(self._model, np.float32))
        # The derivative of each layer's activation.
        gains = [(gate + out * (1 - gate)).astype(np.float32)[:, None] for out, gate in self._activations]
        rows, width = len(gains[0]), len(last)
        ends = np.stack([last[:, outputs[: self._columns]].T for outputs in (_OUTPUTS, _MIRROR_OUTPUTS)])
        ends = np.repeat(ends, rows // 2, axis=0)
        # Reverse mode is cheaper if there are fewer outputs than inputs, and else forward mode.
        if self._columns <= _VARYING:
            chain = ends * gains[-1]
            for matrix, gain in zip(middle[::-1], gains[-2::-1], strict=True):
                chain = (chain.reshape(-1, width) @ matrix.T).reshape(rows, -1, width) * gain
            return chain @ first[:_VARYING].T
        chain = first[:_VARYING] * gains[0]
        for matrix, gain in zip(middle, gains[1:], strict=True):
            chain = (chain.reshape(-1, width) @ matrix).reshape(rows, -1, width) * gain
        return ends @ chain.transpose(0, 2, 1)


@cache
def _stored(name: str) -> dict[str, Array]:
    package = importlib.util.find_spec("neuralfoil")
    try:
        if package is None or package.origin is None:
            raise FileNotFoundError("the neuralfoil package is missing")
        with np.load(Path(package.origin).with_name("nn_weights_and_biases") / name) as file:
            return {key: file[key] for key in file}
    except OSError as error:
        raise SolverError(f"NeuralFoil's weights cannot be read ({error}). Reinstall airfoil-opt.") from error


@cache
def layers(model: str, precision: type) -> list[tuple[Array, Array]]:
    """The (inputs, outputs) matrix and the bias of each layer."""
    stored = _stored(f"nn-{model}.npz")
    numbers = sorted({int(key.split(".")[1]) for key in stored})
    pairs = [(stored[f"net.{number}.weight"], stored[f"net.{number}.bias"]) for number in numbers]
    return [(matrix.T.astype(precision, order="C"), bias.astype(precision)) for matrix, bias in pairs]


@cache
def _training_data() -> tuple[Array, Array]:
    """The mean of the inputs that it was trained on, and the inverse of their covariance."""
    stored = _stored("scaled_input_distribution.npz")
    return stored["mean_inputs_scaled"].astype(float), stored["inv_cov_inputs_scaled"].astype(float)
