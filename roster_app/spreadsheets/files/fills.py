"""The colours of an .xlsx file's cells, as #RRGGBB."""

import colorsys
import re
from typing import Any

from openpyxl.styles.colors import COLOR_INDEX

_THEME_ORDER = (b"lt1", b"dk1", b"lt2", b"dk2", *(b"accent%d" % n for n in range(1, 7)))


def theme_colours(theme: bytes) -> list[str]:
    """The colours of a workbook's theme, in the order in which cells refer to them."""
    pattern = rb"<a:%s>[^/]{0,99}?(?:val|lastClr)=.([0-9A-Fa-f]{6})\b"
    found = (re.search(pattern % name, theme) for name in _THEME_ORDER)
    return [match[1].decode() if match else "FFFFFF" for match in found]


def fill_colour(fill: Any, theme: list[str]) -> str:
    """The colour of a fill as #RRGGBB; empty for a cell without one."""
    if getattr(fill, "patternType", None) is None:
        return ""
    colour = fill.fgColor
    if colour.type == "rgb":
        digits = colour.rgb[-6:]
    else:
        palette = theme if colour.type == "theme" else COLOR_INDEX
        digits = palette[colour.value][-6:] if colour.value in range(len(palette)) else "FFFFFF"
    hue, light, saturation = colorsys.rgb_to_hls(*(n / 255 for n in bytes.fromhex(digits)))
    light += colour.tint * (1 - light if colour.tint > 0 else light)
    channels = colorsys.hls_to_rgb(hue, light, saturation)
    return "#" + bytes(round(255 * channel) for channel in channels).hex().upper()
