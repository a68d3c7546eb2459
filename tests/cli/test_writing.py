"""A result that is written piece by piece reads like one that is written whole."""

import json
import random
from argparse import Namespace

import pytest
from sage_session import QQ

from sage_legendre._runtime.typesetting import MU, Equation, RepeatedNote, Table, cell
from sage_legendre.cli._output.json_text import RepeatedValue, document_pieces
from sage_legendre.cli._output.writing import write_result


def random_value(generator, depth):
    kind = generator.randrange(3) if depth else 0
    if kind == 0:
        return generator.choice([None, True, -7, "", 'a "λ"\n'])
    items = [random_value(generator, depth - 1) for _ in range(generator.randrange(3))]
    return items if kind == 1 else {f"é{i}": item for i, item in enumerate(items)}


def test_pieces_have_the_layout_of_pythons_json():
    generator = random.Random(0)
    for _ in range(200):
        value = random_value(generator, 4)
        items = [random_value(generator, 3) for _ in range(generator.randrange(3))]
        whole = {"items": items, "value": value, "rows": [{"in": {"long": value}}]}
        rows = iter([{"in": {"long": RepeatedValue(value)}}])
        lazy = {"items": iter(items), "value": value, "rows": rows}
        assert "".join(document_pieces(lazy)) == json.dumps(whole, indent=1)


@pytest.mark.parametrize("parts", [("",), ("Title",), ("Title", ["n"], [[1], [22]], ["note"])])
def test_further_notes_read_like_the_tables_own(parts):
    equation = Equation(MU, QQ((1, 2)))
    whole = Table(*parts)
    whole.notes += [cell(""), equation]
    notes = [cell(""), RepeatedNote(equation)]
    assert "".join(Table(*parts).text_pieces(iter(notes))) == whole.text()
    assert "".join(Table(*parts).latex_pieces(iter(notes))) == whole.latex()
    assert whole.latex().endswith("\\text{} \\\\\n\\mu = \\frac{1}{2}\n\\end{array}")


@pytest.mark.parametrize("output_format", ["text", "latex", "json"])
def test_an_item_is_printed_before_the_next_is_made(output_format, capsys):
    printed_before_second = []

    def words():
        yield "first"
        printed_before_second.append(capsys.readouterr().out)
        yield "second"

    arguments = Namespace(format=output_format, command="solve")
    write_result(arguments, lambda: Table("Title"), lambda: {"rows": words()}, map(cell, words()))
    (printed,) = printed_before_second
    assert "first" in printed and "second" in capsys.readouterr().out
