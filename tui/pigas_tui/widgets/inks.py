"""The glyphs and styles of the pictures. Glyphs differ, so that color is never needed."""

from __future__ import annotations

from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.widget import Widget

GLYPHS = {"damped": "■", "black": "●", "white": "○", "red": "▲", "blue": "▼", "suggested": "✚"}
_LEGEND = {
    "damped": "damped",
    "black": "forced black",
    "white": "white",
    "red": "red",
    "blue": "blue",
}

# Red and blue are the paper's words, so no theme may change them. On dark, and on light.
_HUES = {
    "red": ("#ff6b6b", "#c81e1e"),
    "blue": ("#5fafff", "#1552c4"),
    "chord": ("#d79bff", "#8a2be2"),
    "active": ("#ffd75f", "#a85a00"),
    "suggested": ("#5fe38a", "#0b7a35"),
}
Inks = dict[str, Style]


def inks_for(widget: Widget) -> Inks:
    """The styles for a widget's background, in the current theme."""
    base, background = widget.rich_style, widget.background_colors[1]
    is_light = not widget.app.current_theme.dark
    foreground = Color(0, 0, 0) if is_light else Color(255, 255, 255)
    inks = {name: base + Style(color=pair[is_light]) for name, pair in _HUES.items()}
    shades = {"damped": 1, "black": 1, "white": 0.75, "label": 0.7, "edge": 0.45, "removed": 0.25}
    if widget.app.no_color:  # as grays, the hues would only be faint
        shades |= dict.fromkeys(_HUES, 1)
    for name, strength in shades.items():
        inks[name] = base + Style(color=background.blend(foreground, strength).rich_color)
    return inks | {
        "blank": base,
        "cause": inks["active"] + Style(bold=True, underline=True),
        "effect": inks["active"] + Style(bold=True, reverse=True),
        "selected": inks["black"] + Style(bold=True, reverse=True),
    }


def legend(inks: Inks, width: int) -> Text:
    """What the glyphs mean."""
    entries = [
        Text.assemble((GLYPHS[kind], inks[kind]), f" {word}") for kind, word in _LEGEND.items()
    ]
    entries.append(Text.assemble(("[ ]", inks["chord"]), " chord node" if width > 70 else " chord"))
    text = Text("   " if width > 70 else " ", inks["label"]).join(entries)
    text.align("center", width)
    return text
