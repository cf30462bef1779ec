"""The algorithms by their public names, with all that the rest of the package knows about each."""

from dataclasses import KW_ONLY, dataclass, replace

from ..errors import SettingsError
from .base import Algorithm
from .draft_ctg import DraftThenCheck
from .lazy_cdg.machine import LazyDoubleGreedy
from .lazy_ctg.machine import LazyThreshGreedy
from .parameters import SMALLEST
from .parts.certifying import Certifying
from .parts.content import ContentGuided
from .parts.revising import Revisable
from .parts.themes import FindsThemes
from .problem import Noise, Problem
from .published.cctg import ContinuousThreshGreedy
from .published.cdg import ConfidentDoubleGreedy
from .published.ctg import ConfThreshGreedy
from .published.ctg2 import ConfThreshGreedy2
from .published.eps_ap import FixedPrecisionGreedy
from .published.exp_greedy import ExpGreedy, ExpGreedyK
from .themes import FindThenCount
from .traits import (
    CascadesBeforehand,
    Citation,
    Colour,
    CostGuarantee,
    Growth,
    ScaledPilot,
    ShareGuarantee,
    SizeGuarantee,
    Style,
)


@dataclass(frozen=True)
class Entry:
    machine: type[Algorithm]
    title: str
    _: KW_ONLY
    # These four have no defaults, or a new algorithm would silently claim what is true of another.
    #: None for the trusting algorithms, and only for them.
    guarantee: SizeGuarantee | CostGuarantee | ShareGuarantee | None
    citation: Citation
    style: Style
    cost_model: ScaledPilot | CascadesBeforehand
    #: What its name stands for and what it does, in a sentence or two. Empty if the title says enough.
    explanation: str = ""
    #: It keeps whatever is worth a cost, rather than a fixed number of items.
    by_cost: bool = False
    takes_alpha: bool = False
    takes_matroid: bool = False
    needs_bounded: bool = False
    #: A noise-free algorithm: it takes the first answer to each question as the truth.
    trusting: bool = False
    #: One sample is two ratings, one on each side of double greedy's comparison.
    samples_in_pairs: bool = False
    #: It has a whole summary from the start, estimated by a model, and items may leave it again.
    keeps_draft: bool = False
    #: Its intervals bound a multiple of the gain, so they cannot be shown as the gain's.
    relative_intervals: bool = False
    #: It ranks the items against each other, and has no threshold to compare them with.
    ranks_items: bool = False

    def __post_init__(self) -> None:
        fitting: type = type(None) if self.trusting else CostGuarantee if self.by_cost else SizeGuarantee
        fitting = ShareGuarantee if self.finds_themes else fitting
        if not isinstance(self.guarantee, fitting):
            raise TypeError(f"The guarantee of {self.title} must be a {fitting.__name__}.")

    @property
    def certifies(self) -> bool:
        """Whether it checks its draft on newcomers."""
        return issubclass(self.machine, Certifying)

    @property
    def finds_themes(self) -> bool:
        """Whether it finds and counts themes, rather than choosing items by their ratings."""
        return issubclass(self.machine, FindsThemes)

    @property
    def revisable(self) -> bool:
        """Whether it takes pinned items, and changes to the items or the summary's size."""
        return issubclass(self.machine, Revisable)

    @property
    def uses_content(self) -> bool:
        """Whether the items' content guides its questions."""
        return issubclass(self.machine, ContentGuided)

    def shortlist_if_guided(self, problem: Problem) -> int | None:
        """Return how many items content would narrow the collection to, or None if it would keep them all."""
        return self.machine.shortlist_if_guided(problem) if issubclass(self.machine, ContentGuided) else None

    def build(self, problem: Problem) -> Algorithm:
        if self.trusting:
            problem = replace(
                problem, noise=Noise(0.0, panel=problem.noise.panel), epsilon=SMALLEST / problem.n
            )
        return self.machine(problem)


_PAPER = "Chen, Xing and Crawford (arXiv 2312.00155)"
_SINGLA = "(Singla, Tschiatschek and Krause 2016)"
_BETTING = "the betting intervals of Waudby-Smith and Ramdas (arXiv 2010.09686)"

