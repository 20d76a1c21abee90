"""Each springy organism's search, and the snake with its frequencies frozen and free."""

import json
from pathlib import Path
from statistics import mean, stdev

from common import gaitsmith, header, parser, row, workspace

from gaitsmith.evolution.experiment import find_experiment

GENERATIONS = {"pyramids": 15, "springy_snake": 25, "round_ladder": 40, "horse": 60}
GENERATIONS |= {"horse_flag": 36}
SHORT = {"population": 144, "finalists": 3, "final_episodes": 2}  # of the ten runs of the snake


def each(folder: Path, names: list[str]) -> None:
    header("Run", "Generations", "Minutes", "Distance, m", "Lengths", "Breaches", "At the flag")
    for name in names:
        run = gaitsmith("evolve", name, "--generations", GENERATIONS[name], "--out", folder / name)
        made = gaitsmith("evaluate", folder / name)
        lengths = made["distance"] / gaitsmith("check", run["robot"])["length"]
        figures = made["distance"], lengths, made["breaches"], made["arrivals"]
        row([name, run["generations"], run["wall_seconds"] / 60, *figures])


def frequencies(folder: Path, generations: int) -> None:
    header("Frequencies", "Score by seed, m", "Mean", "Standard deviation")
    usual = find_experiment("springy_snake").changed({"generations": generations})
    for label, freeze in (("frozen", usual.freeze), ("free", {})):
        settings = usual.model_dump(exclude_none=True) | {"freeze": freeze}
        file = folder / f"{label}.yaml"
        file.write_text(json.dumps(settings | SHORT))
        scores = []
        for seed in range(1, 6):
            out = folder / f"{label}-{seed}"
            gaitsmith("evolve", file, "--seed", seed, "--out", out)
            scores.append(gaitsmith("evaluate", out, "--episodes", 10)["score"])
        row([label, ", ".join(f"{score:.1f}" for score in scores), mean(scores), stdev(scores)])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("parts", nargs="*", help=f"any of: {', '.join(GENERATIONS)}, frequencies")
    flags.add_argument("--keep", type=Path, help="a folder to keep the runs in")
    arguments = flags.parse_args()
    parts = arguments.parts or [*GENERATIONS, "frequencies"]
    with workspace(arguments.keep) as folder:
        each(folder, [name for name in parts if name in GENERATIONS])
        if "frequencies" in parts:
            frequencies(folder, generations=20)


if __name__ == "__main__":
    main()
