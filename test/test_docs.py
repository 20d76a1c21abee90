"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

from gaitsmith.control.kinds import KINDS
from gaitsmith.evolution.optimizers import OPTIMIZERS
from gaitsmith.evolution.tasks import TASKS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


def test_the_three_new_parts_evolve_together(cli, monkeypatch, tiny, tmp_path):
    made = {}
    exec("\n".join(blocks("extending.md", "python")), made)
    for table, name, part in (
        (KINDS, "wag", "WAG"),
        (OPTIMIZERS, "climber", "Climber"),
        (TASKS, "gentle", "Gentle"),
    ):
        monkeypatch.setitem(table, name, made[part])
    path = tiny(controller="wag", optimizer="climber", task="gentle", task_options={"care": 1})
    cli("evolve", path, "--out", tmp_path / "run", "--workers", 1)
    assert any(cli("check", tmp_path / "run/gait.yaml")["weights"]["swings"])


def test_the_organism_in_the_manual_is_valid(cli, tmp_path):
    (tmp_path / "own.yaml").write_text(blocks("organisms.md", "yaml")[0])
    assert cli("check", tmp_path / "own.yaml")["joints"] == 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
