import noisysub_core as ns
from noisysub_core.study.additions import additions_to


def test_only_unseen_items_are_added_and_under_ids_that_nothing_else_has():
    items = [ns.Item("1", "cat"), ns.Item("2", "dog"), ns.Item("1-2", "eel"), ns.Item("fox")]
    study = ns.open_store(":memory:").create_study("Pets", items, k=2, people=3)
    study.remove_item("2")
    offered = [
        ns.Item("1", "gnu"),
        ns.Item("1-3", "hen"),
        ns.Item("3", "cat"),
        ns.Item("4", "dog"),
        ns.Item("fox"),
    ]
    found = additions_to(study._engine, offered)
    assert found == ([ns.Item("1-4", "gnu"), ns.Item("1-3", "hen")], 1, 2, 1)
    study.add_items(found.new)
    assert additions_to(study._engine, offered).new == []


def test_the_same_text_under_another_title_is_new():
    items = [ns.Item("1", "Good", title="Soup"), ns.Item("2", "Bad", title="Tea")]
    study = ns.open_store(":memory:").create_study("Dishes", items, k=1, people=3)
    offered = [ns.Item("3", "Good", title="Soup"), ns.Item("4", "Good", title="Tea")]
    assert additions_to(study._engine, offered).new == offered[1:]


def test_an_item_with_only_a_title_is_known_by_it_and_gains_no_text():
    items = [ns.Item("1", title="Soup"), ns.Item("2", title="Tea")]
    study = ns.open_store(":memory:").create_study("Dishes", items, k=1, people=3)
    offered = [ns.Item("1", title="Pie"), ns.Item("2", title="Soup")]
    assert additions_to(study._engine, offered).new == [ns.Item("1-2", title="Pie")]
