"""Other people's robots, from URDF to a gait, with no editing."""

from pathlib import Path

import pybullet_data
from common import gaitsmith, header, parser, row, workspace

BUNDLED = ("a1", "laikago", "mini_cheetah")


def main() -> None:
    options = parser(__doc__, minutes=3)
    options.add_argument(
        "--also", nargs=2, action="append", default=[], metavar=("URDF", "SERVO"), help="one more"
    )
    arguments = options.parse_args()
    data = Path(pybullet_data.getDataPath())
    robots = [(data / name / f"{name}.urdf", "urdf") for name in BUNDLED] + arguments.also
    header("Robot", "Servo", "kg", "Trunk, m", "m/s", "Lengths/s", "Strain", "Falls")
    with workspace(arguments.keep) as folder:
        for urdf, servo in robots:
            name = Path(urdf).stem
            robot = gaitsmith("import", urdf, "--servo", servo, "--out", folder / name)
            run = folder / f"{name}-run"
            gaitsmith("evolve", folder / name, "--minutes", arguments.minutes, "--out", run)
            result = gaitsmith("evaluate", run)
            speeds = (result["speed"], result["body_lengths_per_second"])
            size = (robot["mass"], robot["length"])
            row([name, servo, *size, *speeds, f"{result['strain']:.0%}", result["falls"]])


if __name__ == "__main__":
    main()
