import pytest

from noisysub_core.errors import SettingsError
from noisysub_core.study.theme_list import FOR_AND_AGAINST, PRAISE_AND_COMPLAINT, read_list

NAMES = ["Good teacher", "Too fast", "Too expensive"]
DESCRIPTION = "Many students say so, and some of them at length."


@pytest.mark.parametrize(
    "layout",
    [
        "{name}",
        "  {name}  \r\n",
        "- {name}",
        "* {name}.",
        "•{name}",
        "{number}. {name}",
        "({number}) {name} (about 30%)",
        '{number}) "{name}"',
        "**{name}**",
        "**{number}. {name}**\n{description}",
        "**{name}:** {description}",
        "{name}: {description}",
        "{number}. **{name}** \N{EN DASH} {description}",
        "{number}. **{name}** (12 mentions): {description}",
        "- {name}\N{EM DASH}{description}",
        "{number}. {name}\n{description}\n",
        '{number}. **{name}**\n   - {description}\n   - Example: "It was."',
        "{number}. **{name}**:\n- {description}",
        "### {number}. {name}\n{description}\n\n---",
    ],
)
def test_the_names_are_read_from_any_usual_layout(layout):
    text = "\n".join(
        layout.format(name=name, number=number, description=DESCRIPTION)
        for number, name in enumerate(NAMES, 1)
    )
    assert read_list(text).themes == tuple((name, None) for name in NAMES)


@pytest.mark.parametrize("heading", ["## {}", "**{}**", "**{}:**", "{}:", "{}", "1. **{}**"])
def test_headings_are_sides_and_a_chat_models_remarks_are_left_out(heading):
    opening, closing = "Sure! Here are the main themes that I found in the reviews:", "Hope this helps!"
    lines = [heading.format("Content"), "  - Good teacher", heading.format("Price"), "  - Too expensive"]
    listed = read_list("\n".join([opening, "", *lines, "", closing]))
    assert listed.themes == (("Good teacher", "Content"), ("Too expensive", "Price"))
    assert listed.headings == ("Content", "Price")
    assert listed.left_out == (opening, closing)


@pytest.mark.parametrize(
    ("first", "second", "sides"),
    [
        ("Positive themes", "Negative themes", PRAISE_AND_COMPLAINT),
        ("What students liked", "Areas for improvement", PRAISE_AND_COMPLAINT),
        ("praise", "Complaints", PRAISE_AND_COMPLAINT),
        ("Arguments for", "Reasons for opposing it", FOR_AND_AGAINST),
        ("Staff", "Staff (night)", ("Staff", "Staff (night)")),
    ],
)
def test_a_heading_is_matched_to_the_side_that_it_means(first, second, sides):
    listed = read_list(f"# {first}\n- One\n# {second}\n- Two\n# Other\n- Three")
    assert listed.on_sides(sides) == [("One", sides[0]), ("Two", sides[1]), ("Three", None)]


def test_a_name_is_listed_once_on_each_side():
    listed = read_list("Praise:\nPace\npace\nComplaints:\nPace")
    assert listed.on_sides(PRAISE_AND_COMPLAINT) == [("Pace", "Praise"), ("Pace", "Complaint")]
    assert listed.on_sides(()) == [("Pace", None)]


def test_names_that_only_look_marked_are_kept_whole():
    names = ["24/7 support", "1.5x speed is needed", "Self-paced", "C# is hard", "الشرح واضح", "老师很好"]
    assert [name for name, _ in read_list("\n".join(names)).themes] == names
    assert read_list("- **Slow** videos\n2、价格太高").on_sides(()) == [
        ("Slow videos", None),
        ("价格太高", None),
    ]


def test_one_heading_or_many_make_no_sides():
    assert read_list("Themes:\n- One\n- Two").headings == ()
    assert read_list("\n".join(f"# Part {n}\n- Name {n}" for n in range(5))).headings == ()
    assert read_list(" \n---\n```\n").themes == ()


def test_a_name_that_is_too_long_is_quoted_in_the_refusal():
    with pytest.raises(SettingsError, match=r"Far too long .* keep it to 80"):
        read_list("- Short\n- " + "Far too long " * 8)
