import importlib

import numpy as np
import pandas as pd
import pytest
from helpers import assert_has_every_plot

from qmcviz import explore
from qmcviz.__main__ import main
from qmcviz.dashboard.explorer import Explorer
from qmcviz.dashboard.views import VIEWS
from qmcviz.data.own import LEAK, OwnTable
from qmcviz.data.split import split_places

SMALL = {"s": 8, "trials": 1, "tests": 2, "max_iter": 2, "tolerance": 0.3, "samples": "classes"}
SMALL |= {"seeds": 1}


@pytest.fixture
def frame(X):
    table = pd.DataFrame(X, columns=list("abcd"))
    return table.assign(
        sparse=np.where(table.a > 0.9, 1, np.nan), note="text", label=["x", "y"] * 30
    )


def test_what_is_guessed_or_left_out_is_said_with_the_reason(frame, tmp_path, capsys):
    frame.loc[3, "a"], frame.loc[5, "b"], frame.loc[7, "label"] = np.nan, np.inf, None
    frame.to_csv(path := tmp_path / "t.csv", index_label="id")
    own = explore(path).settings.own
    expected = frame.drop(7)[list("abcd")].replace(np.inf, np.nan)
    training, _ = split_places(59)
    np.testing.assert_allclose(own.dataset.X, expected.fillna(expected.iloc[training].median()))
    assert own.dataset.classes == ("x", "y")
    said = "".join(capsys.readouterr())
    for reason in (
        "Separator: comma",
        "'id': only counts the rows",
        "'sparse': mostly missing",
        "'note': one value in all rows",
        "Gaps are filled in 'a', 'b'",
        "no target: data row 8",
    ):
        assert reason in said


def columns_of_every_kind(rng, n=200):
    days = pd.Series(pd.date_range("2020-01-01", periods=n, freq="37h"))
    words = np.array(["the", "quick", "brown", "fox", "jumps", "over", "a", "lazy", "dog"])
    return {
        "number": {
            "age": rng.integers(18, 90, n),
            "price": rng.permutation(n) * 1000 + 1_000_000,
            "population": (10 ** rng.uniform(3, 8, n)).astype(int),
            "year": np.arange(1801, 1801 + n),
            "body mass index": rng.integers(18, 40, n),
            "fluid": rng.integers(0, 1000, n),
            "charges": [" ", *map(str, rng.random(n - 1))],
            "flag": rng.integers(2, size=n),
        },
        "category": {
            "sex": rng.choice(["f", "m", None], n),
            "on": rng.random(n) > 0.5,
            "port": pd.Categorical(rng.choice(list("SCQ"), n)),
            "store_id": rng.integers(100, 108, n),
            "town": rng.choice([f"town {k}" for k in range(40)], n),
        },
        "left out": {
            "column 1": np.arange(n) + 1,
            "Sample Number": np.arange(n) % 70,
            "shuffled": rng.permutation(n) + 5000,
            "filtered": np.sort(rng.choice(2 * n, n, replace=False)),
            "PassengerId": rng.choice(10**4, n, replace=False),
            "account": rng.integers(15 * 10**6, 16 * 10**6, n),
            "hash": [f"{k:08x}" for k in rng.integers(2**32, size=n)],
            "remark": [" ".join(rng.choice(words, 7)) for _ in range(n)],
            "when": days,
            "day": days.dt.strftime("%d/%m/%Y").repeat(4)[:n].to_numpy(),
            "opened": days.dt.strftime("%b %d, %Y").repeat(4)[:n].to_numpy(),
            "hour": rng.choice(["09:30", "10:00", "18:45"], n),
            "stamp": days.dt.strftime("%Y%m%d").astype(int),
            "order date": rng.integers(43_000, 43_050, n),
            "tags": [[k] for k in range(n)],
        },
    }


def test_roles_are_judged_by_values_and_by_names(rng):
    kinds = columns_of_every_kind(rng)
    table = pd.DataFrame({name: values for each in kinds.values() for name, values in each.items()})
    roles = explore(table).settings.own.roles
    expected = {name: role for role, each in kinds.items() for name in each}
    assert {name: role.name for name, role in roles.items()} == expected
    assert roles["sex"].gaps == table.sex.isna().mean()
    assert roles["remark"].reason == "free text"


