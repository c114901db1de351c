"""Background subtraction and robust PCA.

    model = sunder.BackgroundSubtractor()     # in place of cv2.createBackgroundSubtractorMOG2()
    mask = model.apply(frame)

    parts = sunder.decompose(matrix)          # parts.low_rank + parts.sparse
    scores = sunder.RobustPCA().fit_transform(samples)
"""
from typing import TYPE_CHECKING

from ._decompose import ConvergenceWarning, Decomposer, decompose, solvers
from ._library import lib
from ._options import Options
from ._records import (Box, Decomposition, Event, Factors, Object, Place, Progress, Result, Solver,
                       Tracks)
from ._subtractor import BackgroundSubtractor

__all__ = ["BackgroundSubtractor", "Box", "ConvergenceWarning", "Decomposer", "Decomposition",
           "Event", "Factors", "Object", "Options", "Place", "Progress", "Result", "RobustPCA",
           "Solver", "Tracks", "decompose", "solvers"]
__version__: str = lib.sunder_version().decode()

# Pickles name a class by its module, and the private modules may be rearranged.
for _name in set(__all__) & set(globals()):
    globals()[_name].__module__ = __name__

if TYPE_CHECKING:
    from ._estimator import RobustPCA
else:
    def __getattr__(name: str) -> type:
        """Puts off the import of scikit-learn, which is slow."""
        if name != "RobustPCA":
            raise AttributeError(f"module 'sunder' has no attribute {name!r}")
        from ._estimator import RobustPCA
        RobustPCA.__module__ = __name__
        return RobustPCA

    def __dir__() -> list[str]:
        return [*globals(), "RobustPCA"]
