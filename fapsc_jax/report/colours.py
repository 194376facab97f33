"""The colours that the pictures and the page share."""

import numpy as np

INK, PLAN, CLEAR, FIXED, BARRED = "#1f2933", "#0b5cad", "#8fd3c7", "#c3c9d0", "#e1e4e8"
BOUND, WORSE = "#c2570c", "#b3261e"
HEAT = ("#fff3c4", "#fdc66b", "#f7893b", "#d9412b")  # from little interference to much


def rgb(colour: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(colour[1:]), dtype=np.uint8)


def heat(count: int) -> np.ndarray:
    """(count, 3) RGB, evenly along HEAT."""
    stops, shades = np.linspace(0, 1, len(HEAT)), np.linspace(0, 1, count)
    channels = [np.interp(shades, stops, channel) for channel in np.array([*map(rgb, HEAT)]).T]
    return np.column_stack(channels).round().astype(np.uint8)