def test_any_role_can_be_changed_and_a_counter_alone_is_used(frame):
    own = explore(frame.assign(k=np.arange(60) % 3)).settings.own
    choices = own.choices.with_role("k", "category").with_role("label", "category")
    choices = choices.with_role("sparse", "number").with_role("b", "left out")
    changed = OwnTable.choose(own.parsed, choices.with_role("a", "target")).dataset
    assert list(changed.sources()) == ["c", "d", "sparse", "label", "k"]
    assert changed.X.shape == (60, 7)
    with pytest.raises(ValueError, match="'note' holds no numbers"):
        OwnTable.choose(own.parsed, own.choices.with_role("note", "number"))
    assert explore(frame[["a"]].assign(t=range(60)), target="a").settings.table.columns == ("t",)


@pytest.mark.parametrize("target", ["amount", "band"])
def test_a_column_that_gives_the_target_away_is_pointed_out_but_kept(target, rng):
    amount = rng.normal(size=300)
    band = np.digitize(amount, [-0.5, 0.5])
    table = pd.DataFrame({"amount": amount, "band": np.array(["lo", "mid", "hi"])[band]})
    table = table.assign(copy=np.exp(amount), close=amount + 0.3 * rng.normal(size=300))
    table = table.assign(noise=rng.random(300), tier=np.array(list("pqr"))[band])
    own = explore(table.sort_values("amount"), target=target).settings.own
    leaking = {name for name, role in own.roles.items() if role.reason == LEAK}
    assert leaking == ({"copy"} if target == "amount" else {"amount", "copy", "tier"})
    assert leaking <= set(own.dataset.columns)
    assert any("'copy'" in note and LEAK in note for note in own.notes)


def test_the_likely_target_is_suggested_but_not_taken(frame):
    features = frame[list("abcd")]
    for table, likely in [
        (features, "d"),
        (features.rename(columns={"b": "SalePrice"}), "SalePrice"),
    ]:
        own = explore(table).settings.own
        assert (own.suggested_target, own.dataset.y) == (likely, None)


def test_yes_and_no_predict_and_no_row_needs_to_be_complete(X, rng):
    table = pd.DataFrame(X).mask(np.arange(60)[:, None] % 4 == np.arange(4))
    table["on"] = rng.random(60) > 0.5
    explorer = explore(table.assign(label=np.where(table.on, "a", "b")), s=16, trials=1, max_iter=9)
    assert len(explorer.settings.table.X) == 60
    assert explorer.result("predict").query("method == 'exact'").y.min() == 1


def test_guesses_spare_real_columns(X, tmp_path):
    frame = pd.DataFrame({"year": range(1800, 2000), "b": np.resize(X, 200)})
    frame.assign(label=[f"row {k}" for k in range(200)]).to_csv(
        path := tmp_path / "t.csv", index=False
    )
    assert explore(path).settings.table.columns == ("year", "b")
    assert explore(frame.assign(label=1.5), columns=["label", "b"]).settings.table.columns == (
        "b",
        "label",
    )


def test_columns_and_target_can_be_picked(frame, X):
    data = explore(frame, columns=["a", "c"], target="d").settings.table
    np.testing.assert_array_equal(np.c_[data.X, data.y], X[:, [0, 2, 3]])
    assert explore(frame, columns=["label", "a"]).settings.table.X.shape == (60, 2)
    assert explore(X, target=3).settings.table.X.shape == (60, 3)
    assert explore(X).settings.table.y is None


@pytest.mark.parametrize("kind", ["plain", "one column", "constant", "ten rows"])
def test_every_view_runs_on_it(kind, frame):
    tables = {"one column": frame[["a", "label"]], "constant": frame.assign(a=1, b=1, c=0, d=0)}
    explorer = explore((tables | {"plain": frame, "ten rows": frame.head(10)})[kind], **SMALL)
    for name in VIEWS:
        assert_has_every_plot(explorer, name)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda t: t, {"target": "z"}, "target must be a column"),
        (lambda t: t, {"columns": ["z"]}, "columns must be among"),
        (lambda t: t, {"target": "sparse"}, "only . rows with a target"),
        (lambda t: t.assign(z=pd.Timestamp(0)), {"roles": {"z": "number"}}, "'z' holds dates"),
        (lambda t: t, {"roles": {"a": "date"}}, "'a' holds no dates"),
        (lambda t: t, {"roles": {"a": "dat"}}, "Did you mean 'date'"),
        (lambda t: t, {"roles": {"z": "date"}}, "roles must be among"),
        (lambda t: "digits", {"decimal": ","}, "reader's options are for a table of your own"),
        (lambda t: t[["note"]], {}, "no column of numbers"),
        (lambda t: "digit", {}, "Did you mean 'digits'"),
        (lambda t: "digits", {"target": "a"}, "table of your own"),
        (lambda t: np.ones((3, 3, 3)), {}, "rows and columns"),
    ],
)
def test_bad_tables_name_their_cause(change, options, cause, frame):
    with pytest.raises(ValueError, match=cause):
        explore(change(frame), **options)