_CTG_GUARANTEE = SizeGuarantee(
    shortfall=lambda alpha, epsilon: alpha,
    loss=lambda k, epsilon: 2 * k * epsilon,
    on_average=False,
    holds_for_each_pick=True,
)
_EXP_GREEDY_GUARANTEE = SizeGuarantee(
    shortfall=lambda alpha, epsilon: 0,
    loss=lambda k, epsilon: k * epsilon,
    on_average=False,
    holds_for_each_pick=True,
)

#: Those that choose items by their ratings.
ALGORITHMS = {
    "draft-ctg": Entry(
        DraftThenCheck,
        "Draft, then check (recommended)",
        explanation="Draft, then check (draft-ctg) keeps a whole summary from the first rating on. Newcomers then "
        "put it to the test of Confident Threshold Greedy (CTG).",
        guarantee=_CTG_GUARANTEE,
        citation=Citation(
            "Draft CTG, which drafts a summary from a Bayesian model of the ratings, and tests it on other people "
            f"against the acceptance inequality of {_PAPER}",
            _BETTING,
        ),
        style=Style(Colour.GREEN, "square"),
        cost_model=ScaledPilot(Growth.LARGER_OF_N_AND_K, epsilon_power=1, sample_weight=10),
        keeps_draft=True,
        takes_alpha=True,
        needs_bounded=True,
    ),
    "lazy-ctg": Entry(
        LazyThreshGreedy,
        "Lazy CTG",
        explanation="Lazy CTG is Confident Threshold Greedy made to ask less: it settles one pick at a time, and "
        "asks only about items that could still be next.",
        guarantee=_CTG_GUARANTEE,
        citation=Citation(f"Lazy CTG, a variant of the threshold greedy algorithm of {_PAPER}", _BETTING),
        style=Style(Colour.GREEN, "star"),
        cost_model=ScaledPilot(Growth.LARGER_OF_N_AND_K, epsilon_power=2),
        takes_alpha=True,
    ),
    "lazy-cdg": Entry(
        LazyDoubleGreedy,
        "Lazy CDG (recommended)",
        explanation="Lazy CDG is Confident Double Greedy made to ask less: it keeps or drops each item in turn.",
        guarantee=CostGuarantee(),
        citation=Citation(f"Lazy CDG, a variant of the double greedy algorithm of {_PAPER}", _BETTING),
        style=Style(Colour.GREEN, "star"),
        cost_model=ScaledPilot(Growth.N, epsilon_power=2),
        by_cost=True,
    ),
    "ctg": Entry(
        ConfThreshGreedy,
        "CTG, as published",
        explanation="CTG, Confident Threshold Greedy, keeps each item whose ratings clear a falling bar.",
        guarantee=_CTG_GUARANTEE,
        citation=Citation(f"CTG of {_PAPER}", intervals=None),
        style=Style(Colour.BLUE, "circle"),
        cost_model=ScaledPilot(Growth.N_OVER_ALPHA, epsilon_power=2),
        takes_alpha=True,
    ),
    "cdg": Entry(
        ConfidentDoubleGreedy,
        "CDG, as published",
        explanation="CDG, Confident Double Greedy, keeps or drops each item in turn, by its ratings against a cost.",
        guarantee=CostGuarantee(),
        citation=Citation(f"CDG of {_PAPER}", intervals=None),
        style=Style(Colour.BLUE, "circle"),
        cost_model=ScaledPilot(Growth.N, epsilon_power=2),
        by_cost=True,
        samples_in_pairs=True,
    ),
    "ctg2": Entry(
        ConfThreshGreedy2,
        "CTG2",
        explanation="CTG2 is Confident Threshold Greedy with a margin that is partly relative to the bar.",
        guarantee=_CTG_GUARANTEE,
        citation=Citation(f"CTG2 of {_PAPER}", intervals=None),
        style=Style(Colour.SKY, "diamond"),
        cost_model=ScaledPilot(Growth.N_OVER_ALPHA, epsilon_power=1),
        relative_intervals=True,
        takes_alpha=True,
        needs_bounded=True,
    ),
    "cctg": Entry(
        ContinuousThreshGreedy,
        "CCTG (allows limits for groups)",
        explanation="CCTG, Confident Continuous Threshold Greedy, chooses fractions of items, and rounds them at "
        "the end.",
        guarantee=SizeGuarantee(
            shortfall=lambda alpha, epsilon: 2 * epsilon,
            loss=lambda k, epsilon: epsilon,
            on_average=True,
            holds_for_each_pick=False,
        ),
        citation=Citation(f"CCTG of {_PAPER}", intervals=None),
        style=Style(Colour.PINK, "cross"),
        # Its ε also sets its steps, rounds and relative error.
        cost_model=ScaledPilot(Growth.N_TIMES_K, epsilon_power=4, pilot_epsilon=0.5, sample_weight=5),
        relative_intervals=True,
        takes_matroid=True,
        needs_bounded=True,
    ),
    "eps-ap": Entry(
        FixedPrecisionGreedy,
        "EPS-AP (fixed precision)",
        explanation="EPS-AP, the ε-approximation, measures every gain to a fixed precision, however clear the case.",
        guarantee=_CTG_GUARANTEE,
        citation=Citation(f"EPS-AP of {_PAPER}", intervals=None),
        style=Style(Colour.AMBER, "square"),
        cost_model=ScaledPilot(Growth.N_OVER_ALPHA, epsilon_power=2),
        takes_alpha=True,
    ),
    "exp-greedy": Entry(
        ExpGreedy,
        "EXP-GREEDY",
        explanation="EXP-GREEDY explores until it knows the best next item, and then takes it.",
        guarantee=_EXP_GREEDY_GUARANTEE,
        citation=Citation(f"a reconstruction of ExpGreedy {_SINGLA}", intervals=None),
        style=Style(Colour.RED, "triangle-up"),
        cost_model=ScaledPilot(Growth.N_TIMES_K, epsilon_power=2),
        ranks_items=True,
    ),
    "exp-greedy-k": Entry(
        ExpGreedyK,
        "EXP-GREEDY-K",
        explanation="EXP-GREEDY-K explores until it knows a few of the best next items, and takes one at random.",
        guarantee=replace(_EXP_GREEDY_GUARANTEE, on_average=True, holds_for_each_pick=False),
        citation=Citation(f"a reconstruction of the randomized ExpGreedy {_SINGLA}", intervals=None),
        style=Style(Colour.PINK, "triangle-down"),
        cost_model=ScaledPilot(Growth.N_TIMES_K, epsilon_power=2),
        ranks_items=True,
    ),
    "greedy": Entry(
        ExpGreedy,
        "Greedy (believes every rating)",
        guarantee=None,
        citation=Citation("noise-free greedy (Nemhauser, Wolsey and Fisher 1978)", intervals=None),
        style=Style(Colour.GREY, "x"),
        cost_model=ScaledPilot(Growth.N_TIMES_K, epsilon_power=0),
        ranks_items=True,
        trusting=True,
    ),
    "threshold-greedy": Entry(
        ConfThreshGreedy,
        "Threshold greedy (believes every rating)",
        guarantee=None,
        citation=Citation("noise-free threshold greedy (Badanidiyuru and Vondrák 2014)", intervals=None),
        style=Style(Colour.GREY, "hexagon"),
        cost_model=ScaledPilot(Growth.N_OVER_ALPHA, epsilon_power=0),
        takes_alpha=True,
        trusting=True,
    ),
    "double-greedy": Entry(
        ConfidentDoubleGreedy,
        "Double greedy (believes every rating)",
        guarantee=None,
        citation=Citation(
            "noise-free double greedy (Buchbinder, Feldman, Naor and Schwartz 2015)", intervals=None
        ),
        style=Style(Colour.GREY, "x"),
        cost_model=ScaledPilot(Growth.N, epsilon_power=0),
        by_cost=True,
        trusting=True,
        samples_in_pairs=True,
    ),
}


THEMES = "themes"
_THEMES_ENTRY = Entry(
    FindThenCount,
    "Themes",
    explanation="Raters read responses that are drawn at random, tick the themes that each says, and offer new ones.",
    guarantee=ShareGuarantee(),
    citation=Citation(
        f"Confident Sample of {_PAPER}, on responses drawn at random",
        "the sub-Bernoulli confidence sequences of Howard, Ramdas, McAuliffe and Sekhon (2021), and for a count of "
        "planned size the intervals of Clopper and Pearson (1934)",
    ),
    style=Style(Colour.GREEN, "circle"),
    cost_model=ScaledPilot(Growth.N, epsilon_power=2),
)


def entry(algorithm: str) -> Entry:
    if isinstance(algorithm, str) and algorithm == THEMES:
        return _THEMES_ENTRY
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        names = ", ".join([THEMES, *ALGORITHMS])
        raise SettingsError(f"There is no algorithm {algorithm!r}; choose from {names}.")
    return ALGORITHMS[algorithm]
