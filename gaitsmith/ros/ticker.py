"""Counts control ticks in a stream of stamps. The plant is every node's clock."""

MOST_TICKS = 5  # a longer gap is a pause, not ticks to make up for


class Ticker:
    def __init__(self, rate: float) -> None:
        self.tick = 1 / rate
        self._period = round(1e9 / rate)
        self._last: int | None = None

    def advance(self, stamp: int) -> int:
        """The ticks that have come due by `stamp`, in nanoseconds: none for a repeat."""
        ticks = None if self._last is None else round((stamp - self._last) / self._period)
        if self._last is None or ticks is None or not 0 <= ticks <= MOST_TICKS:
            self._last = stamp
            return 1
        self._last += ticks * self._period
        return ticks
