"""Run a small wind turbine with our AeroDyn files in OpenFAST's own aerodyn_driver, version 5.0.

It fails unless AeroDyn's Cl, Cd and Cm at every blade node are those of our tables, and the rotor's power is
plausible. It then runs many airfoils with each model of dynamic stall, and fails unless AeroDyn uses our
constants, warns of nothing, and settles near the power of the steady run. conda-forge has the driver in its
package `openfast`.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import airfoil_opt
from airfoil_opt.geometry.airfoil import Array

AIRFOILS = ("naca4421", "naca4415", "sg6043")  # from root to tip
REYNOLDS = (3e5, 1e6)
BLADES, HUB_RADIUS, TIP_RADIUS = 3, 0.5, 5.0  # metres
RADII = np.linspace(HUB_RADIUS, TIP_RADIUS, 18)
AIRFOIL_AT_NODE = np.arange(len(RADII)) * len(AIRFOILS) // len(RADII)
WIND = 8.0  # m/s
DESIGN_SPEED_RATIO, DESIGN_CL, DESIGN_ALPHA = 7.0, 1.1, 5.0
Cases = Sequence[tuple[float, float]]  # tip speed ratio, and pitch in degrees
# The parked rotors reach the deep stall and the reversed flow.
CASES = ((3, 0), (5, 0), (DESIGN_SPEED_RATIO, 0), (9, 0), (0, 0), (0, -70), (0, 130), (0, 220))
PLAUSIBLE_POWER = (0.4, 16 / 27)  # Cp of a well designed small rotor, and Betz's limit
TOLERANCE = 1e-3  # in a coefficient

UNSTEADY_MODELS = (2, 3, 4, 5)  # values of UA_Mod
# The step and the length of a run, in seconds. Models 4 and 5 diverge at the steady runs' step.
STEADY_TIMES, UNSTEADY_TIMES = (0.05, 0.2), (0.001, 0.3)
# In Cp, from the steady run. A model holds the lift to its attached-flow line, so it may lose a little.
POWER_TOLERANCE = 0.05
UNSTEADY_AIRFOILS = (  # from 9 to 40 % thick
    *(
        "naca0009",
        "e387",
        "sd7003",
        "sg6043",
        "clarky",
        "naca0012",
        "e423",
        "s1223",
        "fx63137",
        "sd7062",
        "naca4415",
    ),
    *(
        "naca633418",
        "naca23018",
        "lwk80150k25",
        "naca4421",
        "ah93w257",
        "ah93w300",
        "naca4424",
        "fx77w270",
        "fx77w343",
    ),
    "naca4440",
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("driver", nargs="?", default="aerodyn_driver", help="the program, if not on the PATH")
    driver = shutil.which(parser.parse_args().driver)
    if driver is None:
        parser.error("aerodyn_driver was not found. Install OpenFAST, or give the program's path.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = [
            next(airfoil_opt.export_polars(foil, REYNOLDS, "aerodyn", folder / foil).glob("*_aerodyn.dat"))
            for foil in AIRFOILS
        ]
        if warnings := run_driver(driver, folder, files, CASES, unsteady_model=0):
            sys.exit(f"error: AeroDyn warns:\n{warnings}")
        check_steady(folder, [read_tables(file) for file in files])
        check_unsteady(driver, folder)
    return 0


def run_driver(driver: str, folder: Path, files: list[Path], cases: Cases, unsteady_model: int) -> str:
    """Run the rotor in `folder`, with the airfoil `files` from root to tip. Returns AeroDyn's warnings."""
    (folder / "blade.dat").write_text(blade_text())
    (folder / "aerodyn.dat").write_text(aerodyn_text(files, unsteady_model))
    (folder / "rotor.dvr").write_text(
        driver_text(cases, *(UNSTEADY_TIMES if unsteady_model else STEADY_TIMES))
    )
    ran = subprocess.run(
        [Path(driver).resolve(), "rotor.dvr"], cwd=folder, capture_output=True, text=True, timeout=300
    )
    if ran.returncode:
        sys.exit(f"{ran.stdout}{ran.stderr}error: aerodyn_driver ended with status {ran.returncode}.")
    # A warning has no mark of its own, but begins with the routines that raised it, joined by colons.
    warning = re.search(r"^\W*(warning|\w+:\w+:).*", ran.stdout, re.IGNORECASE | re.MULTILINE | re.DOTALL)
    return warning[0].strip().split("\n\n")[0] if warning else ""


