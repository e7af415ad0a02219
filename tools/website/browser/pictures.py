"""A run's pictures: for the reader's screen, and on the book's axes, to be compared with it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.figure import Figure

from satisficing_book.showing import page
from satisficing_book.showing.figure_data import chosen_ticks

from .. import figures, narrow

Axes = Sequence[tuple[str, float, float]]  # as from `fingerprint.axes_in`


def on_axes(figure: Figure, wanted: Axes) -> Figure | None:
    """A copy with these limits. None if it has them already, or has other panels or scales."""
    twin = narrow.copied(figure)
    axes = [axis for ax in twin.axes if ax.get_visible() for axis in (ax.xaxis, ax.yaxis)]
    if [axis.get_scale() for axis in axes] != [scale for scale, *_ in wanted]:
        return None
    moved = False
    for axis, (scale, low, high) in zip(axes, wanted, strict=True):
        names_its_places = scale == "linear" and chosen_ticks(axis)
        if names_its_places or hasattr(axis.axes, "_colorbar"):
            continue
        moved |= not np.allclose(axis.get_view_interval(), (low, high), rtol=1e-5, atol=0)
        axis.axes.set(**{"xlim" if axis is axis.axes.xaxis else "ylim": (low, high)})
        for note in axis.axes.texts:
            note.set_clip_on(True)
    return twin if moved else None


def _image(png: bytes) -> str:
    return f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}" {figures.size(png)}>'


@dataclass
class Pictures:
    on_phone: bool = False
    book_axes: dict[str, Axes] = field(default_factory=dict)  # by figure

    def markup(self, figure: Figure, fingerprint: str = "", png: bytes | None = None) -> str:
        """`png` is its wide picture, if that has been drawn. The page adds the alt text."""
        html = _image(png if png and not self.on_phone else self._drawn(figure))
        wanted = self.book_axes.get(fingerprint.partition("\n")[0])
        if wanted and (twin := on_axes(figure, wanted)):
            html += f"<template>{_image(self._drawn(twin))}</template>"
        return f"{figures.opening(fingerprint)}{html}</figure>"

    def _drawn(self, figure: Figure) -> bytes:
        return narrow.png(figure) if self.on_phone else page.png(figure)
