"""The types that policies and bandits exchange, for annotating your own."""

from typing import Any

import numpy as np
from numpy.random import Generator as Generator
from numpy.typing import ArrayLike as ArrayLike
from numpy.typing import NDArray

__all__ = ["ArrayLike", "Floats", "Ints", "Mask"]

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
Real = Any  # one number, or an array of them