def check_unsteady(driver: str, folder: Path) -> None:
    """Print each airfoil's constants, and the power at the design point by each model."""
    models = "".join(f"{f'Mod {model}':>8}" for model in UNSTEADY_MODELS)
    print(f"\n{'':<12}{'alpha0':>8}{'C_nalpha':>10}{'alpha1':>8}{'alpha2':>8}{'Steady Cp':>11}{models}")
    design, faults = [(DESIGN_SPEED_RATIO, 0)], []
    for name in UNSTEADY_AIRFOILS:
        export = airfoil_opt.export_polars(name, REYNOLDS[-1], "aerodyn", folder / f"{name}-alone")
        [file] = export.glob("*_aerodyn.dat")
        text = file.read_text()
        rows = [line.split() for line in text.splitlines() if not line.startswith("!")]
        written = {row[1]: row[0] for row in rows if len(row) == 2}
        powers = []
        for model in (0, *UNSTEADY_MODELS):
            where = f"{name} with UA_Mod {model}"
            # For model 4, the file's header says to take the line of C_lalpha out of its comment.
            file.write_text(re.sub(r"!(\S+ +C_lalpha)", r"\1", text) if model == 4 else text)
            if warnings := run_driver(driver, folder, [file] * len(AIRFOILS), design, model):
                faults.append(f"{where}: AeroDyn warns:\n{warnings}")
            powers.append(last_output(folder / "rotor.1.out")["RtAeroCp"])
            if not abs(powers[-1] - powers[0]) <= POWER_TOLERANCE:
                faults.append(f"{where}: Cp is {powers[-1]:.3f}, and {powers[0]:.3f} in the steady run.")
            used = unsteady_constants(next(folder.glob("rotor.1*.UA.sum"))) if model else {}
            if any(abs(value - float(written[key])) > 0.01 for key, value in used.items()):
                faults.append(f"{where}: AeroDyn does not use our constants, but {used}.")
        print(
            f"{name:<12}{used['alpha0']:z8.2f}{used['C_nalpha']:10.2f}{used['alpha1']:8.1f}{used['alpha2']:8.1f}"
            f"   {''.join(f'{power:8.3f}' for power in powers)}"
        )
    if faults:
        sys.exit("\n".join(f"error: {fault}" for fault in faults))


def unsteady_constants(summary: Path) -> dict[str, float]:
    """The constants of the first airfoil, from AeroDyn's summary of its unsteady model."""
    rows = [line.split() for line in summary.read_text().splitlines()]
    header = next(index for index, row in enumerate(rows) if "alpha0" in row)
    values = dict(zip(rows[header], rows[header + 2], strict=False))
    return {key: float(values[key]) for key in ("alpha0", "alpha1", "alpha2", "C_nalpha", "Cn1", "Cn2")}


def check_steady(folder: Path, tables: list[Array]) -> None:
    """Print each case's figures."""
    print(f"{'TSR':>4}{'Pitch':>7}{'Cp':>8}{'Ct':>8}{'Angles of attack':>20}{'Off our tables':>16}")
    powers, errors = [], []
    for number, (ratio, pitch) in enumerate(CASES, start=1):
        output = last_output(folder / f"rotor.{number}.out")
        alphas, reynolds, *coefficients = (
            np.array([output[f"AB1N{node:03d}{name}"] for node in range(1, len(RADII) + 1)])
            for name in ("Alpha", "Re", "Cl", "Cd", "Cm")
        )
        nodes = zip(AIRFOIL_AT_NODE, alphas, 1e6 * reynolds, strict=True)
        expected = [looked_up(tables[index], *place) for index, *place in nodes]
        errors.append(np.abs(np.transpose(coefficients) - expected).max())
        powers.append(output["RtAeroCp"])
        angles = f"{alphas.min():.0f} to {alphas.max():.0f}"
        print(
            f"{ratio:4g}{pitch:7g}{powers[-1]:z8.3f}{output['RtAeroCt']:8.3f}{angles:>20}{errors[-1]:16.1e}"
        )
    if not np.max(errors) < TOLERANCE:
        sys.exit("error: AeroDyn's coefficients are not those of our tables.")
    if not PLAUSIBLE_POWER[0] < max(powers) < PLAUSIBLE_POWER[1]:
        sys.exit(f"error: the greatest power coefficient, {max(powers):.3f}, is not plausible.")


