"""Braga's published vectors, and his algorithm against CMA-ES on the same number of episodes."""

from statistics import median

from common import gaitsmith, header, parser, row, workspace

SECONDS = 4  # as in the search
VECTORS = ("boogie", "pace", "trot", "speed_boat")


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seeds", type=int, default=3)
    arguments = flags.parse_args()
    header("Vector", "Distance, m", "Forward, m", "In MuJoCo, m", "Strain", "Falls")
    for name in VECTORS:
        words = "evaluate", f"braga_{name}", "--seconds", SECONDS
        made, fast = gaitsmith(*words), gaitsmith(*words, "--engine", "mujoco")
        travel = made["distance"], made["forward_speed"] * SECONDS, fast["distance"]
        row([name, *travel, f"{made['strain']:.0%}", made["falls"]])
    header("Fitness", "Optimiser", "Episodes", "Score by seed, m", "Median", "Falls")
    with workspace() as folder:
        for task in ("distance", "straight"):
            for optimizer in ("braga", "cma-es"):
                results = []
                for seed in range(1, arguments.seeds + 1):
                    out = folder / f"{task}-{optimizer}-{seed}"
                    parts = "--task", task, "--optimizer", optimizer, "--seed", seed
                    run = gaitsmith("evolve", "braga", "--out", out, *parts)
                    results.append(gaitsmith("evaluate", out, "--seconds", SECONDS))
                scores = [made["score"] for made in results]
                listed = ", ".join(f"{score:.2f}" for score in scores)
                falls = sum(made["falls"] for made in results)
                row([task, optimizer, run["episodes"], listed, median(scores), falls])


if __name__ == "__main__":
    main()
