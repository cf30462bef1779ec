"""The lessons. They need no key, so every slider's range also bounds the work that it can cause."""

from . import diminishing_returns, gap, one_interval, pseudocode, race

LESSONS = {
    "1. Diminishing returns": diminishing_returns.lesson,
    "2. One interval": one_interval.lesson,
    "3. The gap": gap.lesson,
    "4. Step by step": pseudocode.lesson,
    "5. A race": race.lesson,
}
