"""A native bar chart with ranges as error bars. Its numbers are in a workbook, which PowerPoint opens for editing."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION, XL_TICK_MARK
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt
from xlsxwriter.utility import xl_col_to_name

from .template import BODY, describe
from .text import INK, QUIET, cut_to, has_unbreakable_word, line_count, lines_in, plain

MOST_BARS = 12
_AXIS_HEIGHT, _LEGEND_HEIGHT, _LABEL_ROOM, _TALLEST_ROW = 26, 30, 70, 80
_NAME_WIDTHS = (160, 240, 320, 400)


class Range(NamedTuple):
    value: float
    lower: float
    upper: float


class Series(NamedTuple):
    """Bars of one colour. Each row of the chart has a range in just one series."""

    name: str
    colour: MSO_THEME_COLOR
    ranges: Sequence[Range | None]


class Axis(NamedTuple):
    low: float
    high: float
    step: float
    #: As Excel writes it, such as "0%".
    number_format: str


def _distances(ranges: Sequence[Range | None]) -> dict[str, list[float | None]]:
    return {
        "plus": [each and max(0.0, each.upper - each.value) for each in ranges],
        "minus": [each and max(0.0, each.value - each.lower) for each in ranges],
    }


def _distance_column(place: int, count: int, end: str) -> int:
    return 1 + count + 2 * place + (end == "minus")


def _workbook(names: Sequence[str], series: Sequence[Series], axis: Axis) -> bytes:
    """Return the chart's data. python-pptx's own workbook would take a name that starts with "=" for a formula."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        sheet, figures = workbook.add_worksheet(), workbook.add_format({"num_format": axis.number_format})

        def column(place: int, title: str, values: Sequence[float | None]) -> None:
            sheet.write_string(0, place, plain(title))
            for row, value in enumerate(values, 1):
                if value is not None:
                    sheet.write_number(row, place, value, figures)

        sheet.set_column(0, 0, 40)
        sheet.set_column(1, 3 * len(series), 24)
        for row, name in enumerate(names, 1):
            sheet.write_string(row, 0, name)
        for place, each in enumerate(series):
            column(1 + place, each.name, [one and one.value for one in each.ranges])
            for end, distances in _distances(each.ranges).items():
                title = f"{each.name}: range {'above' if end == 'plus' else 'below'}"
                column(_distance_column(place, len(series), end), title, distances)
    return file.getvalue()


def _error_bars(ranges: Sequence[Range | None], place: int, count: int) -> Any:
    ends = ""
    for end, distances in _distances(ranges).items():
        letter = xl_col_to_name(_distance_column(place, count, end))
        points = "".join(
            f'<c:pt idx="{row}"><c:v>{distance}</c:v></c:pt>'
            for row, distance in enumerate(distances)
            if distance is not None
        )
        ends += (
            f"<c:{end}><c:numRef><c:f>Sheet1!${letter}$2:${letter}${len(ranges) + 1}</c:f><c:numCache>"
            f'<c:formatCode>General</c:formatCode><c:ptCount val="{len(ranges)}"/>{points}</c:numCache></c:numRef>'
            f"</c:{end}>"
        )
    return parse_xml(
        f'<c:errBars {nsdecls("c", "a")}><c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="0"/>'
        f'{ends}<c:spPr><a:ln w="19050"><a:solidFill><a:schemeClr val="tx1"/></a:solidFill></a:ln></c:spPr>'
        "</c:errBars>"
    )


def _labels(ranges: Sequence[Range | None], axis: Axis, plot_share: float, size: int) -> Any:
    """Return labels that show each bar's value. They stand in a column at the right, where no line crosses them."""
    looks = (
        f'<c:numFmt formatCode="{axis.number_format}" sourceLinked="0"/><c:spPr><a:noFill/></c:spPr><c:txPr>'
        f'<a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr sz="{100 * size}" b="1"/></a:pPr></a:p></c:txPr>'
        '<c:dLblPos val="outEnd"/><c:showLegendKey val="0"/><c:showVal val="1"/><c:showCatName val="0"/>'
        '<c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>'
    )
    moved = "".join(
        f'<c:dLbl><c:idx val="{row}"/><c:layout><c:manualLayout>'
        f'<c:x val="{0.012 + plot_share * (axis.high - each.value) / (axis.high - axis.low):.4f}"/>'
        f'<c:y val="0"/></c:manualLayout></c:layout>{looks}</c:dLbl>'
        for row, each in enumerate(ranges)
        if each
    )
    no_leaders = (
        '<c:extLst><c:ext uri="{CE6537A1-D6FC-4f65-9D91-7224C49458BB}"'
        ' xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart"><c15:showLeaderLines val="0"/>'
        "</c:ext></c:extLst>"
    )
    return parse_xml(f"<c:dLbls {nsdecls('c', 'a')}>{moved}{looks}{no_leaders}</c:dLbls>")


