"""A drag problem for AeroSandbox's own optimizer: IPOPT on NeuralFoil's gradients.

Usage: aerosandbox_design.py START OUT REYNOLDS THICKNESS CL...
It converges soonest with smooth weights.
"""

import sys

import aerosandbox as asb
import aerosandbox.numpy as np

MODEL = "xlarge"  # between `large`, which ends with more drag, and `xxlarge`, which takes far longer
OPTIONS = {"ipopt.tol": 1e-4}  # the default of 1e-8 only refines digits that NeuralFoil does not have
THICKEST = 0.35  # x/c at which it holds the least thickness, since it needs a fixed place


def waviness(airfoil: asb.KulfanAirfoil) -> float:
    """The sum of the squared second differences of each side's weights."""
    return sum(np.sum(np.diff(side, n=2) ** 2) for side in (airfoil.upper_weights, airfoil.lower_weights))


def design(start_name: str, reynolds: float, thickness: float, lifts: list[float]) -> asb.KulfanAirfoil:
    start, opti = asb.KulfanAirfoil(start_name), asb.Opti()
    foil = asb.KulfanAirfoil(
        upper_weights=opti.variable(start.upper_weights, lower_bound=-0.25, upper_bound=0.6),
        lower_weights=opti.variable(start.lower_weights, lower_bound=-0.6, upper_bound=0.3),
        leading_edge_weight=opti.variable(start.leading_edge_weight, lower_bound=-1, upper_bound=1),
        TE_thickness=max(start.TE_thickness, 0),
    )
    alpha = opti.variable(np.degrees(np.array(lifts) / (2 * np.pi)) - 1, lower_bound=-8, upper_bound=15)
    aero = foil.get_aero_from_neuralfoil(alpha=alpha, Re=reynolds, model_size=MODEL)
    x = np.linspace(0.02, 0.98, 49)
    depths = foil.local_thickness(x)
    opti.subject_to(
        [
            aero["CL"] == np.array(lifts),
            aero["analysis_confidence"] > 0.9,
            foil.local_thickness(THICKEST) > thickness,
            depths < thickness + 0.005,
            depths > np.tand(4) * (1 - x) * (x > 0.5),  # our default wedge
            foil.upper_weights[0] > 0.1,  # and leading-edge radius
            foil.lower_weights[0] < -0.1,
            waviness(foil) < max(2 * waviness(start), 0.05),
        ]
    )
    opti.minimize(100 * np.mean(aero["CD"]))
    return opti.solve(behavior_on_failure="return_last", verbose=False, max_iter=300, options=OPTIONS)(foil)


if __name__ == "__main__":
    name, out, reynolds, thickness, *lifts = sys.argv[1:]
    found = design(name, float(reynolds), float(thickness), [float(lift) for lift in lifts])
    found.to_airfoil(n_coordinates_per_side=120).write_dat(out)
