"""What all pictures share."""

import io
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from brils.errors import InputWarning
from brils.model.summary import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")
COLOURS = ("#0072B2", "#D55E00", "#444444")  # safe for the colour-blind, after Okabe and Ito
INK = "#222222"
LATE, CLOSED = "#C4122F", "#E3E5E8"
# What keeps a station from its work: the colour, and the height as a share of an operation's.
GAPS = {
    "changeover": ("#6B5B9E", 0.5),
    "planned break": ("#009E73", 0.3),
    "blocked": ("#777777", 0.15),
}
# Of jobs or families. They are light, so that a label reads on them and the gaps stand out.
TINTS = (
    *("#8EC1EA", "#FFC685", "#A5DB9B", "#F5A9C6", "#F3E779", "#C3B1EA"),
    *("#84DAD3", "#DDB99B", "#D3E5FA", "#C6CF7A", "#FFDCD2", "#E3A6E8"),
)
# Risk is told by darkness, so it survives colour-blindness and a grey printer.
_NO_RISK, _RISK_SHADES = "#B9BEC4", np.array([(254, 207, 102), (236, 112, 20), (128, 32, 16)])

_drawing = threading.Lock()  # all threads share matplotlib's settings


def band_colours(count: int) -> list[str]:
    """For band 0, which has no risk, and those above."""
    places = np.linspace(2, 0, count - 1)[::-1]
    shades = np.transpose([np.interp(places, range(3), channel) for channel in _RISK_SHADES.T])
    return [_NO_RISK, *("#" + bytes(shade.astype(np.uint8)).hex() for shade in shades)]


def label(name: str) -> str:
    """A very long name loses its middle, for its end often tells it from the others."""
    return literal(name if len(name) <= 32 else f"{name[:21]}\u2026{name[-10:]}")


def literal(text: str) -> str:
    """So that matplotlib takes none of it for mathematics."""
    return printable(text).replace("$", r"\$")


def new_axes(width: float = 6.4, height: float = 4) -> "Axes":
    """In a figure of pyplot's, so that `show` and notebooks see it. Files do without pyplot."""
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def picture(draw: Callable[["Figure"], object], size: tuple[float, float], ending: str) -> bytes:
    """A file's content, in matplotlib's default style: a user's may need LaTeX, or spoil it."""
    import matplotlib.style
    from matplotlib.figure import Figure

    data = io.BytesIO()
    with (
        _drawing,
        matplotlib.style.context("default"),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        figure = Figure(size, layout="constrained")
        draw(figure)
        figure.savefig(data, format=ending[1:], dpi=150)
    if any("Glyph" in str(warning.message) for warning in caught):
        message = "the picture's font lacks letters of some names: .html and .xlsx show them all"
        warnings.warn(message, InputWarning, stacklevel=1)
    return data.getvalue()
