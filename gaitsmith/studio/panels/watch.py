"""Choosing what to watch."""

from gaitsmith.body.robot_file import load_robot
from gaitsmith.control.gait import Walker, load_walker
from gaitsmith.physics.terrain import TERRAINS
from gaitsmith.studio.folder import ROBOTS, Entry, shipped_entries
from gaitsmith.studio.page import Page, offer
from gaitsmith.studio.panels.player import Player
from gaitsmith.studio.walk import plain_walker


class WatchPanel:
    def __init__(self, page: Page, player: Player) -> None:
        self._page, self._player = page, player
        self._entries: dict[str, Entry] = {}
        self._menu = page.menu("Open", lambda label: self.open(label, self._entries[label]))
        self._terrain = page.bind(page.gui.add_dropdown("Terrain", list(TERRAINS)), player.restart)
        page.buttons("ROS graph", {"Attach": player.attach, "Detach": player.detach})

    def enter(self, entries: dict[str, Entry]) -> None:
        own = {label: e for label, e in entries.items() if e.kind in (*ROBOTS, "gait")}
        for label, entry in entries.items():
            if entry.kind == "run" and (entry.path / "gait.yaml").exists():
                own[label] = Entry("gait", entry.path)
        self._entries = own | shipped_entries("robot", "gait")
        offer(self._menu, self._entries)

    def open(self, label: str, entry: Entry) -> None:
        path = self._page.folder.readable(entry.path)
        is_gait = entry.kind == "gait"
        self.show(label, load_walker(str(path)) if is_gait else plain_walker(load_robot(path)))

    def show(self, label: str, walker: Walker) -> None:
        self._player.play({label: walker}, self._terrain.value)
