"""Simulated raters for a study of themes, on responses whose sentences have tags."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..items.model import Item

#: A rater notices each of a response's tags with their own chance, which is drawn from this range.
NOTICES = (0.7, 0.95)
#: The chance that they tick a theme that they noticed, and any other.
TICKS, SLIPS = 0.9, 0.02
#: The chance that they offer a sentence: with a tag that they did not tick, with no tag, and with no tag but alone.
OFFERS, OFFERS_UNTAGGED, OFFERS_ALONE = 0.6, 0.03, 0.3
MOST_OFFERS = 2


class Sentence(NamedTuple):
    text: str
    tags: tuple[str, ...]
    side: str


class Tagged:
    """Responses whose themes are known. The study gets only their texts."""

    def __init__(self, responses: Sequence[Sequence[Sentence]], ids: Sequence[str] = ()) -> None:
        self.responses = dict(zip(ids or map(str, range(len(responses))), responses, strict=True))
        self.items = tuple(
            Item(name, " ".join(each.text for each in own)) for name, own in self.responses.items()
        )
        self.tags = {name: {tag for each in own for tag in each.tags} for name, own in self.responses.items()}
        counts = Counter(tag for tags in self.tags.values() for tag in tags)
        self.shares = {tag: count / len(responses) for tag, count in counts.most_common()}
        self.side_of = {min(each.tags): each.side for own in responses for each in own if each.tags}
        #: What each offered name stands for. A name that is not here stands for the tag of that name, if there is one.
        self.meanings: dict[str, str | None] = {}

    def meaning(self, name: str) -> str | None:
        return self.meanings.get(name, name if name in self.shares else None)

    def new_name(self, tag: str | None) -> str:
        """Return a name that is unique and tells nothing."""
        self.meanings[name := f"Theme {len(self.meanings) + 1}"] = tag
        return name

    def quality(self, names: Iterable[str], k: int, side: str | None = None) -> float:
        """Return the summed share of the distinct tags that these names stand for, over that of the k commonest."""
        shares = {tag: share for tag, share in self.shares.items() if side in (None, self.side_of.get(tag))}
        found = sum(shares.get(tag or "", 0.0) for tag in {self.meaning(name) for name in names})
        return found / sum(list(shares.values())[:k])


class ThemeRater:
    def __init__(self, tagged: Tagged, rng: random.Random) -> None:
        self._tagged = tagged
        self._rng = rng
        self.notices = rng.uniform(*NOTICES)

    def chance_of_a_tick(self, share: float) -> float:
        """Return the share that this rater would count for a theme with this true share."""
        return SLIPS + share * self.notices * (TICKS - SLIPS)

    def ticks(self, item: str, names: Sequence[str]) -> list[int]:
        """Return the places of the names that they tick for a response."""
        rng = self._rng
        noticed = {tag for tag in sorted(self._tagged.tags[item]) if rng.random() < self.notices}
        chances = (TICKS if self._tagged.meaning(name) in noticed else SLIPS for name in names)
        return [place for place, chance in enumerate(chances) if rng.random() < chance]

    def offers(
        self, item: str, shown: Sequence[str], ticked: Sequence[str], sides: Sequence[str]
    ) -> list[tuple[int, str, str | None]]:
        """Return each offer as the place of its sentence among those `shown`, its name and its side."""
        rng, own = self._rng, self._tagged.responses[item]
        said = {self._tagged.meaning(name) for name in ticked}
        offers: list[tuple[int, str, str | None]] = []
        for sentence in rng.sample(list(own), len(own)):
            tag = min(sentence.tags, default=None)
            chance = (OFFERS_ALONE if len(own) == 1 else OFFERS_UNTAGGED) if tag is None else OFFERS
            if (
                shown
                and len(offers) < MOST_OFFERS
                and (tag is None or tag not in said)
                and rng.random() < chance
            ):
                side = (sentence.side if sentence.side in sides else rng.choice(sides)) if sides else None
                offers.append((_place_of(sentence.text, shown), self._tagged.new_name(tag), side))
        return offers

    def twins(self, name: str, others: Sequence[str]) -> list[int]:
        """Return the places of the names that they call the same as this one."""
        tag = self._tagged.meaning(name)
        are_twins = (tag is not None and self._tagged.meaning(other) == tag for other in others)
        return [
            place
            for place, is_twin in enumerate(are_twins)
            if self._rng.random() < (TICKS * self.notices if is_twin else SLIPS)
        ]


def _place_of(sentence: str, shown: Sequence[str]) -> int:
    """Return which of the study's sentences is most like this one, since the two may split a text differently."""
    words = set(sentence.split())
    return max(
        range(len(shown)),
        key=lambda place: len(words & (own := set(shown[place].split()))) / len(words | own),
    )
