"""The start of the test calendar, as a chart and as a table."""

from collections import defaultdict
from itertools import groupby, islice

from pfdavg.schedule import DAY, FURTHER, PARTIAL, PROOF, RENEWAL, REPLACEMENT, YEAR
from sifopt import words
from sifopt.analysis.dossier import Dossier, Entry
from sifopt.output.report.charts import Chart, axis, chart_text, rounded
from sifopt.output.sketches import COLOURS, label
from sifopt.output.summary import TextTable
from sifopt.scoring.design import option_of

_MOST_MARKS = 1200
_MOST_LANES = 24
_MOST_ROWS = 24
#: Past this many further tests and replacements, only their lanes name them, and not the legend.
_MOST_NAMED = 5
_MARKERS = {
    PARTIAL: {"symbol": "line-ns-open", "size": 8, "color": COLOURS[2]},
    PROOF: {"symbol": "circle", "size": 8, "color": COLOURS[0]},
    RENEWAL: {"symbol": "diamond", "size": 13, "color": COLOURS[5]},
}
#: A further test's symbol, and a replacement's. Each name takes the next of the colours.
_SYMBOLS = {"further test": "square", "replacement": "triangle-up"}
_OTHER_COLOURS = [COLOURS[index] for index in (1, 7, 3, 4, 6)]

#: A subsystem, and one of its channels or, after them, a kind of event that they all share.
_Lane = tuple[str, int, int]


def kind_of(entry: Entry) -> str:
    """The sort of work, which a test's own name may not tell."""
    if entry.kind < FURTHER:
        return entry.event
    return "further test" if entry.kind < REPLACEMENT else "replacement"


def _work(entry: Entry) -> str:
    """A further test's name is in quotes, since it may be that of other work."""
    return f'"{entry.event}"' if kind_of(entry) == "further test" else entry.event


def _events(dossier: Dossier) -> list[Entry]:
    return [entry for entry in dossier.calendar[0] if entry.time_h > 0]


def _lane(entry: Entry, by_channel: bool) -> _Lane:
    if entry.kind >= FURTHER:
        return entry.subsystem, entry.kind, 0
    return entry.subsystem, 0, entry.channel if by_channel else 1


def _lanes(dossier: Dossier, events: list[Entry], by_channel: bool) -> dict[_Lane, str]:
    """Each lane's label, from the top."""
    others = {_lane(each, by_channel): _work(each) for each in events if each.kind >= FURTHER}
    lanes = {}
    for part in dossier.design.subsystems:
        count = len(option_of(part).equipment.channels) if by_channel else 1
        for channel in range(1, count + 1):
            lanes[part.name, 0, channel] = label(part.name, 28) + f", ch. {channel}" * (count > 1)
        for lane in sorted(each for each in others if each[0] == part.name):
            lanes[lane] = f"{label(part.name, 14)}: {label(others[lane], 32)}"
    return lanes


def _traces(events: list[Entry], places: list[int], hours: float) -> list[Chart]:
    """One for each entry of the legend."""
    few = len({_work(each) for each in events if each.kind >= FURTHER}) <= _MOST_NAMED
    marks: dict[str, set[tuple[float, int]]] = defaultdict(set)
    markers: dict[str, Chart] = {}
    for entry, place in sorted(zip(events, places, strict=True), key=lambda pair: pair[0].kind):
        name = _work(entry) if few else kind_of(entry)
        marks[name].add((entry.time_h / hours, place))
        if name not in markers:
            colour = _OTHER_COLOURS[len(markers) % len(_OTHER_COLOURS)]
            own = {"symbol": _SYMBOLS.get(kind_of(entry)), "size": 9, "color": colour}
            markers[name] = _MARKERS.get(entry.kind, own)
    return [
        {
            "name": chart_text(name[0].upper() + name[1:], 30),
            "x": rounded(time for time, _ in sorted(marks[name])),
            "y": [place for _, place in sorted(marks[name])],
            "mode": "markers",
            "marker": marker,
            "hoverinfo": "x+name",
        }
        for name, marker in markers.items()
    ]


def calendar_chart(dossier: Dossier) -> Chart | None:
    """A lane for each channel, or each subsystem if they are many, for as long as marks fit.

    Each further test and replacement has a lane of its own, where no mark can hide another.
    """
    events, parts = _events(dossier), dossier.design.subsystems
    if not events:
        return None
    end = dossier.study.setting.mission
    if len(events) > _MOST_MARKS:
        end = events[_MOST_MARKS].time_h
        events = [entry for entry in events if entry.time_h <= end + 1e-4]
    by_channel = sum(len(option_of(part).equipment.channels) for part in parts) <= _MOST_LANES
    lanes = _lanes(dossier, events, by_channel)
    places = {lane: place for place, lane in enumerate(lanes)}
    unit, hours = ("Years", YEAR) if end > 2 * YEAR else ("Days", DAY)
    data = _traces(events, [places[_lane(each, by_channel)] for each in events], hours)
    labels = [chart_text(text, 50) for text in lanes.values()]
    ticks = {"tickvals": list(places.values()), "ticktext": labels, "fixedrange": True}
    layout = {
        "height": 120 + 20 * max(len(data) - 3, 0) // 2 + (24 if by_channel else 19) * len(lanes),
        "xaxis": axis(f"{unit} in service", range=[0, 1.01 * end / hours], hoverformat=".2f"),
        "yaxis": ticks | {"range": [len(lanes) - 0.5, -0.5]},
    }
    return {"data": data, "layout": layout}


def calendar_table(dossier: Dossier) -> TextTable:
    """The first work that falls due, with the channels that are tested together on one row."""
    rows = []
    moments = groupby(_events(dossier), lambda entry: round(entry.time_h, 4))
    for time, entries in islice(moments, _MOST_ROWS):
        work = defaultdict(list)
        for entry in entries:
            work[entry.subsystem, _work(entry)].append(str(entry.channel))
        when = [words.duration(time), f"{time / DAY:,.1f}"]
        rows += [[*when, *what, ", ".join(channels)] for what, channels in work.items()]
    return ["After", "Day", "Subsystem", "Work", "Channels"], rows[:_MOST_ROWS]
