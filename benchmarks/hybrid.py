"""`hybrid` against `cpg` on rough ground and under pushes, on the same number of episodes.

Both share a first third as `cpg`. One then goes on as it was, and the other as a hybrid.
"""

from statistics import fmean, stdev

from common import gaitsmith, header, parser, row, workspace

TERRAINS = ("rough", "flat")


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--robot", default="quadruped")
    flags.add_argument("--seeds", type=int, default=5)
    flags.add_argument("--generations", type=int, default=120)
    arguments = flags.parse_args()
    first, gains = arguments.generations // 3, {terrain: [] for terrain in TERRAINS}
    header("Seed", "Ground", "cpg, m", "hybrid, m", "Gain", "Score", "Strain", "Falls")
    with workspace() as folder:
        for seed in range(1, arguments.seeds + 1):
            cpg, hybrid = folder / f"cpg{seed}", folder / f"hybrid{seed}"
            evolve = "evolve", arguments.robot, "--terrain", "rough"
            gaitsmith(*evolve, "--out", cpg, "--seed", seed, "--generations", first)
            rest = "--generations", arguments.generations - first, "--seed", 100 + seed
            gaitsmith(*evolve, "--out", hybrid, "--controller", "hybrid", "--start", cpg, *rest)
            gaitsmith(*evolve, "--out", cpg, "--resume", "--generations", arguments.generations)
            for terrain in TERRAINS:
                a, b = (gaitsmith("evaluate", run, "--terrain", terrain) for run in (cpg, hybrid))
                gains[terrain].append(b["speed"] / a["speed"] - 1)
                pairs = [
                    f"{a[key]:{form}}, {b[key]:{form}}"
                    for key, form in (("score", ".2f"), ("strain", ".0%"), ("falls", "d"))
                ]
                travel = a["speed"] * a["seconds"], b["speed"] * b["seconds"]
                row([seed, terrain, *travel, f"{gains[terrain][-1]:+.0%}", *pairs])
    for terrain, own in gains.items():
        spread = f" ± {stdev(own) / len(own) ** 0.5:.0%}" if len(own) > 1 else ""
        print(
            f"\nMean gain on {terrain} ground, with its standard error: {fmean(own):+.0%}{spread}"
        )


if __name__ == "__main__":
    main()
