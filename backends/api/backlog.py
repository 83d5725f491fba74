"""Sound that waits for a listener. One that falls behind skips ahead."""

import time
from collections import deque

PATIENCE = 0.5
"""How long sound may wait. A player reads in bursts, and is not behind for that."""
_FRESH = 0.07


class Backlog:
    def __init__(self) -> None:
        self._pieces: deque[tuple[float, bytes]] = deque()
        self.is_behind = False

    def __len__(self) -> int:
        return len(self._pieces)

    def add(self, piece: bytes) -> None:
        self._pieces.append((now := time.monotonic(), piece))
        self.is_behind |= now - self._pieces[0][0] > PATIENCE
        # Only the newest is kept, or a listener that came back would stay late for ever.
        while self.is_behind and now - self._pieces[0][0] > _FRESH:
            self._pieces.popleft()

    def take(self, most: int) -> list[bytes]:
        self.is_behind = False
        return [self._pieces.popleft()[1] for _ in range(min(most, len(self._pieces)))]