def test_views_that_need_a_target_say_so(X):
    for view in ("predict", "mmd"):
        with pytest.raises(ValueError, match="target"):
            explore(X, **SMALL).result(view)


def test_a_date_can_be_given_a_role_that_uses_it(rng, capsys):
    importlib.import_module("ipykernel")  # which does not make this a notebook
    days = pd.Series(pd.Timestamp("2022-01-13") + pd.to_timedelta(rng.integers(400, size=300), "D"))
    table = pd.DataFrame({"day": days.dt.strftime("%d/%m/%Y"), "noise": rng.random(300)})
    table["label"] = np.where(days.dt.day_of_week >= 5, "weekend", "work")
    assert explore(table).settings.table.columns == ("noise",)
    assert "The role 'date' would use dates" in capsys.readouterr().err
    for choice in ({"roles": {"day": "date"}}, {"columns": ["day", "noise"]}):
        explorer = explore(table, s=16, trials=1, max_iter=9, **choice)
        assert explorer.settings.table.columns == ("noise", "day")
        assert explorer.result("predict").query("method == 'exact'").y.min() == 1
        assert "day" not in set(explorer.result("drift").variant)


def test_explore_and_the_command_take_the_readers_options(tmp_path, monkeypatch):
    rows = [f"{k},250|{-999 if k == 3 else k % 7}|2024-01-{k + 12}" for k in range(1, 16)]
    (path := tmp_path / "t.txt").write_bytes("\n".join(["é", "a|b|c", *rows]).encode("mac_roman"))
    with pytest.raises(ValueError, match="Set decimal"):
        explore(path)
    shown = []
    monkeypatch.setattr(Explorer, "show", lambda self, **options: shown.append(self))
    flags = "--decimal , --missing -999 --encoding mac_roman --skip-rows 1 --header --role c=date"
    main([str(path), *flags.split(), "--separator", "|", "--format", "text"])
    options = {"decimal": ",", "missing": -999, "encoding": "mac_roman", "skip_rows": 1}
    both = explore(path, path, roles={"c": "date"}, **options)
    for explorer in (*shown, both):
        own = explorer.settings.own
        assert (own.parsed.table.a[0], own.parsed.table.b.isna().sum()) == (1.25, 1)
        assert own.roles["c"].name == "date"
    pd.testing.assert_frame_equal(both.settings.other.table, own.parsed.table)


def test_a_table_does_not_drift_from_itself_as_pandas_reads_it(rng, tmp_path):
    n = 300
    table = pd.DataFrame({"veneer": rng.choice(["None", "Brick", "Stone", "Wood", "NA"], n)})
    table["price"] = [f"${price:,.2f}" if price > 2e4 else "?" for price in rng.random(n) * 2e5]
    table["engine"] = [f"{size} CC" for size in rng.integers(900, 3000, n)]
    table["rooms"] = rng.choice(["01", "02", "03", "04", "5+"], n)
    table["lift"] = rng.random(n) > 0.5
    table.to_csv(path := tmp_path / "houses.csv", index=False)
    other = pd.read_csv(path).astype({"lift": int})
    result = explore(path, other).settings.study("drift").result()
    assert not result.finding.is_clear
    assert len(result.columns) == 5
    assert max(column.score for column, _ in result.columns) < 1
    with pytest.warns(UserWarning, match="'rooms'"):
        exec(result.code, names := {"other": other})
    assert (names["result"].column_effects == 0).all()


def test_drift_names_a_column_whose_unit_has_changed():
    def file(unit):
        return "\n".join(["mass,k", *(f"{k * 7 % 41} {unit},{k % 3}" for k in range(40))]).encode()

    notes = explore(file("kg"), file("lb")).settings.study("drift").result().notes
    assert any("'mass' is in 'lb', but was in 'kg'" in note for note in notes)
