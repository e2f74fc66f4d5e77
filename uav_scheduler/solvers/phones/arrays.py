"""Names for the kinds of array that the matchers use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# For what is stored once for each pair, of which there may be millions. Without a sign, an
# index needs no test for counting from the end.
SmallIndices = NDArray[np.uint32]
Flags = NDArray[np.bool_]
