"""The constants that steer a search for themes. They decide which themes are found, and no range rests on them."""

#: The list has this many names more than there are places, and no fewer than a dozen.
RIVALS = 6
SHORTEST_LIST = 12
#: With `min_share`, which sets no number of places.
LONGEST_LIST = 20
#: So many more are listed only for being common: above the first share, or the second if they were offered again.
MOST_EXTRA_NAMES = 3
COMMON_SHARE, OFTEN_OFFERED_SHARE = 0.11, 0.07
#: At most this many names are dropped for others at one question.
MOST_CHANGES = 2
#: A name stays for at least this part of the finding. That bounds how many are tried, however many a hall offers.
SHORTEST_STAY = 0.02

#: The list settles after this share of the planned questions. Without a plan, it takes so many answers a name.
FINDING_SHARE = 0.62
FINDING_ANSWERS_A_NAME = 8
#: However large the plan, it settles after so many answers a name, and so many more for each person.
MOST_FINDING_ANSWERS_A_NAME = 30
MOST_FINDING_ANSWERS_A_PERSON = 8

#: The prior on an offered theme's share: its mean, and how many answers it is worth.
PRIOR_SHARE = 0.035
PRIOR_ANSWERS = 14
#: A share near 0 is as uncertain as one that is this much larger, since raters miss some points and slip on others.
LEAST_DOUBT = 0.01
#: A theme's trial takes this many answers, or this part of the finding if that is more.
TRIAL_ANSWERS = 12
TRIAL_SHARE = 0.1
#: Its planned count then starts if it is so many deviations above the bar, and its odds of being a twin are low.
CLEAR_LEAD = 0.7
COUNTING_ODDS = 1.5
#: After this part of the finding, all counts start but those of so many places that are kept for trials.
LATE = 0.6
LATE_TRIALS = 4
#: A theme keeps its place as if it were so many deviations higher: for being listed, and for being counted too.
LISTED_BONUS = 0.25
COUNTED_BONUS = 1.0
#: A theme is chosen by its mean less so many deviations.
CAUTION = 0.5
#: Only the latest offers wait for a trial. A common theme is offered again.
WAITING_OFFERS = 30

#: The prior odds that an offer repeats an earlier theme of its side are this many times that theme's share.
TWIN_ODDS_A_SHARE = 0.8
#: The mean and the weight of the prior on that share.
TWIN_SHARE, TWIN_ANSWERS = 0.1, 6
#: The factors if their names share most words, and if whoever offered the later one also ticked the earlier.
ALIKE_NAMES = 5.0
TICKED_BESIDE = 0.05
#: No prior is above this, so that it takes ticks or a rater's word to fold two names that differ.
MOST_PRIOR_ODDS = 0.7
#: The chance that a rater who sees a point ticks a name for it, and that they tick a name by mistake.
TICKS_IT = 0.88
SLIPS = 0.025
#: The chance that two different themes are related, and the most that their ticks then overlap.
RELATED = 0.1
MOST_OVERLAP = 0.45
#: Some raters tick only one of two names for a point, so ticks that differ can lower the odds only so far.
LEAST_TICK_FACTOR = 0.15
#: Longer counts of a pair's ticks are scaled down to this. They then seldom change, and their factor is remembered.
MOST_COMPARED = 400
#: The chance that a rater calls two twins the same, and two other themes.
SAYS_SAME = 0.75
SAYS_SAME_WRONGLY = 0.02
#: Two themes are folded together above these odds, or the second if a count would be broken off.
FOLDING_ODDS = 4.0
SURE_ODDS = 40.0
#: From these odds until it is sure, it is worth asking.
ASKING_ODDS = 0.02
#: Those odds double with each question that finds no twin, up to these. One that finds a twin makes up for so many.
MOST_ASKING_ODDS = 0.5
MISSES_A_TWIN = 3
SAME_OPTIONS = 6
MOST_SAME_VOTES = 3

#: How many people a response is put to before it is given up as unread.
MOST_TRIES = 3
#: This share of the answers are second readings, within these bounds, to measure agreement.
SECOND_READINGS = 0.04
SECOND_READINGS_BETWEEN = (6, 100)
QUOTE_OPTIONS = 4
#: A quote for a slide has about this many characters, and is looked for in this many ticked responses.
QUOTE_LENGTHS = (30, 170)
QUOTED_RESPONSES = 40
