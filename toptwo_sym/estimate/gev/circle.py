"""A record as a circle of whole years, on which every value lies in as many sliding blocks.

Otherwise a flood in the first or the last days, or beside a gap, lies in few blocks and hardly
counts. The end is joined to the start at the same day of the year, and gaps lose their whole years.
A block that still lacks too many days borrows them from the same days of another year. The lender
changes every few blocks, so that no year counts much more than the rest. A year stands for any
disjoint block here.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers

LENDERS = 16
"""How many years take turns to lend, while the sliding block moves on by one year."""
_MOST_VALUES = 2 * 10**7  # of the completed stretches


@dataclass(frozen=True, eq=False)
class Years:
    """The disjoint blocks `series[start:stop]` that can lend, and the mean `length` of a block."""

    series: Floats
    starts: Integers
    stops: Integers
    length: float

    def circle(self) -> Integers:
        """The positions that make up the circle. Those of the closing gap may exceed the series."""
        observed = np.flatnonzero(~np.isnan(self.series))
        first, span = observed[0], observed[-1] + 1 - observed[0]
        leap_day = np.ptp(self.stops - self.starts)
        years = math.ceil((span - leap_day) / self.length)
        kept = np.ones(max(span, round(years * self.length)), bool)
        gaps = np.diff(observed) - 1
        for before in np.flatnonzero(gaps + leap_day >= self.length):
            whole_years = round((gaps[before] + leap_day) // self.length * self.length)
            opening = observed[before] + 1 - first
            kept[opening : opening + min(whole_years, gaps[before])] = False
        return first + np.flatnonzero(kept)

    def at(self, positions: Integers) -> Floats:
        """The values, with NaN beyond the end of the series."""
        values = self.series.take(positions, mode="clip")
        values[positions >= len(self.series)] = np.nan
        return values

    def completed(
        self, positions: Integers, lacking: Integers, size: int
    ) -> tuple[Floats, Integers]:
        """Complete the sliding blocks of `positions` that begin at the indices `lacking`.

        Returns stretches of values, end to end, and for each sliding block of these the index that
        it stands for, or −1.
        """
        turn = max(math.ceil(size / LENDERS), math.ceil(len(lacking) * size / _MOST_VALUES))
        onwards = lacking - lacking[0]
        turns, turn_of = np.unique(onwards // turn, return_inverse=True)
        width = turn + size - 1
        openings = lacking[0] + turn * turns
        places = positions.take(openings[:, None] + np.arange(width), mode="clip")
        lenders = np.arange(len(turns)) * max(len(self.starts) // len(turns), 1) % len(self.starts)
        values = self.at(places)
        row, column = np.nonzero(np.isnan(values))
        day = ((places[row, column] - self.starts[0]) % self.length).astype(np.int64)
        lender = lenders[row]
        values[row, column] = self.series[
            np.minimum(self.starts[lender] + day, self.stops[lender] - 1)
        ]
        stands_for = np.full(values.size - size + 1, -1)
        stands_for[turn_of * width + onwards % turn] = lacking
        return values.ravel(), stands_for
