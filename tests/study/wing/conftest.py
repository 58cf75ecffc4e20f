import pytest
import yaml

WING = {
    "name": "drone",
    "mass": 4,
    "cl": {"from": 0.5, "to": 0.7},
    "other_drag": 0.01,
    "stations": [
        {"y": 0, "chord": 0.28, "airfoil": "naca3413"},
        {"y": 1.1, "x": 0.03, "chord": 0.19, "twist": -1.5, "airfoil": "naca2411"},
    ],
    "keep": {"polar": False, "rough": False, "turbulent": False},
    "shape": {"control_points": 13},
    "optimizer": {"iterations": 30, "agents": 10},
    "solver": {"name": "neuralfoil"},
}


@pytest.fixture(scope="session")
def keys():
    """A small wing on NeuralFoil, whose stations are soon designed."""
    return WING


@pytest.fixture
def write_wing(tmp_path):
    """Writes that wing, with any of its keys replaced, or left out if they are None."""

    def write(**changes):
        path = tmp_path / "wing.yaml"
        given = {key: value for key, value in (WING | changes).items() if value is not None}
        path.write_text(yaml.safe_dump(given, sort_keys=False, default_flow_style=None))
        return path

    return write
