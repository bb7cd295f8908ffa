"""Finding a model's columns in a table, under any name that a reader may have given them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

NameKey = tuple[str, int]

# What readers call a column with no name, and the number that they give the first.
_PLACEHOLDERS = {r"column ([0-9]+)": 1, r"unnamed: ([0-9]+)": 0}
# What they call the columns of a file with no header. Polars has counted from 0 and from 1.
_SERIES = [("column_", 0), ("column_", 1), ("f", 0)]
# What they call further columns of one name, and the number that they give the second.
_COPIES = {r"(.*) \(([0-9]+)\)": 2, r"(.*)\.([0-9]+)": 1, r"(.*)_duplicated_([0-9]+)": 0}


@dataclass(frozen=True)
class Layout:
    """Where a model's columns stand in an array of some width."""

    width: int
    places: tuple[int, ...]


def places_in_table(
    wanted: list[str],
    keys: Sequence[NameKey],
    layouts: Sequence[Layout],
    labels: list[str] | int,
    places_in_file: Mapping[str, int],
) -> list[int]:
    """Of a model's columns, in a table with these labels, or in an array of this width."""
    names = [str(place) for place in range(labels)] if isinstance(labels, int) else labels
    has_them_all = not isinstance(labels, int) and set(wanted) <= set(names)
    has_no_names = names == [str(place) for place in range(len(names))]
    first = layouts[0]
    # The names say nothing to a model that was fitted on an array. Those of a file's reader do.
    is_like_that_array = wanted == list(map(str, first.places)) and first.width == len(names)
    if not has_them_all and (has_no_names or (is_like_that_array and not places_in_file)):
        for layout in layouts:
            if layout.width == len(names):
                return list(layout.places)
        if any(stem for stem, _ in keys) or all(name.isdecimal() for name in wanted):
            in_order = [name for _, name in sorted(zip(first.places, wanted, strict=True))]
            raise ValueError(
                f"X has {len(names)} features, but TablePreparation is expecting {first.width} "
                "features as input. With no names, X must have the columns of the table that fit "
                f"saw, or just {in_order[:20]}, in that order."
            )
    return places_of_all(wanted, keys, names, places_in_file)


def places_of_all(
    wanted: Sequence[str], keys: Sequence[NameKey], names: list[str], in_file: Mapping[str, int]
) -> list[int]:
    """`places_by_name`, but a column that is not found is an error."""
    places = places_by_name(wanted, keys, names, in_file)
    if wrong := [name for name, place in zip(wanted, places, strict=True) if place is None]:
        raise ValueError(
            f"X must have each of its columns once, by name; it has not {wrong[:5]}. "
            f"Its own names begin {names[:5]}."
        )
    return [place for place in places if place is not None]


def name_keys(names: Sequence[str], places_in_file: Mapping[str, int]) -> list[NameKey]:
    """For each column, what stays the same from one reader to the next.

    That is its tidied name, and which copy of that name it is. A column with no name has "" and its
    place in the file.
    """
    are_numbered = all(re.fullmatch("[0-9]+", name) for name in names)
    are_made_up = any(
        list(names) == [f"{stem}{first + place}" for place in range(len(names))]
        for stem, first in _SERIES
    )
    copies: Counter[str] = Counter()
    keys = []
    for place, name in enumerate(names):
        tidy = unicodedata.normalize("NFC", " ".join(name.lstrip("\ufeff").split())).casefold()
        tidy = tidy.strip('"')  # which a reader leaves after a space
        unnamed_place = place if are_made_up else _place_if_unnamed(tidy, place)
        if are_numbered:
            unnamed_place = int(name)
        if unnamed_place is not None:
            keys.append(("", places_in_file.get(name, unnamed_place)))
            continue
        stem, copy = _stem_and_copy(tidy)
        keys.append((stem, max(copy, copies[stem])))
        copies[stem] += 1
    return keys


def _place_if_unnamed(name: str, place: int) -> int | None:
    for pattern, first in _PLACEHOLDERS.items():
        if found := re.fullmatch(pattern, name):
            return int(found[1]) - first
    return place if re.fullmatch(r"(_duplicated_[0-9]+)?", name) else None


def _stem_and_copy(name: str) -> tuple[str, int]:
    for pattern, second in _COPIES.items():
        if found := re.fullmatch(pattern, name):
            return found[1].strip(), int(found[2]) - second + 1
    return name, 0


def places_by_name(
    wanted: Sequence[str],
    wanted_keys: Sequence[NameKey],
    names: Sequence[str],
    places_in_file: Mapping[str, int],
) -> list[int | None]:
    """The place of each wanted column among `names`, or None if it is not there just once."""
    counts = Counter(names)
    by_name = {name: place for place, name in enumerate(names) if counts[name] == 1}
    places = [by_name.get(name) for name in wanted]
    if None not in places:
        return places
    taken = set(places)
    keys = name_keys(names, places_in_file)
    by_key = {_loose(key): place for place, key in enumerate(keys) if place not in taken}
    # Of two columns of one name, the first is meant only if the model knows of the second.
    has_copies = {stem for stem, copy in wanted_keys if copy}
    for k, (name, key) in enumerate(zip(wanted, wanted_keys, strict=True)):
        if places[k] is None and (counts[name] < 2 or key[0] in has_copies or not key[0]):
            places[k] = by_key.pop(_loose(key), None)
    return places


def _loose(key: NameKey) -> NameKey:
    """One key for "body mass" and "body_mass"."""
    stem, copy = key
    return stem.replace("_", " "), copy
