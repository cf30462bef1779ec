"""The chosen themes agree with the counts that are reported for them."""

import noisysub_core as ns


def test_a_theme_that_is_reported_with_no_tick_gives_way_to_one_with_ticks():
    items = [ns.Item(str(n), f"Response {n}.") for n in range(400)]
    # "Early" has more ticks, but all of them come during its trial, before its count begins.
    ticked_at = {"Common": range(0, 70, 2), "Early": (3, 5, 7), "Late": (55, 61)}
    with ns.open_store(":memory:") as store:
        study = store.create_study("Course", items, algorithm="themes", k=2, people=1, quota=70, seed=0)
        for place in range(70):
            question, ticks, offers = study.ask("simulated"), [], []
            if question.kind == "match":
                ticks = [option.id for option in question.options if place in ticked_at[option.name]]
                offers = [ns.Offer(0, name) for name in list(ticked_at)[place : place + 1]]
            study.answer(question.id, ticks=ticks, offers=offers)
        result = study.result()
    assert result.done
    assert [theme.name for theme in result.themes] == ["Common", "Late"]
    assert result.themes[1].ticked == 2
