"""Robust PCA as a transformer of scikit-learn's, which also works without that."""
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._decompose import Decomposer, as_floats, solvers
from ._options import Options, given
from ._records import Matrix

try:
    from sklearn import base
    from sklearn.exceptions import NotFittedError
    from sklearn.utils import validation
except ImportError:
    base, NotFittedError = None, ValueError

if TYPE_CHECKING or not base:
    class Transformer:
        def fit_transform(self: Any, X: ArrayLike, y: object = None) -> Any:
            """fit(X), then transform(X)."""
            return self.fit(X).transform(X)
else:
    class Transformer(base.ClassNamePrefixFeaturesOutMixin, base.TransformerMixin,
                      base.BaseEstimator):
        pass

# The threshold of robust_scores() falls by DECAY at each step, from a row's largest entry down to
# ACCURACY times the median of those that are not 0.
DECAY, ACCURACY = 0.85, 1e-8
BLOCK_ROWS, BLOCK_ENTRIES = 16, 1 << 15  # it takes about this many at once, to stay in the cache


def robust_scores(samples: Matrix, basis: Matrix) -> Matrix:
    """For each row x, the w that comes near the least |x - w basis|_1 over its known entries.

    This is ADMM with a rising penalty. Rows do not affect each other, and since the basis is
    orthonormal, a step is two products.
    """
    known = ~np.isnan(samples)
    x = np.ascontiguousarray(np.where(known, samples, 0), float)
    scores = x @ basis.T
    sizes = np.sort(np.abs(x))[:, ::-1]
    threshold = sizes[:, :1].copy()
    typical = np.take_along_axis(sizes, np.count_nonzero(x, axis=1)[:, None] // 2, axis=1)
    floor, dual = np.maximum(ACCURACY * typical, np.finfo(float).tiny), np.zeros_like(x)
    while (unfinished := threshold > floor).any():
        bound = threshold * unfinished
        clipped = np.minimum(np.maximum(x - scores @ basis + dual, -bound), bound) * known
        step = clipped @ basis.T
        scores += step
        dual = DECAY * (clipped - step @ basis)
        threshold *= DECAY
    return np.asarray(scores, samples.dtype)


@dataclass(eq=False, repr=False)
class RobustPCA(Options, Transformer):
    """Principal components that gross errors in single entries do not move.

    A row of X is a sample, and is a column to the solver. NaN is a missing entry. X is not centred:
    its mean is part of the low rank.

    Args:
        n_components: How many to keep; by default the rank that is found. Those past it are 0.
        The others are the keywords of Options.

    Attributes:
        low_rank_, sparse_: The parts of the X that was fitted.
        components_: Orthonormal rows that span those of low_rank_, the strongest first.
        singular_values_: Those of low_rank_, one for each component.
        n_components_, rank_: The number of components, and the rank of low_rank_.
        n_iter_, converged_: How the solve went.
        decomposition_: All that is known of it, with a sample in each column.
    """
    n_components: int | None = None

    def _check_samples(self, X: ArrayLike, fitting: bool) -> Matrix:
        if not base:
            samples = as_floats(X, 2)
            if fitting:
                self.n_features_in_ = samples.shape[1]
            elif samples.shape[1] != self.n_features_in_:
                raise ValueError(f"X has {samples.shape[1]} features, not {self.n_features_in_}")
            return samples
        X = as_floats(X, 2) if isinstance(X, np.ma.MaskedArray) else X
        how = dict(reset=fitting, dtype=[np.float64, np.float32])
        if hasattr(validation, "validate_data"):  # from scikit-learn 1.6
            X = validation.validate_data(self, X, ensure_all_finite="allow-nan", **how)
        else:
            X = base.BaseEstimator._validate_data(self, X, force_all_finite="allow-nan", **how)
        return np.asarray(X)

    def _check_fitted(self) -> None:
        if not hasattr(self, "components_"):
            raise NotFittedError("this RobustPCA is not fitted yet: call fit() first")

    def fit(self, X: ArrayLike, y: object = None) -> "RobustPCA":
        """Decomposes X, and finds the components. `y` is ignored."""
        samples, count = self._check_samples(X, fitting=True), self.n_components
        if count is not None and not (isinstance(count, (int, np.integer))
                                      and 1 <= count <= min(samples.shape)):
            raise ValueError(f"n_components must be None or from 1 to min(n_samples, n_features) = "
                             f"{min(samples.shape)}, not {count!r}")
        decomposer = getattr(self, "_decomposer", None)
        if not decomposer or given(decomposer) != given(self):
            decomposer = Decomposer(**given(self))
        self._decomposer = decomposer
        self.decomposition_ = parts = decomposer._decompose(samples.T, factors=True)
        assert parts.factors

        self.low_rank_, self.sparse_ = parts.low_rank.T, parts.sparse.T
        self.rank_, self.n_iter_, self.converged_ = parts.rank, parts.iterations, parts.converged
        self.n_components_ = self._n_features_out = count = count or parts.rank
        lacking = 0, max(count - parts.rank, 0)
        self.components_ = np.pad(parts.factors.u.T[:count], [lacking, (0, 0)])
        self.singular_values_ = np.pad(parts.factors.values[:count], lacking)
        return self

    def transform(self, X: ArrayLike) -> Matrix:
        """The weights of the components in each sample, unmoved by its own errors and gaps."""
        self._check_fitted()
        samples = self._check_samples(X, fitting=False)
        basis, rows = self.components_.astype(float), BLOCK_ROWS + BLOCK_ENTRIES // samples.shape[1]
        return np.vstack([robust_scores(samples[first:first + rows], basis)
                          for first in range(0, len(samples), rows)])

    def inverse_transform(self, X: ArrayLike) -> Matrix:
        """The clean samples that these weights stand for."""
        self._check_fitted()
        scores = as_floats(X, 2)
        if scores.shape[1] != self.n_components_:
            raise ValueError(f"X has {scores.shape[1]} columns, not {self.n_components_}")
        return np.asarray(scores @ self.components_)

    def _more_tags(self) -> dict[str, Any]:
        """For scikit-learn before 1.6."""
        solver = solvers().get(str(self.solver))
        return {"allow_nan": bool(solver and "missing" in solver.features),
                "preserves_dtype": [np.float64, np.float32]}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.allow_nan = self._more_tags()["allow_nan"]
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
