"""`bounds.to_json`: results as the rows that their commands write."""

from collections.abc import Iterable, Sequence

from bounds.numerics.errors import InputError
from bounds.output import formats, quantity_tables
from bounds.output.table import Row, Table
from bounds.savings import batches
from bounds.savings.ideal_tree import Ideal
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.enclosure import Enclosure
from bounds.values.record import Record


def _number_row(number: Enclosure) -> Row:
    given: Row = dict(number.parameters)
    if "analysis" in given:
        raise InputError(f"give the whole result, and not only its {number.name}")
    if number.name == "integral":
        fields = ("d", "k", "low", "high", "theta", "eligibility")
        text = given.get("expression")
        row = {"expression": text, "read_as": text} | {name: given.get(name) for name in fields}
        return row | {"value": number}
    if number.name in ("S", "base", "error") and {"d", "k"} <= given.keys():
        pair = given.pop("d"), given.pop("k")
        (row,) = batches.S_rows([pair], number.digits, **given)  # it has the other numbers too
        return row | {number.name: number}
    return given | {number.name or "value": number}


def _rows(result: object) -> Sequence[Row]:
    if isinstance(result, Enclosure):
        return [_number_row(result)]
    if isinstance(result, Epsilon):
        return quantity_tables.epsilon_table([result]).rows
    if isinstance(result, Exponent):
        return quantity_tables.exponent_table([result]).rows
    if isinstance(result, Ideal):
        return quantity_tables.ideal_table([result]).rows
    if not isinstance(result, Record):
        raise TypeError(f"give results or a list of them; a {type(result).__name__} is no result")
    from bounds.csp.experiments.simulate import Simulation  # late, since these take long
    from bounds.ledger.verification import Verdict
    from bounds.output import errata, experiment_tables

    if isinstance(result, Verdict):
        return [errata.row(result)]
    if isinstance(result, Simulation):
        return experiment_tables.simulation_table(result).rows
    return [vars(result)]


def to_json(results: Record | Enclosure | Iterable[Record | Enclosure]) -> str:
    """The JSON text that the matching command writes for a result, or for a list of them.

    The text for results of `S`, `base`, `error`, `exponent`, `epsilon` and `integrate` is ready
    for the independent checker. Save it as UTF-8.

    >>> import json
    >>> (row,) = json.loads(bounds.to_json(bounds.S(3, 2)))["rows"]
    >>> list(row), row["S"]["lower"][:7]
    (['d', 'k', 'S', 'base'], '0.51932')
    """
    several = results if isinstance(results, Iterable) else [results]
    rows = [row for result in several for row in _rows(result)]
    if not rows:
        raise InputError("the list of results is empty")
    return formats.to_json(Table(rows, []))
