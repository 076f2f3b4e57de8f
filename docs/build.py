"""Make the notebooks and the pictures from the tours:  python docs/build.py

A `pycon` block becomes one cell for each result that it shows. A `python` block becomes one
cell, and its last line is drawn into the picture that follows it.
"""

import doctest
import json
import re
from pathlib import Path

DOCS = Path(__file__).parent
TOURS = ("tour.md", "finite.md")
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```\n(?:\n!\[.*?\]\((.*?)\)\n)?", re.M | re.S)
IMPORTS = re.compile(r"\A(from .*\n)+")


def cell(kind, source):
    extra = {"execution_count": None, "outputs": []} if kind == "code" else {}
    return {"cell_type": kind, "metadata": {}, "source": source.strip().splitlines(True), **extra}


def products():
    """The text of each generated file, by its path."""
    return {path: text for tour in TOURS for path, text in made_from(DOCS / tour).items()}


def made_from(tour):
    pieces = BLOCK.split(tour.read_text("utf-8"))
    files, cells, names = {}, [], {}
    for prose, kind, code, picture in zip(*(pieces[n::4] for n in range(4)), strict=False):
        cells.append(cell("markdown", prose))
        if kind == "python":
            setup, _, shown = code.strip().rpartition("\n")
            exec(setup, names)
            files[DOCS / picture] = eval(shown, names).svg() + "\n"
            cells.append(cell("code", code))
            continue
        pending = ""
        for example in doctest.DocTestParser().get_examples(code):
            pending += example.source
            if example.want:
                cells.append(cell("code", IMPORTS.sub(r"\g<0>\n", pending)))
                pending = ""
            else:
                exec(example.source, names)
    cells.append(cell("markdown", pieces[-1]))
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {
        "cells": [c for c in cells if c["source"]],
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    text = json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"
    return files | {tour.with_suffix(".ipynb"): text}


if __name__ == "__main__":
    for path, text in products().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
