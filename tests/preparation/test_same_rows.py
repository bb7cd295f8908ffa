"""The same rows give the same floats, whatever holds them and however they are spelled."""

import io
from decimal import Decimal

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qmcviz import TablePreparation, read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

N = 48


def truth(seed):
    """A table of each kind of column, with gaps, in an order that the seed chooses."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "city": rng.choice(["Oslo", "Zürich", "São Paulo", None], N),
            "price": rng.integers(100, 10**6, N) / 2,
            "floor": rng.choice([1, 2, 3, 10], N),
            "lift": np.arange(N) % 3 == 0,
            "sold": pd.Timestamp("2019-01-13") + pd.to_timedelta(rng.integers(900, size=N), "D"),
        }
    )
    table.loc[5, "price"] = np.nan
    table.loc[9, "sold"] = pd.NaT
    return table[list(rng.permutation(table.columns))]


def written(pattern):
    return lambda column: column.map(pattern.format, na_action="ignore")


def european(column):
    return written("{:,.2f} €")(column).str.translate(str.maketrans(",.", ".,"))


FORMS = {
    "city": [
        lambda c: c,
        lambda c: c.astype("category"),
        lambda c: c.astype("string"),
        lambda c: c.fillna("None"),
        lambda c: c.fillna("N/A"),
        lambda c: c.str.normalize("NFD"),
        lambda c: " " + c + " ",
    ],
    "price": [
        lambda c: c,
        lambda c: c.astype("Float64"),
        lambda c: c.astype("float32"),
        lambda c: c.astype("double[pyarrow]"),
        lambda c: c.map(Decimal, na_action="ignore").astype(object).where(c.notna(), None),
        written("{}"),
        lambda c: written("${:,.2f}")(c).fillna("?"),
        european,
    ],
    "floor": [
        lambda c: c,
        lambda c: c.astype(float),
        lambda c: c.astype("UInt8"),
        lambda c: c.astype("category"),
        written("{}"),
        written("{:.2f}"),
        written("{:02}"),
    ],
    "lift": [
        lambda c: c,
        lambda c: c.astype(int),
        lambda c: c.astype(float),
        lambda c: c.astype("boolean"),
        lambda c: c.astype(str).str.upper(),
    ],
    "sold": [
        lambda c: c,
        lambda c: c.astype("datetime64[s]"),
        lambda c: c.astype("datetime64[ns]"),
        lambda c: c.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        lambda c: c.dt.date.where(c.notna(), None),
        lambda c: c.dt.strftime("%Y-%m-%d"),
        lambda c: c.dt.strftime("%d/%m/%Y"),
        lambda c: c.dt.strftime("%m/%d/%y"),
        lambda c: c.dt.strftime("%b %d, %Y"),
    ],
}


def as_csv(table):
    return table.to_csv(index=False).encode()


CONTAINERS = {
    "pandas": lambda t: t,
    "array": lambda t: t.to_numpy(),
    "rows": lambda t: t.to_numpy().tolist(),
    "records": lambda t: t.to_dict("records"),
    "columns": lambda t: t.to_dict("list"),
    "polars": pl.from_pandas,
    "lazy polars": lambda t: pl.from_pandas(t).lazy(),
    "arrow": lambda t: pa.Table.from_pandas(t, preserve_index=False),
    "dask": lambda t: dd.from_pandas(t, 1),
    "pandas' csv": lambda t: pd.read_csv(io.BytesIO(as_csv(t))),
    "polars' csv": lambda t: pl.read_csv(as_csv(t)),
    "our csv": lambda t: read_table(as_csv(t)),
}
forms = st.fixed_dictionaries({name: st.sampled_from(each) for name, each in FORMS.items()})


def respelled(table, chosen):
    return table.assign(**{name: form(table[name]) for name, form in chosen.items()})


def by_hand(table):
    """The price, the days, and the groups of rows that share each kind of category."""
    days = (table.sold - pd.Timestamp(0)) / pd.Timedelta(days=1)
    indicators = pd.get_dummies(table[["city", "floor"]].fillna("gap").astype(str))
    groups = {tuple(column) for _, column in indicators.items()} | {tuple(table.lift)}
    return table.price.fillna(table.price.median()), days.fillna(days.median()), groups


@settings(max_examples=120)
@given(
    seed=st.integers(0, 99),
    fitted_on=st.tuples(forms, st.sampled_from(sorted(set(CONTAINERS) - {"array", "rows"}))),
    given_as=st.tuples(forms, st.sampled_from(list(CONTAINERS))),
)
@pytest.mark.slow
def test_any_form_to_fit_on_and_any_form_to_transform(seed, fitted_on, given_as):
    table = truth(seed)
    first, second = (
        CONTAINERS[kind](respelled(table, form)) for form, kind in (fitted_on, given_as)
    )
    preparation = TablePreparation(["price"], ["city", "floor", "lift"], dates=["sold"]).fit(first)
    rows = np.asarray(preparation.transform(second))
    np.testing.assert_allclose(rows, np.asarray(preparation.transform(first)), atol=1e-9)

    named = pd.DataFrame(rows, columns=preparation.get_feature_names_out())
    price, days, groups = by_hand(table)
    np.testing.assert_array_equal(named["price"], price)
    np.testing.assert_allclose(named["sold"], (days - days.min()) / np.ptp(days), atol=1e-12)
    assert {tuple(column == 1) for _, column in named.filter(like=" = ").items()} == groups


@pytest.mark.parametrize("kind", CONTAINERS)
@pytest.mark.parametrize("price", FORMS["price"])
def test_kinds_are_guessed_alike_in_every_container(kind, price):
    table = truth(0)
    X = CONTAINERS[kind](table.assign(price=price(table.price)))
    expected = TablePreparation().fit(table)
    found = TablePreparation().fit(X)
    np.testing.assert_allclose(np.asarray(found.transform(X)), expected.transform(table))
    if kind not in ("array", "rows"):
        assert list(found.get_feature_names_out()) == list(expected.get_feature_names_out())


def test_each_row_alone_and_each_partition_gives_what_the_table_gives():
    table = respelled(truth(1), {"price": european, "sold": FORMS["sold"][6]})
    preparation = TablePreparation().fit(table)
    expected = preparation.transform(table)
    alone = [preparation.transform(row)[0] for row in table.to_dict("records")]
    np.testing.assert_array_equal(alone, expected)
    lazy = preparation.transform(dd.from_pandas(table, 7))
    np.testing.assert_array_equal(lazy.compute(), expected)


def test_an_array_has_the_columns_that_fit_saw_or_those_in_use():
    table = truth(0)[["city", "floor", "price"]]
    preparation = TablePreparation(["price"], ["city"]).fit(table)
    expected = preparation.transform(table)
    for array in (table.to_numpy(), table[["city", "price"]].to_numpy()):
        np.testing.assert_array_equal(preparation.transform(array), expected)
    np.testing.assert_array_equal(preparation.transform(table.set_index("city")), expected)
    with pytest.raises(ValueError, match=r"expecting 3 features.*\['city', 'price'\]"):
        preparation.transform(table[["price"]].to_numpy())
    with pytest.raises(ValueError, match="'price' must hold numbers"):
        preparation.transform(table[["price", "city"]].to_numpy())


def body(rng, separator=","):
    rows = zip(rng.permutation(30) + 0.5, rng.normal(size=30), rng.normal(size=30), strict=True)
    return [separator.join(map(str, row)) for row in rows]


@pytest.mark.parametrize(
    ("header", "line"),
    [
        (" BMI ,body  mass,gro\u0308ße", "{}"),
        ("a,,c", "{}"),
        ("a,a,a", "{}"),
        ("a,a ,b", "{}"),
        ("empty,a,,c", ",{}"),
        (",a,,c,d,e", "{k},{},{k}.1,{k}.2"),
        ("", "{}"),
        ("", ",{}"),
    ],
)
def test_a_model_takes_its_own_file_from_any_reader(header, line, rng):
    lines = [line.format(row, k=k) for k, row in enumerate(body(rng))]
    file = "\n".join(filter(None, [header, *lines])).encode()
    ours = read_table(file, header=bool(header))
    by_pandas = pd.read_csv(io.BytesIO(file), header=0 if header else None)
    by_polars = pl.read_csv(file, has_header=bool(header))
    preparation = TablePreparation().fit(ours.iloc[:, 1:])
    for table in (by_pandas, by_polars, by_pandas.to_numpy(), ours.to_numpy()):
        np.testing.assert_allclose(preparation.transform(table), ours.iloc[:, 1:])
    the_other_way = TablePreparation(by_pandas.columns[1 - ours.shape[1] :]).fit(by_pandas)
    np.testing.assert_allclose(the_other_way.transform(ours), ours.iloc[:, 1:])


def test_the_readers_options_and_guesses_travel_with_the_table():
    rows = [f"{k % 3 + 2} doors;{k}.{k % 10}00,5;{1000 + k} CC;{k},25" for k in range(1, 30)]
    file = "\n".join(["doors;price;engine;rain", *rows, "lost;1,250;lost;-99,9"]).encode()
    ours = read_table(file, missing=[-99.9, "lost"])
    assert ours.iloc[-1].isna().tolist() == [True, False, True, True]
    kept = pd.read_parquet(io.BytesIO(ours.sample(frac=1, random_state=0).to_parquet()))
    preparation = TablePreparation(categories=["doors"]).fit(kept)
    expected = preparation.transform(ours)
    as_text = pd.read_csv(io.BytesIO(file), sep=";")
    np.testing.assert_array_equal(preparation.transform(as_text), expected)
    np.testing.assert_array_equal(preparation.transform(as_text[-1:]), expected[-1:])
    single = ours.assign(rain=ours.rain.fillna(-99.9).astype("float32"))
    np.testing.assert_array_equal(preparation.transform(single), expected)


def test_a_marker_that_the_user_has_put_back_is_a_value():
    table = read_table(b"a,b\n0,0\n1,2\n3,4\n", missing=0)
    preparation = TablePreparation().fit(table.assign(a=table.a.fillna(0)))
    assert preparation.transform([[0, 0]]).tolist() == [[0, 3]]


def test_whole_numbers_as_labels_are_names_and_one_row_may_be_a_series():
    table = pd.DataFrame({1: [10.0, 20], 0: [1.0, 2]})
    preparation = TablePreparation().fit(table)
    for X in (table[[0, 1]], table.to_numpy()):
        np.testing.assert_array_equal(preparation.transform(X), table)
    preparation = TablePreparation().fit(truth(0))
    row = preparation.transform(truth(0).iloc[3])
    np.testing.assert_array_equal(row, preparation.transform(truth(0))[3:4])


@settings(max_examples=40)
@given(
    fitted_on=st.tuples(forms, st.sampled_from(sorted(set(CONTAINERS) - {"array", "rows"}))),
    given_as=st.tuples(forms, st.sampled_from(list(CONTAINERS))),
)
@pytest.mark.slow
def test_a_target_encoding_is_the_same_in_any_form(fitted_on, given_as):
    table = truth(0)
    y = np.random.default_rng(0).normal(size=N)
    first, second = (
        CONTAINERS[kind](respelled(table, form)) for form, kind in (fitted_on, given_as)
    )
    plain, other = (
        TablePreparation([], ["city", "floor"], max_categories=2, encode_target=True)
        for _ in range(2)
    )
    expected = plain.fit_transform(table, y)
    assert expected.shape == (N, 2)
    np.testing.assert_allclose(np.asarray(other.fit_transform(first, y)), expected)
    np.testing.assert_allclose(np.asarray(other.transform(second)), plain.transform(table))
