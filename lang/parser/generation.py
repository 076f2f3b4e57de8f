"""Having Lark make the tables of a grammar. Run as a script, it saves those of grammar.lark."""

import json
import re
from collections.abc import Iterable

import lark
from lark.lexer import TerminalDef

from lang.parser.tables import END, SAVED, STRAY, Role, Rule, Tables, checksum, grammar

STARTS = ["file", "type"]


def lark_parser(text: str) -> lark.Lark:
    return lark.Lark(text, parser="lalr", lexer="basic", start=STARTS, maybe_placeholders=False)


def generated(text: str) -> Tables:
    """States are numbered as they are reached, so that the result is the same on every run."""
    parser = lark_parser(text)
    table = parser.parse_interactive(start=STARTS[0]).parser_state.parse_conf.parse_table
    reached = [table.start_states[start] for start in STARTS]
    states = []
    for state in reached:
        actions = {}
        for symbol, (_, target) in sorted(table.states[state].items()):
            if reduces := isinstance(target, lark.grammar.Rule):
                number = ~parser.rules.index(target)
            elif target not in reached:
                reached.append(target)
            actions[symbol.replace("$END", END)] = number if reduces else reached.index(target)
        states.append(actions)
    return Tables(
        checksum=checksum(text),
        token=_token(parser.terminals, parser.ignore_tokens),
        spellings={t.pattern.value: t.name for t in parser.terminals if t.pattern.type == "str"},
        starts={s: (n, reached.index(table.end_states[s])) for n, s in enumerate(STARTS)},
        rules=[*map(_rule, parser.rules)],
        states=states,
    )


def _token(terminals: Iterable[TerminalDef], ignored: Iterable[str]) -> str:
    """Lark's order: by priority, and then the longest first. A keyword is read as a name."""
    ordered = sorted(terminals, key=lambda t: (-t.priority, -t.pattern.max_width, t.name))
    patterns = {t.name: t.pattern.to_regexp() for t in ordered}
    for t in ordered:
        if t.pattern.type == "str" and re.fullmatch(patterns["NAME"], t.pattern.value):
            del patterns[t.name]
    blanks = "|".join(map(patterns.pop, ignored))
    patterns |= {END: r"\Z", STRAY: "."}
    return f"(?:{blanks})?(?:{'|'.join(f'(?P<{name}>{p})' for name, p in patterns.items())})"


def _rule(rule: lark.grammar.Rule) -> Rule:
    parts: list[tuple[int, Role]] = []
    for n, symbol in enumerate(rule.expansion):
        if not isinstance(symbol, lark.grammar.Terminal):
            parts.append((n, "values" if symbol.name.startswith("_") else "value"))
        elif rule.options.keep_all_tokens or not symbol.filter_out:
            parts.append((n, "token"))
    origin = str(rule.origin.name)
    passes = rule.options.expand1 and not rule.alias and len(parts) == 1
    method = None if passes or origin.startswith("_") else str(rule.alias or origin)
    return Rule(origin=origin, length=len(rule.expansion), parts=parts, method=method)


def as_text(tables: Tables) -> str:
    """JSON, with one rule or state to a line."""
    text = json.dumps(tables, ensure_ascii=False, separators=(",", ":"))
    return (
        re.sub(r'(?<=[}\[,])(?=\{"|"(?:token|spellings|starts|rules|states)":)', "\n", text) + "\n"
    )


if __name__ == "__main__":
    with open(SAVED, "w", encoding="utf-8", newline="\n") as file:
        file.write(as_text(generated(grammar())))
