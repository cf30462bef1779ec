"""The lessons. They need no key, so every slider's range also bounds the work that it can cause."""

from . import diminishing_returns, draft_and_check, gap, one_interval, pseudocode, race, random_few

DRAFT_AND_CHECK = "6. Draft, then check"
A_RANDOM_FEW = "7. A random few"
#: A title is its lesson's address, so renumbering one breaks links to it.
LESSONS = {
    "1. Diminishing returns": diminishing_returns.lesson,
    "2. One interval": one_interval.lesson,
    "3. The gap": gap.lesson,
    "4. Step by step": pseudocode.lesson,
    "5. A race": race.lesson,
    DRAFT_AND_CHECK: draft_and_check.lesson,
    A_RANDOM_FEW: random_few.lesson,
}
