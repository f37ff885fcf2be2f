"""A system's block diagram, as SVG text. It flows to the right, or downwards on a phone."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import accumulate

from calculations.charts import INK, MUTED, PALETTE
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.systems.blocks import Block
from calculations.methods.systems.model import Component
from calculations.methods.systems.networks import IN, OUT, steps_from

LETTER, LINE_HEIGHT, GAP, PAD = 7, 15, 18, 9  # pixels
LABEL_LENGTH = 24
MOST_COPIES_DRAWN = 4
ACCENT, FAULT = PALETTE[0], "#b3261e"

Point = tuple[float, float]
"""Along the flow, and across it."""


@dataclass(frozen=True)
class _Piece:
    """A drawing that is entered and left at its middle, which is 0 across the flow."""

    length: float
    breadth: float
    svg: str


def block_diagram(
    structure: str | Block,
    components: Mapping[str, Component] | None = None,
    *,
    narrow: bool = False,
    marked: Collection[str] = (),
) -> str:
    """The structure need not fit the components, so a model can be drawn while it has mistakes.

    Each box and block has its place in the model as `data-place`. Those in `marked`, which takes
    the places of an `InputError`, are drawn in red.
    """
    pen = _Pen(components or {}, narrow, set(marked))
    whole = pen.member(structure, "structure", room=MOST_COPIES_DRAWN)
    start, end = PAD, PAD + whole.length + 2 * GAP
    body = pen.wire((start, 0), (start + GAP, 0)) + pen.wire((end - GAP, 0), (end, 0))
    body += pen.dot((start, 0)) + pen.dot((end, 0)) + pen.moved(whole.svg, (start + GAP, 0))
    width, height = pen.xy((end + PAD, whole.breadth + 2 * PAD))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" font-family="system-ui, sans-serif" font-size="12" '
        f'text-anchor="middle"><title>{escape(_("Block diagram"))}</title>'
        f"{pen.moved(body, (0, whole.breadth / 2 + PAD))}</svg>"
    )


class _Pen:
    def __init__(self, components: Mapping[str, Component], narrow: bool, marked: set[str]) -> None:
        self.components, self.narrow, self.marked = components, narrow, marked

    def member(self, member: str | Block, place: str, room: int) -> _Piece:
        """`room` is how many copies may still be drawn one by one."""
        if isinstance(member, str):
            return self._box(member, place, [place])
        if member.network:
            piece = self._network(member.network, place)
        else:
            pieces = self._list(member, place, room)
            piece = self._chain(pieces) if member.series else self._fan(pieces)
        own = (place, *(f"{place}.{name}" for name in Block.model_fields))
        is_marked = not self.marked.isdisjoint(own)
        if is_marked or _captions(member):
            piece = self._frame(piece, _captions(member), FAULT if is_marked else MUTED)
        return _Piece(piece.length, piece.breadth, f'<g data-place="{place}">{piece.svg}</g>')

    def _list(self, block: Block, place: str, room: int) -> list[_Piece]:
        copies = block.copies or 1
        drawn = copies if copies <= room else 1
        pieces = []
        for at, held in block.members(place):
            if isinstance(held, Block) and held.copies:
                pieces += self._list(held, at, room // drawn)
            else:
                pieces.append(self.member(held, at, room // drawn))
        if drawn < copies:
            return [*pieces, self._box(_("{n} more").format(n=copies - 1), place, [place])]
        return pieces * drawn

    def xy(self, point: Point) -> Point:
        along, across = round(point[0], 1), round(point[1], 1)
        return (across, along) if self.narrow else (along, across)

    def moved(self, svg: str, point: Point) -> str:
        return '<g transform="translate({} {})">{}</g>'.format(*self.xy(point), svg)

    def wire(self, *points: Point, shape: str = "L") -> str:
        first, *rest = ("{} {}".format(*self.xy(point)) for point in points)
        return f'<path d="M{first}{shape}{" ".join(rest)}" fill="none" stroke="{MUTED}"/>'

    def dot(self, point: Point) -> str:
        return '<circle cx="{}" cy="{}" r="3.5" fill="{}"/>'.format(*self.xy(point), INK)

    def _rectangle(self, length: float, breadth: float, style: str) -> str:
        sides = (*self.xy((0, -breadth / 2)), *self.xy((length, breadth)))
        return '<rect x="{}" y="{}" width="{}" height="{}" rx="5" {}/>'.format(*sides, style)

    def _box(self, name: str, place: str, mentions: Iterable[str]) -> _Piece:
        name = "".join(letter if letter.isprintable() else "\ufffd" for letter in name)
        label = name if len(name) <= LABEL_LENGTH else f"{name[: LABEL_LENGTH - 1]}…"
        details = _details(self.components[name]) if name in self.components else []
        width = max(LETTER * len(label), _width(details), 2 * LETTER) + 2 * PAD
        length, breadth = self.xy((width, LINE_HEIGHT * (1 + len(details)) + 14))
        colour = ACCENT if self.marked.isdisjoint(mentions) else FAULT
        svg = self._rectangle(
            length, breadth, f'fill="{colour}" fill-opacity=".08" stroke="{colour}"'
        )
        x, y = self.xy((length / 2, 0))
        y += 4 - LINE_HEIGHT * len(details) / 2
        svg += f'<text x="{x}" y="{y}" fill="{INK}" font-weight="600">{escape(label)}</text>'
        svg += _small_lines(details, x, y + LINE_HEIGHT, MUTED)
        return _Piece(
            length, breadth, f'<g data-place="{place}"><title>{escape(name)}</title>{svg}</g>'
        )

    def _chain(self, pieces: Sequence[_Piece]) -> _Piece:
        svg, along = [], 0.0
        for piece in pieces:
            svg += [self.wire((along - GAP, 0), (along, 0))] if along else []
            svg.append(self.moved(piece.svg, (along, 0)))
            along += piece.length + GAP
        return _Piece(along - GAP, max(piece.breadth for piece in pieces), "".join(svg))

    def _fan(self, pieces: Sequence[_Piece]) -> _Piece:
        length = max(piece.length for piece in pieces) + 2 * GAP
        middles, breadth = _side_by_side(pieces, PAD)
        svg = []
        for piece, across in zip(pieces, middles, strict=True):
            start = (length - piece.length) / 2
            svg.append(self.wire((0, 0), (0, across), (start, across)))
            svg.append(self.wire((length - start, across), (length, across), (length, 0)))
            svg.append(self.moved(piece.svg, (start, across)))
        return _Piece(length, breadth, "".join(svg))

    def _frame(self, piece: _Piece, captions: list[str], colour: str) -> _Piece:
        """The captions are above the contents, and beside the wire where that comes from above."""
        width, height = _width(captions) + 2 * PAD, LINE_HEIGHT * len(captions)
        if self.narrow:
            start, breadth = float(height + PAD), max(piece.breadth + 2 * PAD, 2 * width)
            length = start + piece.length + PAD
            x, y = -breadth / 4, LINE_HEIGHT - 1.0
        else:
            length = max(piece.length + 2 * PAD, width)
            start, breadth = (length - piece.length) / 2, piece.breadth + 2 * (height + PAD)
            x, y = length / 2, LINE_HEIGHT - breadth / 2
        svg = self._rectangle(
            length, breadth, f'fill="none" stroke="{colour}" stroke-dasharray="3"'
        )
        svg += self.wire((0, 0), (start, 0)) + self.wire((start + piece.length, 0), (length, 0))
        svg += self.moved(piece.svg, (start, 0)) + _small_lines(captions, x, y, colour)
        return _Piece(length, breadth, svg)

    def _network(self, edges: list[list[str]], place: str) -> _Piece:
        mentions: dict[str, list[str]] = {}
        for number, edge in enumerate(edges):
            for end, name in enumerate(edge):
                mentions.setdefault(name, []).append(f"{place}.network.{number}.{end}")
        boxes = {name: self._box(name, at[0], at) for name, at in mentions.items()}
        starts: dict[str, Point] = {IN: (0, 0)}
        along, breadth = 2.0 * GAP, 0.0
        for layer in _layers(edges):
            middles, own = _side_by_side([boxes[name] for name in layer], 3 * GAP)
            starts |= {name: (along, across) for name, across in zip(layer, middles, strict=True)}
            along += max(boxes[name].length for name in layer) + 2 * GAP
            breadth = max(breadth, own)
        svg = [self.moved(boxes[name].svg, at) for name, at in starts.items() if name != IN]
        ends = {name: (a + boxes[name].length, b) for name, (a, b) in starts.items() if name != IN}
        starts[OUT], ends[IN], ends[OUT] = (along, 0), (0, 0), (along, 0)
        obstacles = [(*starts[name], boxes[name]) for name in starts if name not in (IN, OUT)]
        for tail, head in edges:
            (a, b), (c, d) = ends[tail], starts[head]
            if c > a and not any(
                a < x < c - box.length and abs(2 * y - b - d) < box.breadth + abs(b - d)
                for x, y, box in obstacles
            ):
                bend = max(c - a - GAP, GAP)
                svg.append(self.wire((a, b), (a + bend, b), (c - bend, d), (c, d), shape="C"))
            else:  # round the outside, in a lane of its own
                breadth += 2 * PAD
                lane = math.copysign(breadth / 2, b + d)
                turns = [(a + PAD, b), (a + PAD, lane), (c - PAD, lane), (c - PAD, d)]
                svg.append(self.wire((a, b), *turns, (c, d)))
            if head != OUT:
                svg.append(self.wire((c - 5, d - 3), (c, d), (c - 5, d + 3)))
        return _Piece(along, breadth, "".join(svg))


def _layers(edges: list[list[str]]) -> list[list[str]]:
    """Each component comes after all that feed it, but for an edge that leads back."""
    steps = steps_from(IN, edges)
    names = dict.fromkeys([*steps, *(name for edge in edges for name in edge)])
    order = {name: at for at, name in enumerate(names) if name not in (IN, OUT)}
    depth = dict.fromkeys(order, 0)
    inner = [(tail, head) for tail, head in edges if tail in order and head in order]
    for tail, head in sorted(inner, key=lambda edge: order[edge[0]]):
        if order[tail] < order[head]:
            depth[head] = max(depth[head], depth[tail] + 1)
    layers: list[list[str]] = [[] for _depth in set(depth.values())]
    for name, at in depth.items():
        layers[at].append(name)
    return layers


def _side_by_side(pieces: Sequence[_Piece], gap: float) -> tuple[list[float], float]:
    """Each piece's middle across the flow, and the breadth of them all."""
    ends = list(accumulate(piece.breadth + gap for piece in pieces))
    breadth = ends[-1] - gap
    pairs = zip(pieces, ends, strict=True)
    return [end - gap - piece.breadth / 2 - breadth / 2 for piece, end in pairs], breadth


def _captions(block: Block) -> list[str]:
    figures = {
        _("{n} must work"): block.at_least,
        _("switch {n}"): block.switch,
        _("new every {n}"): block.replace_every,
    }
    return ([_("cold standby")] if block.standby else []) + _filled(figures)


def _details(component: Component) -> list[str]:
    figures = {
        _("burn-in {n}"): component.burn_in or None,
        _("new every {n}"): component.replace_every,
    }
    return _filled(figures) + ([_("repaired")] if component.repair else [])


def _filled(figures: Mapping[str, float | None]) -> list[str]:
    return [text.format(n=format_number(n)) for text, n in figures.items() if n is not None]


def _width(small_lines: list[str]) -> int:
    return (LETTER - 1) * max(map(len, small_lines), default=0)


def _small_lines(lines: list[str], x: float, y: float, colour: str) -> str:
    style = f'fill="{colour}" font-size="11"'
    return "".join(
        f'<text x="{x}" y="{y + LINE_HEIGHT * at}" {style}>{escape(line)}</text>'
        for at, line in enumerate(lines)
    )
