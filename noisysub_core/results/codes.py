"""A code for each thing that a verdict can say, so that pages and tests need not read its sentences."""

from enum import StrEnum, auto


class Code(StrEnum):
    # What is certified.
    #: The study is finished, and every choice has the guarantee at the study's own ε.
    CERTIFIED = auto()
    #: Only the first picks of a draft have it.
    PARTLY_CERTIFIED = auto()
    #: It holds at a wider ε than was aimed for, or with choices that rest on estimates.
    WEAKENED = auto()
    #: The algorithm bounds the whole summary, and no single pick.
    WHOLE_SUMMARY_ONLY = auto()
    #: The claim is what finishing the study would certify.
    PROSPECTIVE = auto()
    #: A study of themes has finished, and its ranges hold.
    SHARES_COUNTED = auto()
    #: It is still running, and they hold all the same.
    SHARES_SO_FAR = auto()

    # Why nothing is.
    ESTIMATES_ONLY = auto()
    PRACTICE = auto()
    TRUSTS_ONE_RATING = auto()
    TOO_WIDE = auto()
    STOPPED_A_ROUND_SHORT = auto()
    NEEDS_EXCLUDED_RATINGS = auto()
    ASSUMPTION_BROKEN = auto()

    #: The researcher or the budget stopped the study.
    ENDED_EARLY = auto()
    #: The researcher's last edit changed something that the claim is about.
    EDITED = auto()

    # Caveats.
    #: An earlier release certified picks that do not pass with the checkers in order of arrival.
    TAKEN_BACK = auto()
    NO_ITEMS_APART = auto()
    NARROW_RATINGS = auto()
    IGNORING_THE_SUMMARY = auto()
    CONTRADICTIONS = auto()
    SLOW_CHECKERS_CUT_SHORT = auto()
    OFTEN_SKIPPED = auto()
    FLAGGED_RATERS = auto()
    EXCLUSIONS = auto()
    WITHDRAWALS = auto()
    OUT_OF_REACH = auto()
    LOW_AGREEMENT = auto()
    #: More themes may be above `min_share` than the list has room for.
    LIST_FULL = auto()
