"""The keys. The footer, the help and the command palette are all built from this table."""

from textual.binding import Binding


def _key(
    keys: str, action: str, name: str, about: str, *, show: bool = False, display: str | None = None
) -> Binding:
    # Lists would take these keys for scrolling.
    priority = keys in ("left", "right", "home", "end", "space")
    return Binding(
        keys, action, name, show=show, key_display=display, priority=priority, tooltip=about
    )


KEYS = {
    "Step": [
        _key("left", "step(-1)", "Back", "One step back", show=True),
        _key("right", "step(1)", "Step", "One step forward", show=True),
        _key("home", "start", "Start", "Go to step 0"),
        _key("end", "end", "End", "Go to the verdict"),
        _key("space", "play", "Play", "Play or pause", show=True),
        _key("v", "result", "Result", "Show the final coloring, or the step", show=True),
        _key("m", "motion", "Motion", "Plot the velocities over time"),
    ],
    "Try": [
        _key("d", "toggle_damper", "Damper", "Toggle a damper on the selected node", show=True),
        _key("u,ctrl+z", "undo", "Undo", "Undo the last change of dampers"),
        _key("p", "suggest", "Suggest", "Suggest the fewest dampers to add"),
        _key("a", "accept", "Accept", "Accept the suggested dampers"),
        _key("s", "solver", "Solver", "Choose among the installed solvers"),
        _key("ctrl+s", "save", "Save", "Save as GraphML"),
    ],
    "See": [
        _key("f", "find", "Find", "Find a node by name"),
        _key("n", "next_node(1)", "Next node", "Select the next node"),
        _key("N", "next_node(-1)", "Previous node", "Select the previous node"),
        _key("escape", "clear", "Clear", "Drop the selection and the suggestion"),
        _key("plus,equals_sign", "zoom(1.5)", "Zoom in", "Zoom in", display="+"),
        _key("minus", "zoom(0.6666)", "Zoom out", "Zoom out", display="-"),
        _key("0", "zoom(0)", "Fit", "Fit the picture to the window"),
        _key("h", "pan(-8, 0)", "Pan left", "Pan left"),
        _key("j", "pan(0, 4)", "Pan down", "Pan down"),
        _key("k", "pan(0, -4)", "Pan up", "Pan up"),
        _key("l", "pan(8, 0)", "Pan right", "Pan right"),
    ],
    "Browse": [
        _key("up", "file(-1)", "Previous file", "Open the previous file"),
        _key("down", "file(1)", "Next file", "Open the next file"),
        _key("left_square_bracket", "graph(-1)", "Previous graph", "Previous graph of this file"),
        _key("right_square_bracket", "graph(1)", "Next graph", "Next graph of this file"),
        _key("slash", "filter", "Filter", "Filter the files"),
        _key("i", "info", "Info", "Show the counts, and what reading changed"),
        _key("b", "sidebar", "Sidebar", "Hide or show the files and steps"),
        _key("question_mark", "help", "Help", "Show the rules and the keys", show=True),
        _key("q", "app.quit", "Quit", "Quit", show=True),
    ],
}
BINDINGS = [binding for group in KEYS.values() for binding in group]
