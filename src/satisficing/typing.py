"""The types of the arrays that policies and bandits exchange, for annotating your own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
Real = Any  # one number or an array of them, in a formula that the compiled loop shares
