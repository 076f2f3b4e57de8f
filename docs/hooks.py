"""A MkDocs hook: show the doctests in docstrings as code, not as quotations."""

import re

from markdown import Extension
from markdown.preprocessors import Preprocessor
from mkdocs.plugins import event_priority


class IndentDoctests(Preprocessor):
    def run(self, lines):
        def indent(found):
            return re.sub("(?m)^", "    ", found[0])

        return re.sub(r"(?m)^>>> .*(\n.+)*", indent, "\n".join(lines)).split("\n")


class Doctests(Extension):
    def extendMarkdown(self, md):
        md.preprocessors.register(IndentDoctests(md), "doctests", 10)  # After fenced blocks.


@event_priority(100)
def on_config(config):
    config.markdown_extensions.append(Doctests())
