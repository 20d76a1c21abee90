"""The base of the six serial buses, and of the four whose servos answer for themselves."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from gaitsmith.hardware.buses.common import clamped, typical_goals
from gaitsmith.hardware.buses.frames import Frame, Framing
from gaitsmith.hardware.buses.interface import Reading
from gaitsmith.hardware.buses.port import BITS_PER_BYTE, Port
from gaitsmith.hardware.hardware_file import Hardware

ROUND_TRIP = 0.001  # of a USB adapter in low-latency mode
NO_ANSWER = "No answer from servo {}. Check the power, the cables, the ids and `baud`."
NOT_ENGAGED = "Servo {} did not turn its torque on. Let it cool, then cycle its power."


class SerialBus(ABC):
    """`Bus` describes the public methods."""

    def __init__(self, hardware: Hardware, port: Port) -> None:
        self._hardware, self._port = hardware, port
        self._engaged: set[int] = set()

    @abstractmethod
    def read(self, ids: Sequence[int]) -> dict[int, Reading]: ...

    @abstractmethod
    def read_seconds(self, count: int) -> float: ...

    @abstractmethod
    def _engage(self, goals: Mapping[int, int]) -> None: ...

    @abstractmethod
    def _goal_frames(self, goals: Mapping[int, int]) -> list[bytes]: ...

    @abstractmethod
    def _relax(self, ids: Sequence[int]) -> None: ...

    def engage(self, goals: Mapping[int, int]) -> None:
        if goals:
            self._engage(clamped(self._hardware, goals))
            self._engaged.update(goals)

    def write(self, goals: Mapping[int, int]) -> None:
        if goals:
            self._port.send(*self._goal_frames(clamped(self._hardware, goals)))

    def relax(self, ids: Sequence[int]) -> None:
        if ids:
            self._engaged.difference_update(ids)
            self._relax(ids)

    def write_seconds(self, count: int) -> float:
        frames = self._goal_frames(typical_goals(self._hardware, count)) if count else []
        return self._seconds(sum(map(len, frames)))

    def close(self) -> None:
        self._port.close()

    def _seconds(self, size: float) -> float:
        return size * BITS_PER_BYTE / self._hardware.link_speed


class ServoBus(SerialBus):
    """Servos on one half-duplex wire.

    A reply is known by its id, code and size. No request has the shape of its own reply, and no
    two questions share one. So an echo, an acknowledgement or a late reply is never mistaken for
    the answer, and whether the adapter echoes does not matter.
    """

    framing: Framing
    reply_delay = 0.0

    def _reply_seconds(self, size: int) -> float:
        return self._seconds(self.framing.reply_overhead + size) + self.reply_delay

    def _exchange(
        self, request: bytes, ids: Sequence[int], size: int, wait: float, code: int | None = None
    ) -> dict[int, Frame]:
        """The replies with `size` bytes of data from these ids, until the last id has given one."""
        replies: dict[int, Frame] = {}
        heard = bytearray()
        for chunk in self._port.ask(request, self._reply_seconds(size) + wait, len(ids)):
            heard += chunk
            for frame in self.framing.take(heard):
                if frame.id in ids and len(frame.data) == size and code in (None, frame.code):
                    replies[frame.id] = frame
            if ids[-1] in replies:
                break
        return replies
