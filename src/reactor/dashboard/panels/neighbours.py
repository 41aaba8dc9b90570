"""The selected node's neighbour table: what it last heard, which may no longer be true."""

from reactor.dashboard import theme
from reactor.dashboard.canvas import Canvas, Span
from reactor.dashboard.panels.table import Column, fitting, put_headings, put_row, share
from reactor.dashboard.view import Scene
from reactor.measure.snapshot import Belief

_COLUMNS: list[Column[Belief]] = [
    Column("offer", 7, lambda belief: share(belief.offer)),
    Column("claim", 7, lambda belief: share(belief.claim) if belief.weight else "-"),
    Column("weight", 8, lambda belief: str(belief.weight or "-"), 1),
    Column("heard", 13, lambda belief: f"{belief.age * 1000:,.0f} ms ago"),
]


def draw(canvas: Canvas, scene: Scene) -> str:
    """The smallest offer comes first, since that is the one that counts."""
    name, holder = scene.label(scene.node.id), scene.detail.held_by
    beliefs = sorted(scene.detail.neighbours, key=lambda b: (b.offer, b.id != holder))
    if not beliefs:
        canvas.put(1, 0, f"Node {name} knows of no neighbour.", theme.MUTED)
        return ""
    name_width = max(scene.label_width, 4)
    columns = fitting(_COLUMNS, canvas.width - name_width - 1)
    canvas.put(1, 0, "node", theme.MUTED)
    put_headings(canvas, name_width + 1, columns)
    shown = beliefs[: canvas.height - 1]
    for y, belief in enumerate(shown, 1):
        canvas.put(1, y, scene.label(belief.id))
        x = put_row(canvas, name_width + 1, y, columns, belief, theme.PLAIN)
        canvas.put(x + 2, y, *_remark(scene, belief))
    part = f"{len(shown)} of {len(beliefs)}, " if len(shown) < len(beliefs) else ""
    return f"{part}as node {name} believes"


def _remark(scene: Scene, belief: Belief) -> Span:
    actual = scene.nodes[scene.indexes[belief.id]]
    if scene.node.id not in actual.in_range:
        return "gone, not timed out", theme.BAD
    if belief.id == scene.detail.held_by:
        return "◆ sets the claim", theme.HELD
    if not actual.classes and (belief.offer, belief.claim) != (actual.offer, actual.claim):
        return f"now {share(actual.offer)}, {share(actual.claim)}", theme.MUTED
    return "", theme.PLAIN
