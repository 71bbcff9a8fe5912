"""Says what Lark's LALR parser makes of some grammars. Reads and writes JSON."""

import json
import logging
import sys

import lark


class Conflicts(logging.Handler):
    """Notices the conflicts that Lark resolves by itself."""

    found = False

    def emit(self, record: logging.LogRecord) -> None:
        self.found |= "Shift/Reduce conflict" in str(record.msg)


def tokens(parser: lark.Lark, text: str) -> list[str] | None:
    """The texts of the tokens, or None if the input is rejected."""
    try:
        return [str(token) for token in parser.parse(text).scan_values(lambda value: value is not None)]
    except lark.UnexpectedInput:
        return None


def judge(grammar: str, inputs: list[str]) -> list[list[str] | None] | None:
    """None if the grammar has a conflict."""
    conflicts = Conflicts()
    lark.logger.handlers = [conflicts]
    lark.logger.setLevel(logging.DEBUG)
    try:
        parser = lark.Lark(grammar, parser="lalr", debug=True, keep_all_tokens=True, maybe_placeholders=False)
    except lark.GrammarError as error:
        if "Reduce/Reduce" in str(error):
            return None
        raise
    return None if conflicts.found else [tokens(parser, text) for text in inputs]


job = json.load(sys.stdin)
json.dump([judge(grammar, job["inputs"]) for grammar in job["grammars"]], sys.stdout)
