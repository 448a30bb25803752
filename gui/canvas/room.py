"""Which parts of a picture are still free to write on."""

CELL = 4  # pixels


class Room:
    """Each row of cells is the bits of one integer, which is far quicker than a small array."""

    def __init__(self, height: float) -> None:
        self._rows = [0] * (int(height) // CELL + 1)

    def take(self, x: float, y: float, width: float, height: float) -> None:
        """Mark a box as taken."""
        rows, columns = self._cells(x, y, width, height)
        for row in rows:
            self._rows[row] |= columns

    def is_free(self, x: float, y: float, width: float, height: float) -> bool:
        """Whether none of a box is taken."""
        rows, columns = self._cells(x, y, width, height)
        return not any(self._rows[row] & columns for row in rows)

    def _cells(self, x: float, y: float, width: float, height: float) -> tuple[range, int]:
        left, right = max(0, int(x // CELL)), max(0, int((x + width) // CELL) + 1)
        rows = range(max(0, int(y // CELL)), min(int((y + height) // CELL) + 1, len(self._rows)))
        return rows, (1 << right) - (1 << left)
