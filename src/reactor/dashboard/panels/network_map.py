"""The map: nodes, links, saturated auctions, routes, and the selected node's range."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rich.cells import cell_len
from rich.style import Style

from reactor.dashboard import theme
from reactor.dashboard.canvas import Canvas, Span
from reactor.dashboard.dots import ACROSS, DOWN, Dot, Dots
from reactor.dashboard.view import Scene

Link = tuple[int, int]
# With more of the ground than this under ink, the links are a blot.
_MOST_INK = 0.12
_MOST_LABELLED = 0.25
_ROWS_FOR_LEGEND = 10
_SATURATED, _OFF = ("◆", theme.HELD), ("×", theme.BAD)
_SENDS, _IDLE = ("●", theme.PLAIN), ("○", theme.MUTED)


def rows(scene: Scene, width: int) -> int:
    west, south, east, north = scene.view.geography.bounds
    shape = (north - south) / (east - west) if east > west else 1
    return max(math.ceil(width * shape * ACROSS / DOWN) + 2, _ROWS_FOR_LEGEND)


def draw(canvas: Canvas, scene: Scene) -> str:
    if canvas.height >= _ROWS_FOR_LEGEND:
        _put_legend(canvas, scene)
        canvas = canvas.part(0, 0, canvas.width, canvas.height - 1)
    dots_per_metre, places = _project(canvas, scene)
    selected, to_scale = scene.view.selected, scene.view.geography.is_to_scale
    links = _links(scene, places, canvas)
    shown = _legible(links, places, canvas)
    if to_scale:
        ring = Dots(canvas)
        ring.circle(places[selected], scene.scenario.radio.range * dots_per_metre)
        ring.paint(theme.CALM, "'")
    _put_lines(canvas, places, shown, theme.MUTED if len(links) < 30 else theme.FAINT)
    own = [(selected, scene.indexes[other]) for other in scene.node.in_range]
    _put_lines(canvas, places, own, theme.ACCENT)
    _put_lines(canvas, places, _routes(scene), theme.FLOW, "+")
    if holder := scene.detail.held_by:
        _put_lines(canvas, places, [(selected, scene.indexes[holder])], theme.HELD, ":")
    _put_nodes(canvas, scene, places)
    width = canvas.width * ACROSS / dots_per_metre
    notes = [f"{width:,.{0 if width >= 10 else 2}f} m across" if to_scale else "not to scale"]
    notes += [f"zoom {scene.view.zoom}×"] * (scene.view.zoom > 1)
    notes += [f"shortest {len(shown):,} of {len(links):,} links"] * (len(shown) < len(links))
    return ", ".join(notes)


def _project(canvas: Canvas, scene: Scene) -> tuple[float, list[Dot]]:
    """One scale for both axes. A zoomed map follows the selected node as far as the edges."""
    geography, zoom = scene.view.geography, scene.view.zoom
    west, south, east, north = geography.bounds
    # There is room for a mark at each edge, and for a label at the right.
    label = min(scene.label_width, canvas.width // 8)
    across, down = max(canvas.width - 2 - label, 1) * ACROSS, max(canvas.height - 1, 1) * DOWN
    least = scene.scenario.radio.range / 10 if geography.is_to_scale else 1
    scale = zoom * min(across / max(east - west, least), down / max(north - south, least))

    def centre(low: float, high: float, wanted: float, room: float) -> float:
        half = room / scale / 2
        return (
            (low + high) / 2
            if high - low <= 2 * half
            else min(max(wanted, low + half), high - half)
        )

    focus = geography.points[scene.view.selected]
    x0, y0 = centre(west, east, focus[0], across), centre(south, north, focus[1], down)
    left, top = across / 2 + ACROSS * 1.5, down / 2 + DOWN / 2
    return scale, [(left + (x - x0) * scale, top - (y - y0) * scale) for x, y in geography.points]


def _links(scene: Scene, places: Sequence[Dot], canvas: Canvas) -> list[Link]:
    """Those with an end on the map."""
    width, height, indexes = canvas.width * ACROSS, canvas.height * DOWN, scene.indexes
    links = set()
    for one, (x, y) in enumerate(places):
        if 0 <= x < width and 0 <= y < height:
            others = [indexes[other] for other in scene.nodes[one].in_range]
            links.update([(one, other) if one < other else (other, one) for other in others])
    return list(links)


def _legible(links: list[Link], places: Sequence[Dot], canvas: Canvas) -> list[Link]:
    """As many of the shortest links as can be told apart."""
    xs, ys = zip(*places, strict=True)
    width = min(max(xs) - min(xs) + 8 * ACROSS, canvas.width * ACROSS)
    height = min(max(ys) - min(ys) + 8 * DOWN, canvas.height * DOWN)
    ink = _MOST_INK * width * height
    by_length = sorted(
        [(math.dist(places[one], places[other]), one, other) for one, other in links]
    )
    shown: list[Link] = []
    for length, one, other in by_length:
        ink -= max(length, ACROSS)
        if ink < 0 and len(shown) >= 15:
            break
        shown.append((one, other))
    return shown


def _routes(scene: Scene) -> set[Link]:
    routes = [flow.route for flow in scene.result.flows if scene.node.id in flow.route]
    return {(scene.indexes[a], scene.indexes[b]) for route in routes for a, b in pairwise(route)}


def _put_lines(
    canvas: Canvas, places: Sequence[Dot], links: Iterable[Link], style: Style, mark: str = "."
) -> None:
    dots = Dots(canvas)
    for one, other in links:
        dots.line(places[one], places[other])
    dots.paint(style, mark)


def _put_nodes(canvas: Canvas, scene: Scene, places: Sequence[Dot]) -> None:
    """Where nodes share a cell, or labels would crowd the map, those that matter most win."""
    selected, holder, near = scene.view.selected, scene.detail.held_by, set(scene.node.in_range)

    def importance(index: int) -> tuple[bool, ...]:
        node_id = scene.nodes[index].id
        return index == selected, node_id == holder, scene.details[index].saturated, node_id in near

    cells: dict[tuple[int, int], int] = {}
    for index in sorted(range(len(places)), key=importance, reverse=True):
        x, y = int(places[index][0] // ACROSS), int(places[index][1] // DOWN)
        if 0 <= x < canvas.width and 0 <= y < canvas.height:
            cells.setdefault((x, y), index)
    taken = set(cells)
    crowded = len(cells) * (scene.label_width + 1) > _MOST_LABELLED * canvas.width * canvas.height
    for (x, y), index in reversed(cells.items()):
        canvas.put(x, y, *_mark(scene, index))
    for (x, y), index in cells.items():
        if crowded and not any(importance(index)[:2]):
            break
        label = scene.label(scene.nodes[index].id, max(canvas.width // 6, 4))
        size = cell_len(label)
        for start in (x + 1, x - size):
            wanted = {(column, y) for column in range(start, start + size + (start > x))}
            if 0 <= start <= canvas.width - size and taken.isdisjoint(wanted):
                taken |= wanted
                canvas.put(start, y, label, _label_style(scene, index, near))
                break


def _mark(scene: Scene, index: int) -> Span:
    node, chosen = scene.nodes[index], index == scene.view.selected
    if not node.powered:
        mark, style = _OFF
    elif scene.details[index].saturated:
        mark, style = _SATURATED
    else:
        mark, style = _SENDS if node.demand else _IDLE
    return mark, theme.SELECTED if chosen else style


def _label_style(scene: Scene, index: int, near: set[str]) -> Style:
    if index == scene.view.selected:
        return theme.SELECTED
    return theme.STRONG if scene.nodes[index].id in near else theme.MUTED


def _put_legend(canvas: Canvas, scene: Scene) -> None:
    entries = [(_SATURATED, "saturated auction")] * scene.has_auction
    entries += [(_SENDS, "sends"), (_IDLE, "idle"), (_OFF, "off")]
    if scene.view.geography.is_to_scale:
        ring = "''" if canvas.ascii_only else "··"
        entries.append(((ring, theme.CALM), f"range {scene.scenario.radio.range:g} m"))
    if scene.result.flows:
        entries.append((("++" if canvas.ascii_only else "──", theme.FLOW), "its flows"))
    canvas.put_legend(canvas.height - 1, entries)