def read_tables(file: Path) -> Array:
    """The (Reynolds numbers, angles, 4) rows of α, Cl, Cd and Cm."""
    rows = [line.split() for line in file.read_text().splitlines() if not line.startswith("!")]
    count = next(int(row[0]) for row in rows if row[1] == "NumTabs")
    return np.array([row for row in rows if len(row) == 4], dtype=float).reshape(count, -1, 4)


def looked_up(tables: Array, alpha: float, reynolds: float) -> list[float]:
    """Cl, Cd and Cm as AeroDyn interpolates them: linearly in the angle and in the logarithm of Re."""
    at_angle = [[np.interp(alpha, table[:, 0], table[:, column]) for table in tables] for column in (1, 2, 3)]
    return [float(np.interp(np.log(reynolds), np.log(REYNOLDS), values)) for values in at_angle]


def last_output(file: Path) -> dict[str, float]:
    """Each channel's value at the last time step."""
    rows = [line.split() for line in file.read_text().splitlines() if line.strip()]
    names = next(row for row in rows if row[0] == "Time")
    return dict(zip(names, map(float, rows[-1]), strict=True))


def blade_text() -> str:
    """Schmitz's optimum blade for the design's tip speed ratio."""
    inflow = 2 / 3 * np.arctan(TIP_RADIUS / (DESIGN_SPEED_RATIO * RADII))
    chords = 8 * np.pi * RADII * (1 - np.cos(inflow)) / (BLADES * DESIGN_CL)
    nodes = zip(RADII - HUB_RADIUS, np.degrees(inflow) - DESIGN_ALPHA, chords, AIRFOIL_AT_NODE, strict=True)
    rows = "\n".join(f"{span:.4f} 0 0 0 {twist:.3f} {chord:.4f} {n + 1}" for span, twist, chord, n in nodes)
    return f"""--- AeroDyn blade
Schmitz's optimum blade
--- Nodes
{len(RADII)} NumBlNds
BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist BlChord BlAFID
(m) (m) (m) (deg) (deg) (m) (-)
{rows}
"""


