"""RobustPCA, with scikit-learn and without."""
import numpy as np
import pandas
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import sunder
from test_decomposer import error, planted

L, S = planted(shape=(160, 60), rank=3)
X = L + S


@parametrize_with_checks([sunder.RobustPCA(), sunder.RobustPCA(2, solver="admip")])
def test_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


def test_the_components_are_those_of_the_clean_data():
    model = sunder.RobustPCA().fit(X)
    _, values, vt = np.linalg.svd(L)
    assert model.n_components_ == model.rank_ == 3 and model.converged_
    assert error(model.low_rank_, L) < 1e-5 and error(model.sparse_, S) < 1e-5
    assert np.abs(model.components_ @ vt[:3].T) == pytest.approx(np.eye(3), abs=1e-4)
    assert model.singular_values_ == pytest.approx(values[:3], rel=1e-5)
    for count in 2, 5:
        other = sunder.RobustPCA(count).fit(X)
        assert other.transform(X).shape == (len(X), count)
        assert (other.components_[:2] == model.components_[:2]).all()
    assert not other.components_[3:].any()


@pytest.mark.parametrize("seed", range(5))
def test_new_samples_are_cleaned_of_errors_and_gaps(seed):
    random = np.random.default_rng(seed)
    model, clean = sunder.RobustPCA().fit(X[:100]), L[100:] * 10.0 ** (3 * seed - 6)
    fate = random.random(clean.shape)
    gross = np.abs(clean).max() * 10.0 ** random.uniform(-1, 3 * seed, clean.shape)
    dirty = np.where(fate < 0.1, np.nan, clean + (fate > 0.9) * gross)
    assert error(model.inverse_transform(model.transform(dirty)), clean) < 1e-3


def test_it_works_in_a_pipeline():
    pipeline = make_pipeline(sunder.RobustPCA(), LinearRegression())
    search = GridSearchCV(pipeline, {"robustpca__n_components": [1, 3]}, cv=2).fit(X, L[:, 0])
    assert search.best_params_ == {"robustpca__n_components": 3} and search.best_score_ > 0.999


def test_data_frames_keep_their_names():
    table = pandas.DataFrame(X).add_prefix("sensor")
    model = sunder.RobustPCA().set_output(transform="pandas")
    assert list(model.fit_transform(table)) == ["robustpca0", "robustpca1", "robustpca2"]
    assert list(model.feature_names_in_) == list(table)


def test_a_refit_starts_warm():
    model = sunder.RobustPCA(warm_start=True).fit(X)
    assert model.fit(np.vstack([L[:1], X[1:]])).decomposition_.warm


def test_wrong_use_is_named():
    with pytest.raises(NotFittedError):
        sunder.RobustPCA().transform(X)
    with pytest.raises(ValueError, match="n_components"):
        sunder.RobustPCA(61).fit(X)
    with pytest.raises(ValueError, match="60 columns, not 3"):
        sunder.RobustPCA().fit(X).inverse_transform(X)