def _place_plot(chart: Any, left: float, top: float, width: float, height: float) -> None:
    """Fix where the bars are, in shares of the chart, so that the names have the room that they were cut for."""
    area = chart._chartSpace.chart.plotArea
    for former in area.findall(qn("c:layout")):
        area.remove(former)
    layout = (
        f'<c:layout {nsdecls("c")}><c:manualLayout><c:layoutTarget val="inner"/><c:xMode val="edge"/>'
        f'<c:yMode val="edge"/><c:x val="{left:.4f}"/><c:y val="{top:.4f}"/><c:w val="{width:.4f}"/>'
        f'<c:h val="{height:.4f}"/></c:manualLayout></c:layout>'
    )
    area.insert(0, parse_xml(layout))


def _style_axes(chart: Any, axis: Axis) -> None:
    names, values = chart.category_axis, chart.value_axis
    names.reverse_order, names.major_tick_mark = True, XL_TICK_MARK.NONE
    names.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    names.format.line.color.theme_color = MSO_THEME_COLOR.ACCENT_5
    values.minimum_scale, values.maximum_scale, values.major_unit = axis.low, axis.high, axis.step
    # The names run downwards, so the high end is the bottom.
    values.tick_label_position, values.major_tick_mark = XL_TICK_LABEL_POSITION.HIGH, XL_TICK_MARK.NONE
    values.tick_labels.number_format, values.tick_labels.number_format_is_linked = axis.number_format, False
    values.tick_labels.font.size, values.tick_labels.font.color.theme_color = Pt(13), QUIET
    values.format.line.fill.background()
    rules = values.major_gridlines.format.line
    rules.color.theme_color, rules.color.brightness = MSO_THEME_COLOR.ACCENT_5, 0.7


def _fitted(names: Sequence[str], row: float) -> tuple[list[str], int, int]:
    """Return the names as they fit beside rows of this height, their size, and the width that they take."""

    def cut(name: str, size: int, room: int) -> str:
        # A chart does not break a word, but squeezes its bars.
        lines = 1 if has_unbreakable_word(name, size, room - 30) else min(2, lines_in(row, size))
        return cut_to(name, size, room - 30, lines)

    whole = [plain(name) for name in names]
    for size in (18, 16):
        for room in _NAME_WIDTHS:
            if all(line_count(name, size, room - 10) == 1 for name in whole):
                return whole, size, room
    room = _NAME_WIDTHS[-1]
    size = next((size for size in (16, 14) if whole == [cut(name, size, room) for name in whole]), 13)
    return [cut(name, size, room) for name in whole], size, room


def add_chart(
    slide: Any, names: Sequence[str], series: Sequence[Series], axis: Axis, alternative: str
) -> None:
    """Fill the slide's body with a bar for each name. Several series get a legend."""
    legend = _LEGEND_HEIGHT if len(series) > 1 else 0
    row = min(_TALLEST_ROW, (BODY.height - legend - _AXIS_HEIGHT) / len(names))
    box = BODY.middle(legend + row * len(names) + _AXIS_HEIGHT)
    names, size, room = _fitted(names, row)
    data: Any = CategoryChartData(axis.number_format)  # type: ignore[no-untyped-call]
    data.categories = names
    for each in series:
        data.add_series(
            cut_to(each.name, 14, BODY.width / len(series) - 50, 1),
            [one and one.value for one in each.ranges],
        )
    frame = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *box.lengths, data)
    describe(frame, "Chart", alternative)
    chart, plot_share = frame.chart, (box.width - room - _LABEL_ROOM) / box.width
    chart.part.chart_workbook.update_from_xlsx_blob(_workbook(names, series, axis))
    chart.has_title, chart.has_legend = False, bool(legend)
    chart.font.size, chart.font.color.theme_color = Pt(size), INK
    if legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        chart.legend.font.size = Pt(14)
    _style_axes(chart, axis)
    _place_plot(chart, room / box.width, legend / box.height, plot_share, row * len(names) / box.height)
    plot = chart.plots[0]
    plot.gap_width, plot.overlap, plot.vary_by_categories = 55, 100, False
    for place, (drawn, each) in enumerate(zip(plot.series, series, strict=True)):
        drawn.format.fill.solid()
        drawn.format.fill.fore_color.theme_color = each.colour
        categories = drawn._element.find(qn("c:cat"))
        categories.addprevious(_labels(each.ranges, axis, plot_share, max(14, size)))
        categories.addprevious(_error_bars(each.ranges, place, len(series)))