def aerodyn_text(files: list[Path], unsteady_model: int) -> str:
    """AeroDyn's main file, for blade-element momentum theory. An `unsteady_model` of 0 is none."""
    names = "\n".join(f'"{file}" AFNames' for file in files)
    return f"""--- AeroDyn
A rotor with no tower
{block("General", Echo=False, DTAero="default", Wake_Mod=1, TwrPotent=0, TwrShadow=0, TwrAero=False)}
{settings(CavitCheck=False, NacelleDrag=False, CompAA=False, AA_InputFile="unused")}
{block("Air", **dict.fromkeys(("AirDens", "KinVisc", "SpdSound", "Patm", "Pvap"), "default"))}
{block("Momentum theory", BEM_Mod=1)}
{block("Skew", Skew_Mod=0, SkewMomCorr=False, SkewRedistr_Mod=0, SkewRedistrFactor="default")}
{block("Induction", TipLoss=True, HubLoss=True, TanInd=True, AIDrag=True, TIDrag=True)}
{settings(IndToler="default", MaxIter=100)}
{block("Shear", SectAvg=False, SectAvgWeighting=1, SectAvgNPoints=5, SectAvgPsiBwd=-60, SectAvgPsiFwd=60)}
{block("Dynamic wake", DBEMT_Mod=0, tau1_const=4)}
{block("Free wake", OLAFInputFileName="unused")}
{block("Dynamic stall", AoA34=bool(unsteady_model), UA_Mod=unsteady_model)}
{settings(FLookup=True, IntegrationMethod=3, UAStartRad=0, UAEndRad=1)}
{block("Airfoils", AFTabMod=2, InCol_Alfa=1, InCol_Cl=2, InCol_Cd=3, InCol_Cm=4, InCol_Cpmin=0)}
{len(files)} NumAFfiles
{names}
{block("Blades", UseBlCm=True, **{f"ADBlFile({n})": "blade.dat" for n in (1, 2, 3)})}
{block("Hub", VolHub=0, HubCenBx=0)}
{block("Nacelle", VolNac=0, **dict.fromkeys(("NacCenB", "NacArea", "NacCd", "NacDragAC"), "0,0,0"))}
{block("Tail fin", TFinAero=False, TFinFile="unused")}
{block("Tower", NumTwrNds=0)}
TwrElev TwrDiam TwrCd TwrTI TwrCb TwrCp TwrCa
(m) (m) (-) (-) (-) (-) (-)
{block("Outputs", SumPrint=True, NBlOuts=0, BlOutNd=1, NTwOuts=0, TwOutNd=1)}
OutList
"RtAeroCp, RtAeroCt"
END
{block("Outputs at the nodes", BldNd_BladesOut=1, BldNd_BlOutNd="ALL")}
OutList
"Alpha, Re, Cl, Cd, Cm"
END
"""


def driver_text(cases: Cases, step: float, duration: float) -> str:
    """The driver's file, with a run in steady wind for each case."""
    rpm = WIND / TIP_RADIUS * 30 / np.pi  # at a tip speed ratio of 1
    rows = "\n".join(
        f"{WIND} 0 {ratio * rpm:.4f} {pitch} 0 {step} {duration} 0 0 0" for ratio, pitch in cases
    )
    rotor = {"BasicHAWTFormat": True, "BaseOriginInit": "0,0,0", "NumBlades": BLADES, "HubRad": HUB_RADIUS}
    rotor |= {"HubHt": 20, "Overhang": -1, "ShftTilt": 0, "Precone": 0, "Twr2Shft": 0.5}
    motion = {"BaseMotionType": 0, "DegreeOfFreedom": 1, "Amplitude": 0, "Frequency": 0}
    motion |= {"BaseMotionFileName": "unused", "NacYaw": 0, "RotSpeed": 0, "BldPitch": 0}
    return f"""--- AeroDyn driver
A small wind turbine
{block("Run", Echo=False, MHK=0, AnalysisType=3, TMax=duration, DT=step, AeroFile="aerodyn.dat")}
{block("Air", FldDens=1.225, KinVisc=1.46e-5, SpdSound=340, Patm=101325, Pvap=1700, WtrDpth=0)}
{block("Wind", CompInflow=0, InflowFile="unused", HWindSpeed=WIND, RefHt=20, PLExp=0)}
{block("Sea", CompSeaSt=0, SeaStFile="unused")}
{block("Turbines", NumTurbines=1)}
{block("Rotor", **{f"{name}(1)": value for name, value in rotor.items()})}
{block("Motion", **{f"{name}(1)": value for name, value in motion.items()})}
{block("Time series", TimeAnalysisFileName="unused")}
{block("Cases", NumCases=len(cases))}
HWndSpeed PLExp RotSpd Pitch Yaw dT Tmax DOF Amplitude Frequency
(m/s) (-) (rpm) (deg) (deg) (s) (s) (-) (-) (Hz)
{rows}
{block("Outputs", OutFmt="ES15.8E2", OutFileFmt=1, WrVTK=0, WrVTK_Type=1, VTKHubRad=1)}
-1,-1,-1,2,2,2 VTKNacDim
"""


def block(title: str, **values: object) -> str:
    """A heading and its settings. OpenFAST reads by position, so no line may be left out."""
    return f"--- {title}\n{settings(**values)}"


def settings(**values: object) -> str:
    return "\n".join(f"{value} {name}" for name, value in values.items())


if __name__ == "__main__":
    sys.exit(main())
