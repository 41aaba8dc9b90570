"""Shares the screen out among the panels."""

from collections.abc import Sequence

from reactor.dashboard import chrome, theme
from reactor.dashboard.canvas import Canvas, Span, shorten, width_of
from reactor.dashboard.panels import catalogue as panels
from reactor.dashboard.panels.catalogue import Panel
from reactor.dashboard.view import Scene

_SMALLEST = (40, 10)
_ROOMY = (140, 40)
"""From this size on, all the panels are shown at once."""
_FEWEST_ROWS = 4


def draw_screen(screen: Canvas, scene: Scene) -> None:
    if screen.width < _SMALLEST[0] or screen.height < _SMALLEST[1]:
        for row, text in enumerate(
            ("Too small.", "Needs {} by {}.".format(*_SMALLEST), "q quits.")
        ):
            screen.put(0, row, text)
        return
    scene.view.geography.update(scene.scenario, scene.nodes)
    chrome.draw_header(screen.part(0, 0, screen.width, 1), scene)
    chrome.draw_footer(screen.part(0, screen.height - 1, screen.width, 1), scene)
    body = screen.part(0, 1, screen.width, screen.height - 2)
    enlarged = next((p for p in panels.PANELS if p.title == scene.view.enlarged), None)
    if scene.view.shows_help:
        chrome.draw_help(body)
    elif enlarged:
        _boxed(body, enlarged, scene)
    elif screen.width >= _ROOMY[0] and screen.height >= _ROOMY[1]:
        _roomy(body, scene)
    else:
        _compact(body, scene)


def _roomy(body: Canvas, scene: Scene) -> None:
    band = max(body.height // 4, 10)
    height, right_width = body.height - band, min(max(body.width * 44 // 100, 72), 110)
    left = body.part(0, 0, body.width - right_width, height)
    right = body.part(left.width, 0, right_width, height)
    columns = [(left, [panels.MAP, panels.SLOTS]), (right, [panels.NODES, panels.WHY])]
    if scene.has_auction:
        columns[1][1].append(panels.NEIGHBOURS)
    for extra in (panels.AUCTIONS, panels.FLOWS):
        if extra.applies(scene):
            _, emptier = min(columns, key=lambda c: sum(_wishes(c[0], c[1], scene)))
            emptier.insert(1 if panels.MAP in emptier else 2, extra)
    for canvas, column in columns:
        y = 0
        for panel, rows in zip(column, _share(height, _wishes(canvas, column, scene)), strict=True):
            _boxed(canvas.part(0, y, canvas.width, rows), panel, scene)
            y += rows
    losses_width = min(max(left.width // 3, 28), 40)
    trends_width = left.width - losses_width
    _boxed(body.part(0, height, trends_width, band), panels.TRENDS, scene)
    _boxed(body.part(trends_width, height, losses_width, band), panels.LOSSES, scene)
    _boxed(body.part(left.width, height, right_width, band), panels.EVENTS, scene)


def _wishes(canvas: Canvas, column: Sequence[Panel], scene: Scene) -> list[int]:
    return [min(panel.rows(scene, canvas.width - 4) + 2, canvas.height) for panel in column]


def _share(rows: int, wishes: Sequence[int]) -> list[int]:
    """Max-min fair, with a double weight for the first, which also takes what is left over."""
    given = [min(_FEWEST_ROWS, wish) for wish in wishes]
    for _ in range(rows):
        for place in (0, *range(len(wishes))):
            if given[place] < wishes[place] and sum(given) < rows:
                given[place] += 1
    given[0] += rows - sum(given)
    return given


def _compact(body: Canvas, scene: Scene) -> None:
    """The map, the nodes and the reason are always there. The rest take turns below them."""
    width = body.width
    why = 3 if body.height < 24 else 4
    lower = (body.height - why - 1) // 2 if body.height >= 16 else 0
    top = body.height - why - 1 - lower
    map_width = min(width - 51, width * 45 // 100) if width >= 70 else 0
    if map_width:
        _ruled(body.part(0, 0, map_width - 1, top), panels.MAP, scene)
    _ruled(body.part(map_width, 0, width - map_width, top), panels.NODES, scene)
    _ruled(body.part(0, top, width, why), panels.WHY, scene)
    if lower:
        tabs = [panel for panel in panels.TABS if panel.applies(scene)]
        _tabbed(
            body.part(0, top + why, width, lower), tabs, tabs[scene.view.tab % len(tabs)], scene
        )
    chrome.draw_vitals(body.part(0, body.height - 1, width, 1), scene)


def _title(panel: Panel) -> list[Span]:
    return [(f" {panel.key} ", theme.MUTED), (f"{panel.title} ", theme.STRONG)]


def _rule(canvas: Canvas, title: Sequence[Span], caption: str) -> None:
    canvas.put(0, 0, "─" * canvas.width, theme.FAINT)
    room = canvas.width - canvas.put_spans(1, 0, title) - 4
    # A caption is a list, and loses whole items from its end where there is no room.
    while len(caption) > room and ", " in caption:
        caption = caption.rpartition(", ")[0]
    if caption and room > 4:
        canvas.put_right(canvas.width - 1, 0, f" {shorten(caption, room)} ", theme.MUTED)


def _boxed(canvas: Canvas, panel: Panel, scene: Scene) -> None:
    width, height = canvas.width, canvas.height
    inside = canvas.part(2, 1, width - 4, height - 2)
    if panel.applies(scene):
        caption = panel.draw(inside, scene)
    else:
        caption = ""
        inside.put(0, 0, "This scenario has none.", theme.MUTED)
    _rule(canvas, _title(panel), caption)
    for y, (start, end) in enumerate([("╭", "╮"), *[("│", "│")] * (height - 2)]):
        canvas.put(0, y, start, theme.FAINT)
        canvas.put(width - 1, y, end, theme.FAINT)
    canvas.put(0, height - 1, f"╰{'─' * (width - 2)}╯", theme.FAINT)


def _ruled(canvas: Canvas, panel: Panel, scene: Scene) -> None:
    _rule(canvas, _title(panel), panel.draw(_under_rule(canvas), scene))


def _tabbed(canvas: Canvas, tabs: Sequence[Panel], shown: Panel, scene: Scene) -> None:
    caption = shown.draw(_under_rule(canvas), scene)
    title: list[Span] = [(" tab ", theme.KEY)]
    title += [(f" {p.title} ", theme.SELECTED if p is shown else theme.MUTED) for p in tabs]
    if width_of(title) >= canvas.width:
        title[1:] = _title(shown)
    _rule(
        canvas,
        title,
        caption if len(caption.split(", ")[0]) + width_of(title) + 5 <= canvas.width else "",
    )


def _under_rule(canvas: Canvas) -> Canvas:
    return canvas.part(0, 1, canvas.width, canvas.height - 1)
