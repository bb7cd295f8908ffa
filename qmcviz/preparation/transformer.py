"""The scikit-learn transformer that fits a table's schema and applies it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, replace
from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_list_like, is_numeric_dtype
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .column_fitting import CategoryOptions
from .columns import CategoryColumn, Floats
from .frames import (
    as_frame,
    by_tables,
    is_lazy,
    is_lazy_frame,
    no_rows,
    sampled,
    with_columns,
    with_rows_of,
)
from .guessing import CATEGORY, DATE, MOST_CATEGORIES, NUMBER
from .schema import Schema
from .schema_fitting import fitted_schema, refitted_schema, with_guessed_kinds
from .target_encoding import Folds, cross_fitted, with_effects
from .targets import responses_of

_MOST_CELLS_TO_FIT = 20 * 10**6  # of a lazy table
_ARGUMENTS = {NUMBER: "numbers", CATEGORY: "categories", DATE: "dates"}


class TablePreparation(TransformerMixin, BaseEstimator):
    """Imputes and encodes a table of numbers, categories and dates, to give rows of floats.

    It remembers the table's schema: the order, names, kinds and spellings of the columns, and how
    `read_table` parsed them. So the same rows give the same floats from a file, from any library's
    data frame or from an array. Where a meaning cannot be known, it warns or refuses, and names the
    column.

    Numbers get median imputation: a missing or infinite value is replaced by its column's median.
    Categories get a one-hot encoding: each has an output column, which is 1 in its own rows and 0
    in the others. A missing value is a category of its own, and two categories need only one
    output. In a column of two values, a gap becomes the mean, so that it passes for neither. A date
    gives its time, from 0 at the first date to 1 at the last. It also gets a cyclical encoding: its
    place in the day, the week and the year, each as a cosine and a sine.

    Parameters
    ----------
    numbers, categories : list of str, or None
        The names of the columns of each kind. None is all that seem to be of that kind. Free text
        is of neither, and is left out with a warning.
    dates : list of str, or None
        The names of the columns of dates. None is all that seem to be dates, but no column if
        `categories` is given.
    max_categories : int
        The number of a column's commonest categories to keep. Any other, also one that `fit` never
        saw, is 0 in all of that column's outputs.
    encode_target : bool
        Whether a column of more than `max_categories` categories gets a target encoding instead.
        Each category then becomes its effect: how far its mean of `y` lies from that of all rows,
        in standard deviations of `y`, and shrunk towards 0 by empirical Bayes. A category that
        `fit` saw once or never gives 0. There is an effect for each output or class of `y`, and at
        most ten. Train on `fit_transform`, as a pipeline does, because it cross-fits: each row's
        effect comes from other rows.

    Attributes
    ----------
    fills_ : dict
        The imputed value of each column of numbers or dates. A date's is in days since 1970.
    categories_ : dict
        For each column of categories, those that have an output or an effect, as text.

    References
    ----------
    Micci-Barreca (2001). A preprocessing scheme for high-cardinality categorical attributes in
    classification and prediction problems. ACM SIGKDD Explorations 3(1).

    Examples
    --------
    >>> import pandas as pd
    >>> from qmcviz import TablePreparation
    >>> table = pd.DataFrame({"age": [20, None, 40], "port": ["S", "C", "Q"], "name": list("xyz")})
    >>> preparation = TablePreparation(numbers=["age"], categories=["port"])
    >>> preparation.fit_transform(table)
    array([[20.,  0.,  0.,  1.],
           [30.,  1.,  0.,  0.],
           [40.,  0.,  1.,  0.]])
    >>> preparation.transform([{"port": "Q", "age": "1,250.5"}]).tolist()
    [[1250.5, 0.0, 1.0, 0.0]]
    """

    schema_: Schema

    def __init__(
        self,
        numbers: Iterable[Any] | None = None,
        categories: Iterable[Any] | None = None,
        *,
        dates: Iterable[Any] | None = None,
        max_categories: int = MOST_CATEGORIES,
        encode_target: bool = False,
    ) -> None:
        self.numbers = numbers
        self.categories = categories
        self.dates = dates
        self.max_categories = max_categories
        self.encode_target = encode_target

    @classmethod
    def of_schema(cls, schema: Schema, **options: Any) -> Self:
        """Fitted, as a saved file describes it."""
        names: dict[str, Any] = {
            argument: schema.names_of_kind(kind) for kind, argument in _ARGUMENTS.items()
        }
        preparation = cls(**options | names)
        preparation.schema_ = schema
        preparation.n_features_in_ = schema.layouts[0].width
        return preparation

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find each column's kind and spelling, and its median or its categories.

        Parameters
        ----------
        X : table
            A data frame of any library that Narwhals knows, an array, or a list of rows or of
            dictionaries. A Dask table of more than 20 million cells is sampled.
        y : array of shape (n,) or (n, n_outputs), optional
            Numbers or classes. Only `encode_target` needs it.

        Returns
        -------
        self
        """
        self.__dict__.pop("schema_", None)  # a fit that fails must not leave the last one's
        self.__dict__.pop("feature_names_in_", None)
        options = self._category_options(y)
        table = table_to_fit(X)
        names = with_guessed_kinds(table, self.given_names())
        self.schema_ = _with_target(fitted_schema(table, names, options), X, y)
        self.n_features_in_ = table.shape[1]
        if all(isinstance(name, str) for name in table.columns):
            self.feature_names_in_ = np.array(table.columns, object)
        return self

    def refitted(self, X: Any, y: Any = None) -> Self:
        """A copy with the medians, categories and effects of `X`, whose columns it must know."""
        options = self._category_options(y)
        schema = refitted_schema(self.schema_, table_to_fit(X), options)
        return self.of_schema(_with_target(schema, X, y), **asdict(options))

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit, and give the rows to train a model on.

        A target encoding is cross-fitted: the rows are split into five folds with a fixed seed, and
        each fold gets the effects of the other four. This prevents target leakage, in which a row's
        encoding holds its own target, as it would after `fit(X, y).transform(X)`. All other columns
        are those of `transform`.

        Parameters
        ----------
        X : table
        y : array of shape (n,) or (n, n_outputs), optional

        Returns
        -------
        array of floats
        """
        return self.fit(X, y).training_rows(X, y)

    def training_rows(self, X: Any, y: Any, folds: Folds | None = None) -> Any:
        """What `fit_transform` gives for the rows that were fitted on, always as an array."""
        rows = self._counted_rows(X)
        encoded = {column.name for column in self.schema_.target_encoded.values()}
        if not encoded:
            return rows
        places = _category_places(self.schema_, X)
        effects = cross_fitted(self.schema_, places, responses_of(y, len(places)), folds)
        outputs = [k for k, source in enumerate(self.sources()) if source in encoded]
        return with_columns(rows, outputs, effects)

    def transform(self, X: Any) -> Floats:
        """Impute and encode the rows. Dask input stays lazy.

        The outputs of the numbers come first, then those of the categories, then those of the
        dates.

        Parameters
        ----------
        X : table
            With names, it may have further columns, in any order. With none, it must have the
            columns that `fit` saw, or just those in use, in the order that `fit` saw.

        Returns
        -------
        array of floats
            Its columns are named by `get_feature_names_out`.
        """
        check_is_fitted(self)
        return self._counted_rows(X)

    def _counted_rows(self, X: Any) -> Any:
        """The next step of a pipeline must know how many rows each chunk has."""
        rows = self.prepared(X)
        return with_rows_of(X, rows) if is_lazy(X) and is_lazy_frame(X) else rows

    def prepared(self, X: Any) -> Any:
        """`transform`, as an array even where scikit-learn is set to give data frames."""
        if (
            isinstance(X, pd.Series)
            and not is_numeric_dtype(X.index)
            and self.input_names[0] in X.index
        ):
            X = X.to_dict()  # one row of a frame
        if not is_lazy(X):
            return self.schema_.encoded(as_frame(X))
        self.schema_.selected(no_rows(X))  # a column that is lacking is refused at once
        return by_tables(self.schema_.encoded, X, np.empty((0, len(self.sources()))))

    def gaps(self, X: Any) -> pd.DataFrame:
        """Which numbers are missing, so that `transform` imputes them.

        Parameters
        ----------
        X : table

        Returns
        -------
        DataFrame of bool
            It has a column for each column of numbers.
        """
        check_is_fitted(self)
        return self.schema_.gaps(as_frame(X))

    @property
    def fills_(self) -> dict[str, float]:
        columns = self.schema_.columns
        return {each.name: each.fill for each in columns if not isinstance(each, CategoryColumn)}

    @property
    def categories_(self) -> dict[str, list[str]]:
        columns = self.schema_.columns
        return {each.name: list(each.kept) for each in columns if isinstance(each, CategoryColumn)}

    @property
    def input_names(self) -> list[str]:
        """The columns in use, in the order of their outputs."""
        return [column.name for column in self.schema_.columns]

    def sources(self) -> list[str]:
        """For each column of the output, the name of the column that it comes from."""
        return [column.name for column in self.schema_.columns for _ in column.outputs]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The name of each output. `input_features` names the columns of an array."""
        check_is_fitted(self)
        columns = self.schema_.columns
        if input_features is not None:
            names = self._checked_input_features(input_features)
            places = self.schema_.layouts[0].places
            columns = tuple(replace(c, name=names[k]) for c, k in zip(columns, places, strict=True))
        return np.array([name for column in columns for name in column.outputs], object)

    def _checked_input_features(self, input_features: Any) -> list[str]:
        names = [str(name) for name in input_features]
        if names != list(getattr(self, "feature_names_in_", names)):
            raise ValueError("input_features is not equal to feature_names_in_.")
        if len(names) != self.n_features_in_:
            raise ValueError(
                "input_features should have length equal to the number of features, "
                f"{self.n_features_in_}; got {len(names)}."
            )
        return names

    def given_names(self) -> dict[str, list[str] | None]:
        """By kind, with None where they are to be guessed."""
        given: dict[str, list[str] | None] = {}
        for kind, argument in _ARGUMENTS.items():
            names = getattr(self, argument)
            if names is not None and not is_list_like(names):
                raise TypeError(f"{argument} must be a list of names or None; got {names!r}.")
            given[kind] = None if names is None else [str(name) for name in names]
        named = Counter(name for each in given.values() for name in each or ())
        if twice := [name for name, count in named.items() if count > 1]:
            raise ValueError(f"A column can be named only once; {twice[:5]} are named more often.")
        if given[DATE] is None and given[CATEGORY] is not None:
            given[DATE] = []
        return given

    def _category_options(self, y: Any) -> CategoryOptions:
        """They are checked, and so is that there is a `y` if they need one."""
        most = self.max_categories
        if isinstance(most, bool) or not isinstance(most, Integral) or most < 1:
            raise ValueError(f"max_categories must be a whole number of at least 1; got {most!r}.")
        if not isinstance(self.encode_target, bool | np.bool_):
            raise TypeError(f"encode_target must be True or False; got {self.encode_target!r}.")
        if self.encode_target and y is None:
            raise ValueError(
                "TablePreparation with encode_target=True requires y to be passed, but the target "
                "y is None."
            )
        return CategoryOptions(int(most), bool(self.encode_target))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of format version 2 has fewer arguments, and no schema."""
        state = type(self)().get_params() | state
        if "fills_" in state:
            state["schema_"] = Schema.of_version_2(state.pop("fills_"), state.pop("categories_"))
            state["n_features_in_"] = len(state["schema_"].columns)
        super().__setstate__(state)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "schema_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        tags.input_tags.string = True
        tags.target_tags.required = bool(self.encode_target)
        return tags


def _with_target(schema: Schema, X: Any, y: Any) -> Schema:
    """The schema, with the effects of any target-encoded columns."""
    if not schema.target_encoded:
        return schema
    places = _category_places(schema, X)
    return with_effects(schema, places, responses_of(y, len(places)))


def _category_places(schema: Schema, X: Any) -> NDArray[np.intp]:
    """Of all rows, also of a lazy table whose schema comes from a sample."""
    empty = np.empty((0, len(schema.target_encoded)), np.intp)
    return np.asarray(by_tables(schema.category_places, X, empty))


def table_to_fit(X: Any) -> pd.DataFrame:
    table = as_frame(sampled(X, _MOST_CELLS_TO_FIT))
    if table.empty:
        what = "feature(s)" if len(table) else "sample(s)"
        raise ValueError(f"X has 0 {what} (shape={table.shape}) while a minimum of 1 is required.")
    return table
