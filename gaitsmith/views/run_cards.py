"""The report's account of the search and of the gait that it found."""

import math
from statistics import median

import numpy as np

from gaitsmith.actuators.servos import SUSTAINED
from gaitsmith.body.measures import size_of
from gaitsmith.physics.engine import JUDGE
from gaitsmith.views.findings import Findings, History
from gaitsmith.views.markup import Markup, card, join, legend, table, tag
from gaitsmith.views.plot import Plot, bar, padded, track_row
from gaitsmith.views.walk_charts import loads

ENGINE_NAMES = {"pybullet": "PyBullet", "mujoco": "MuJoCo"}
_MAX_POINTS = 500
_LONGEST_LIST = 16  # of weights, that is still printed


def headline(findings: Findings) -> Markup:
    outcomes, robot = findings.outcomes[JUDGE], findings.walker.robot
    speed, length = median(o.speed for o in outcomes), size_of(robot).length
    rms, _ = loads(findings.film)
    falls, last = sum(o.fell for o in outcomes), findings.history.last
    fitness = findings.walker.gait.made.fitness if findings.finished else max(last.scores)
    where = "in the finals" if findings.finished else "in the last generation"
    figures = (
        (f"{speed:.2f}", "m/s", "in PyBullet, from standing", False),
        (f"{speed / length:.2f}", "lengths/s", f"of a {length:.3g} m body", False),
        (
            str(falls),
            "fall" if falls == 1 else "falls",
            f"in {_episodes(len(outcomes))}",
            falls > 0,
        ),
        (f"{rms.max():.0%}", "of stall", "RMS, in the busiest joint", rms.max() > SUSTAINED),
        (f"{fitness:.2f}", "fitness", where, False),
    )
    return join(
        *(
            tag("div.figure.bad" if bad else "div.figure", tag("b", value), unit, tag("p", note))
            for value, unit, note, bad in figures
        )
    )


def _episodes(count: int) -> str:
    return f"{count} fresh episode{'s' * (count != 1)}"


def fitness(history: History) -> Markup:
    """A long run is drawn in bins of generations."""
    title, count = "Fitness by generation", len(history.best)
    sound = np.isfinite(history.best)
    if not sound.any():
        return card(title, "Every simulation blew up, so there are no scores.")
    numbers, best, mean = np.flatnonzero(sound) + 1, history.best[sound], history.mean[sound]
    starts = np.arange(0, len(best), math.ceil(len(best) / _MAX_POINTS))
    sizes = np.diff(starts, append=len(best))
    numbers = numbers[starts + sizes - 1]
    best, mean = np.maximum.reduceat(best, starts), np.add.reduceat(mean, starts) / sizes
    plot = Plot(padded(np.array([1, count]), 1), padded(np.append(best, mean), 0.1))
    plot.line(numbers, mean, "grey")
    plot.line(numbers, np.maximum.accumulate(best), "orange")
    plot.line(numbers, best, "blue")
    caption = "Body lengths a second, less penalties. Each generation meets new episodes."
    if history.blow_ups:
        caption += f" Candidates left out because they blew up: {history.blow_ups}."
    keys = legend(("blue", "best"), ("grey", "mean"), ("orange", "best so far"))
    return card(title, caption, plot.markup("generation", "fitness", 230, whole_x=True), keys)


def engines(findings: Findings) -> Markup:
    speeds = {name: [o.speed for o in outcomes] for name, outcomes in findings.outcomes.items()}
    every = [0.0, *(speed for own in speeds.values() for speed in own)]
    low, span = min(every), 1.05 * max(max(every) - min(every), 0.01)
    rows, facts = [], []
    for name, own in speeds.items():
        label, outcomes = ENGINE_NAMES.get(name, name), findings.outcomes[name]
        if not own:
            rows.append(track_row(label, [], "–"))
            facts.append(f"{label} is not installed.")
            continue
        ends = sorted([-low / span, (median(own) - low) / span])
        marks = [bar("mark", *[(speed - low) / span] * 2) for speed in own]
        pieces = [bar("blue" if name == JUDGE else "pale", *ends), *marks]
        rows.append(track_row(label, pieces, f"{median(own):.2f} m/s"))
        if name != JUDGE and (judged := median(speeds[JUDGE])) > 0.005:
            facts.append(f"{label} differs from PyBullet by {abs(median(own) / judged - 1):.0%}.")
        if falls := sum(o.fell for o in outcomes):
            blown = sum(o.broken for o in outcomes)
            facts.append(
                f"Falls in {label}: {falls}" + (f", {blown} by blow-up." if blown else ".")
            )
    evaluation = findings.evaluation
    caption = (
        f"The median of {_episodes(evaluation.episodes)} of {evaluation.seconds:g} s, from "
        f"standing; a dot is one episode. {' '.join(facts)}"
    )
    return card("Speed in each engine", caption, tag("div.rows.thick", *rows))


def top_speeds(findings: Findings) -> Markup:
    rows = [
        (name, f"{speed:.2f} {'rad/s' if name == 'turn' else 'm/s'}")
        for name, speed in findings.walker.gait.speeds.top.items()
    ]
    measured = "Measured in PyBullet on level ground, once up to speed. They limit cmd_vel."
    promised = "Not measured yet: what the weights promise if nothing slips or lags."
    return card("Top speeds", measured if findings.finished else promised, table(rows))


def weights(findings: Findings) -> Markup:
    """Nested records, such as the fitted kinematics, are no part of what was evolved."""
    gait = findings.walker.gait
    fields = type(gait.weights).model_fields
    rows = [
        (tag("code", name), _value(value), tag("span.muted", fields[name].description or ""))
        for name, value in gait.weights.model_dump().items()
        if not isinstance(value, dict)
    ]
    caption = f"Of the {gait.controller} controller, at {gait.rate:g} Hz."
    return card("Weights", caption, tag("div.weights", table(rows)), wide=True)


def settings(findings: Findings) -> Markup:
    made, last = findings.walker.gait.made, findings.history.last
    values = findings.experiment.model_dump(exclude={"format_version"}, exclude_none=True)
    values |= {"robot": findings.walker.robot.name, "terrain": findings.terrains}
    rows = [(tag("code", name), _value(value)) for name, value in values.items()]
    half = math.ceil(len(rows) / 2)
    caption = (
        f"The search reached generation {last.generation} in {last.wall_seconds:,.0f} s, with "
        f"{last.episodes:,} episodes and {last.simulated_seconds:,.0f} simulated seconds."
    )
    return card(
        "Settings",
        caption,
        tag("pre", made.command) if made.command else "",
        tag("div.halves", table(rows[:half]), table(rows[half:])),
        wide=True,
    )


def _value(value: object) -> str:
    if isinstance(value, list):
        short = len(value) <= _LONGEST_LIST
        return ", ".join(map(_value, value)) if short else f"{len(value)} values"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.3g}" if isinstance(value, float) else str(value)
