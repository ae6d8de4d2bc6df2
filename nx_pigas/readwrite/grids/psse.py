"""What must be settled in a PSS/E RAW file before powerio can be trusted with it.

powerio finds the sections by the comments after each closing 0, reads a file that is cut off
without a word, and skips FACTS devices, which may stand in series.
"""

from __future__ import annotations

import re

from nx_pigas.readwrite.options import Malformed, signature

_TITLE = r"\A(?:@!.*\n|\s*\n)*[ \t]*[01][ \t,]+\d+\.?\d*"
_END = re.compile(r"^[ \t]*0[ \t,]*(/.*)?$", re.MULTILINE)
_SECTIONS = (  # of revisions 32 and 33, after the buses
    "LOAD,FIXED SHUNT,GENERATOR,BRANCH,TRANSFORMER,AREA,TWO-TERMINAL DC,VSC DC LINE,"
    "IMPEDANCE CORRECTION,MULTI-TERMINAL DC,MULTI-SECTION LINE,ZONE,INTER-AREA TRANSFER,OWNER,"
    "FACTS DEVICE,SWITCHED SHUNT,GNE DEVICE,INDUCTION MACHINE"
).split(",")
claims = signature(
    rf"{_TITLE}.*\n(?:.*\n){{2,40}}?"
    r"[ \t]*\d+[ \t]*,?[ \t]*['\"].*['\"][ \t]*,?[ \t]*\d+\.?\d*[ \t,]+\d"
    rf"|{_TITLE}(?s:.*?)^[ \t]*0[ \t]*/.*\b(BUS|SYSTEM-WIDE) DATA"
)


def checked(text: str) -> str:
    """The text with each section labelled."""
    text = text.replace("\xa0", " ")
    title = re.match(rf"{_TITLE}(?:[ \t,]+(\d+))?.*\n.*\n.*\n", text)
    if not title or int(title[1] or 0) < 32:
        raise Malformed("PSS/E RAW is read from revision 32 on; save the case in a newer one")
    sections = _END.split(text[title.end() :])
    bodies, comments = sections[::2], sections[1::2]
    if int(title[1]) < 34:
        comments = [f"/ END OF DATA, BEGIN {name} DATA" for name in _SECTIONS][: len(comments)]
        comments += ["/ END OF DATA"] * (len(bodies) - 1 - len(comments))
    labels = [(comment or "").upper().partition("BEGIN")[2] for comment in comments]
    if any(
        not label and body.strip() not in ("", "Q")
        for label, body in zip(labels, bodies[1:], strict=True)
    ):
        raise Malformed("a section of this PSS/E file has no comment 'BEGIN ... DATA' to name it")
    if not any("TRANSFORMER" in label for label in labels[:-1]) and not re.search(
        r"(?m)^\s*Q\s*$", bodies[-1]
    ):
        raise Malformed("the PSS/E file is cut off before the end of its transformers")
    for label, body in zip(labels, bodies[1:], strict=True):
        if "FACTS" in label and re.search(
            r"(?m)^\s*('[^']*'|\"[^\"]*\"|\d+)[\s,]+\d+[\s,]+[1-9]", body
        ):
            raise Malformed("a FACTS device connects two buses, and is not understood")
    ends = [f"0 {comment or ''}" for comment in comments]
    return title[0] + "".join(body + end for body, end in zip(bodies, [*ends, ""], strict=True))
