"""The picture of the graph, with its camera and the mouse."""

from __future__ import annotations

import asyncio
import math
from collections.abc import Sequence

from textual import events, work
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from pigas_tui.jobs.remote import in_thread
from pigas_tui.jobs.tasks import Graph, Node, Positions
from pigas_tui.state.scene import Scene, neighbourhood
from pigas_tui.widgets.braille import Canvas
from pigas_tui.widgets.drawing import Cells, Frame, draw
from pigas_tui.widgets.inks import inks_for, legend

_CELLS_PER_NODE = 54  # the room that a node needs to be legible
_MOST_STRETCH = 1.7
_DRAWING_TIME = 0.06  # seconds, in which a thread would only compete with the screen


class GraphView(Widget, can_focus=True):
    """Draws a `Frame`, and follows the step until the user moves the camera."""

    class Selected(Message):
        """The selection has changed; `toggle` if the user asked for a damper there too."""

        def __init__(self, toggle: bool) -> None:
            super().__init__()
            self.toggle = toggle

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.graph: Graph | None = None
        self.scene: Scene | None = None
        self.frame = Frame()
        self.selected: Node | None = None
        self.cells: Cells = {}
        self.zoom, self._user_zoomed = 1.0, False
        self._centre: tuple[float, float] | None = None
        self._is_whole = True
        self._wanted: Sequence[Node] = ()
        self._prepared: Scene | None = None
        self._strips: list[Strip] | None = None
        self._dragged = False

    def open(self, G: Graph | None, positions: Positions | None = None) -> None:
        """Show another graph; without `positions`, a part at a time."""
        self.workers.cancel_node(self)
        self.graph, self.selected, self._is_whole = G, None, positions is not None
        self._wanted, self._prepared = (), None
        self._set_scene(Scene(positions, list(G.edges)) if G and positions else None)

    def show(self, frame: Frame, focus: Sequence[Node] = ()) -> None:
        """Draw a frame, and bring some nodes into view."""
        self.frame = frame
        if focus:
            self.look_at(focus)
        elif self.graph and self.scene is None and not self._wanted:
            self.look_at(
                [next((v for v in self.graph if v in frame.damped), next(iter(self.graph)))]
            )
        self._redraw()

    def select(self, node: Node | None, toggle: bool = False) -> None:
        """Select a node, or none."""
        self.selected = node
        self.post_message(self.Selected(toggle))
        self._redraw()

    def reveal(self, node: Node) -> None:
        """Select a node that may be out of view."""
        self.select(node)
        self.look_at([node])

    def zoom_by(self, factor: float) -> None:
        """Zoom in on the selection or the step, or out."""
        self.zoom, self._user_zoomed = min(500.0, max(1.0, self.zoom * factor)), True
        targets = [v for v in (self.selected, *self.frame.actors) if v in self.cells]
        if self.zoom == 1:
            self._centre = None
        elif self._centre is None and self.scene and targets:
            self._centre = self.scene.positions[targets[0]]
        self._redraw()

    def pan(self, columns: int, rows: int) -> None:
        """Move the camera. At the rim of a neighbourhood, move on to the next."""
        if not self.scene:
            return
        (x, y), (x_scale, y_scale) = self._middle(), self._scales()
        x0, y0, width, height = self.scene.bounds
        wanted = x + columns / x_scale, y - rows / y_scale
        self._centre = _near(wanted[0], x0, width / 2), _near(wanted[1], y0, height / 2)
        if self._centre != wanted and self.scene.rim:
            positions = self.scene.positions
            rim = (v for v in positions if self.scene and v in self.scene.rim)
            self.look_at([min(rim, key=lambda v: math.dist(positions[v], wanted))])
        self._redraw()

    def _set_scene(self, scene: Scene | None) -> None:
        self.scene, self.cells = scene, {}
        self.fit()

    def fit(self) -> None:
        """Show the whole scene, until the next step."""
        self.zoom, self._user_zoomed, self._centre = 1.0, False, None
        self._redraw()

    def look_at(self, nodes: Sequence[Node]) -> None:
        """Bring some nodes into view."""
        self._redraw()
        if self.graph is None:
            return
        self.workers.cancel_group(self, "scene")
        if self._lacks(nodes):
            if self._prepared and self._prepared.centre == tuple(nodes):
                self._set_scene(self._prepared)
            else:
                self._wanted = nodes
                self._move_scene()
            return
        assert self.scene is not None
        crowding = len(self.scene.positions) * _CELLS_PER_NODE / max(1, self.size.area)
        if not self._user_zoomed and crowding > 1.5:
            self.zoom = math.sqrt(crowding)
        width, height = self.size.width, self._rows
        cells, margin = self._project(), 0.12 if self.zoom > 1 else 0
        if not all(
            margin * width <= x < (1 - margin) * width
            and margin * height <= y < (1 - margin) * height
            for x, y in map(cells.__getitem__, nodes)
        ):
            xs, ys = zip(*map(self.scene.positions.__getitem__, nodes), strict=True)
            x0, y0, *extent = self.scene.bounds
            # No further out than it takes to show the rim of the picture.
            dx, dy = (length / 2 * (1 - 0.85 / self.zoom) for length in extent)
            self._centre = _near(sum(xs) / len(xs), x0, dx), _near(sum(ys) / len(ys), y0, dy)

    def _lacks(self, nodes: Sequence[Node]) -> bool:
        return not self._is_whole and not (self.scene and self.scene.shows(nodes))

    @work(group="scene", exclusive=True)
    async def _move_scene(self) -> None:
        self._set_scene(await self._lay_out(self._wanted))

    @work(group="prepare", exclusive=True)
    async def _prepare(self, nodes: Sequence[Node]) -> None:
        await asyncio.sleep(_DRAWING_TIME)
        self._prepared = await self._lay_out(nodes)

    def expect(self, nodes: Sequence[Node]) -> None:
        """Lay out the neighbourhood of the next step while the user reads this one."""
        if nodes and self.graph and not self._is_whole:
            self._prepare(nodes)

    async def _lay_out(self, nodes: Sequence[Node]) -> Scene:
        G, size = self.graph, min(50, max(16, self.size.area // _CELLS_PER_NODE))
        assert G is not None
        return await in_thread(lambda: neighbourhood(G, nodes, size))

    @property
    def _rows(self) -> int:
        """The height of the picture, above the legend and any note on what is left out."""
        return max(0, self.size.height - (1 if self._is_whole else 2))

    def _middle(self) -> tuple[float, float]:
        assert self.scene is not None
        return self._centre or self.scene.bounds[:2]

    def _scales(self) -> tuple[float, float]:
        """Columns and rows for each unit. A cell is about twice as high as it is wide."""
        assert self.scene is not None
        _, _, width, height = self.scene.bounds
        floor = max(width, height) * 1e-3 or 1.0
        across = max(1, self.size.width - 10) / max(width, floor)
        down = max(1, self._rows - 2) / max(height, floor)
        across, down = min(across, 2 * down * _MOST_STRETCH), min(down, across / 2 * _MOST_STRETCH)
        return across * self.zoom, down * self.zoom

    def _project(self) -> Cells:
        assert self.scene is not None
        (x0, y0), (across, down) = self._middle(), self._scales()
        column, row = self.size.width / 2, self._rows / 2
        return {
            node: (math.floor(column + (x - x0) * across), math.floor(row - (y - y0) * down))
            for node, (x, y) in self.scene.positions.items()
        }

    def _redraw(self) -> None:
        self._strips = None
        self.refresh()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._strips = None

    def on_resize(self) -> None:
        self._redraw()

    def render_line(self, y: int) -> Strip:
        width, height = self.size
        if self._strips is None or (len(self._strips), self._strips[0].cell_length) != (
            height,
            width,
        ):
            inks = inks_for(self)
            canvas = Canvas(width, max(0, height - 1), inks["blank"])
            if self.scene:
                self.cells = self._project()
                draw(canvas, self.scene, self.cells, self.frame, self.selected, inks)
                if not self._is_whole and self.graph:
                    part = f"{len(self.cells)} of {len(self.graph):,} nodes; + has more edges"
                    canvas.write(0, canvas.height - 1, part.center(width), inks["edge"])
            key = Strip(legend(inks, width).render(self.app.console))
            self._strips = [
                *canvas.strips(),
                key.apply_style(inks["label"]).adjust_cell_length(width),
            ]
        return self._strips[y] if y < height else Strip.blank(width)

    def on_mouse_down(self) -> None:
        self._dragged = False

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button == 1 and (event.delta_x or event.delta_y):
            self._dragged = True
            self.pan(-event.delta_x, -event.delta_y)

    def on_click(self, event: events.Click) -> None:
        if self._dragged or not self.cells:
            return

        def distance(node: Node) -> float:
            x, y = self.cells[node]
            return math.hypot(x - event.x, 2 * (y - event.y))

        if distance(nearest := min(self.cells, key=distance)) <= 4:
            self.select(nearest, toggle=event.button == 3 or event.chain == 2)
        else:
            self.select(None)

    def on_mouse_scroll_up(self) -> None:
        self.zoom_by(1.2)

    def on_mouse_scroll_down(self) -> None:
        self.zoom_by(1 / 1.2)


def _near(value: float, middle: float, reach: float) -> float:
    return min(max(value, middle - reach), middle + reach)
