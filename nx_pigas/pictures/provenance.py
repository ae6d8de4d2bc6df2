"""Telling a picture that we wrote from a user's own."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from nx_pigas.pictures.marks import BLACK
from nx_pigas.pictures.svg import FONTS

CREATOR = "nx-pigas"
"""In the metadata of what matplotlib writes for us."""

_OWN_SVG = f"<?xml version='1.0' encoding='utf-8'?>\n<svg font-family=\"{FONTS}\"".encode()
_CREATORS = rb"/Creator \(%b|<dc:creator>\s*<cc:Agent>\s*<dc:title>%b"
# Some releases did not name us in the metadata. Their settings give them away.
_DATE = rb"/CreationDate|<dc:date>"
_PLOT_BOX = rb'(MediaBox \[ |viewBox=")0 0 720 259\.2\b'
_PLOT_PIXELS = ((1300, 468), (1300, 520))
_DRAWING_DPI = 200


def is_our_picture(path: Path) -> bool:
    """Whether a command or the TUI wrote this SVG, PDF or PNG, and no editor has saved it since."""
    if path.suffix.lower() == ".png":
        return _is_our_png(path)
    content = path.read_bytes()
    if content.startswith(_OWN_SVG):
        return True
    if b"inkscape" in content:  # which keeps the metadata
        return False
    if _is_by(CREATOR, content):
        return True
    has_our_settings = not re.search(_DATE, content) or re.search(_PLOT_BOX, content)
    return _is_by("Matplotlib", content) and bool(has_our_settings)


def _is_by(creator: str, content: bytes) -> bool:
    return re.search(_CREATORS % (creator.encode(), creator.encode()), content) is not None


def _is_our_png(path: Path) -> bool:
    from PIL import Image, ImageColor  # which matplotlib brings

    try:
        with Image.open(path) as image:
            software = image.info.get("Software", "")
            if not software.startswith("Matplotlib"):
                return bool(software == CREATOR)
            if image.size in _PLOT_PIXELS:
                return True
            dpi, _ = image.info.get("dpi", (0, 0))
            pixels: list[Any] = image.convert("RGB").getcolors(image.width * image.height) or []
    except (OSError, Image.DecompressionBombError):
        return False
    # Shading makes stray pixels of any grey, but only our marks make this the commonest dark one.
    _, ink = max((pair for pair in pixels if max(pair[1]) < 64), default=(0, None))
    return round(dpi) == _DRAWING_DPI and ink == ImageColor.getrgb(BLACK)
