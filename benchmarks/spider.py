"""Bishop's spider: our search and his own, judged in PyBullet on unseen bodies and terrain."""

from common import gaitsmith, header, parser, row, workspace

SECONDS = 14


def main() -> None:
    flags = parser(__doc__, minutes=60)
    flags.add_argument("--gaits", nargs="+", help="judge these, and evolve nothing")
    arguments = flags.parse_args()
    header("Gait", "Engine", "Along, m", "Distance, m", "His score", "Strain", "Falls")
    with workspace(arguments.keep) as folder:
        gaits = arguments.gaits or [
            gaitsmith("evolve", name, "--out", folder / name, "--minutes", arguments.minutes)[
                "gait"
            ]
            for name in ("spider", "bishop")
        ]
        for gait in gaits:
            for engine in ("pybullet", "mujoco"):
                settings = "--terrain", "bishop", "--seconds", SECONDS, "--engine", engine
                made = gaitsmith("evaluate", gait, "--task", "bishop", *settings)
                travel = made["speed"] * SECONDS, made["distance"], made["score"]
                row([gait, engine, *travel, f"{made['strain']:.0%}", made["falls"]])


if __name__ == "__main__":
    main()
