//! What speaks against one reading of a text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Definition, Draft, Kind, Node};
use super::textbook::symbols::{Spacing, is_alphabet_run, is_letter, is_operator, is_token, is_word_like};
use super::textbook::{ARROWS, BARS, PRIMES};
use crate::diagnostic::{Diagnostic, Span};

/// A fault that leaves a reading nearly as good as one without it.
pub(super) const SLIGHT: u32 = 1;
/// A fault that makes a reading clearly worse than one without it.
pub(super) const CLEAR: u32 = 2;
/// A fault that hardly any grammar has.
pub(super) const GRAVE: u32 = 4;

/// The code of the fault that a reading with no better rival is refused for.
pub(super) const BARE_OPERATORS: &str = "bare-operators";

/// The code of a doubt that holds only while the text could be plain BNF.
pub(super) const COULD_BE_PLAIN: &str = "ebnf-or-plain";

const SEVERAL: &str = "if it is several symbols, put spaces between them";

/// The heaviest fault of each kind. A habit that runs through a file is one piece of evidence.
#[derive(Default)]
pub(super) struct Evidence {
    weights: FxHashMap<&'static str, u32>,
    /// What to tell the user if this reading is taken and no rival is named.
    pub doubts: Vec<Diagnostic>,
}

impl Evidence {
    pub fn weight(&self) -> u32 {
        self.weights.values().sum()
    }

    pub fn note(&mut self, kind: &'static str, weight: u32) {
        let heaviest = self.weights.entry(kind).or_default();
        *heaviest = weight.max(*heaviest);
    }

    /// Notes a fault, and the doubt about its first place.
    fn doubt(&mut self, kind: &'static str, weight: u32, doubt: impl FnOnce() -> Diagnostic) {
        if !self.weights.contains_key(kind) {
            self.doubts.push(doubt());
        }
        self.note(kind, weight);
    }

    /// Counts the warnings of a reader that suggest another notation.
    pub fn of_warnings(&mut self, warnings: &[Diagnostic]) {
        const TELLING: [&str; 9] = [
            "operator-or-terminal",
            "skipped-rule",
            "rule-in-comment",
            "rule-in-mid-line",
            "comment-or-terminal",
            "lines-or-alternatives",
            "name-with-spaces",
            "count-or-terminal",
            "plain-quotes",
        ];
        for warning in warnings.iter().filter(|warning| TELLING.contains(&warning.code)) {
            self.note(warning.code, if warning.code == "lines-or-alternatives" { SLIGHT } else { CLEAR });
        }
    }

    /// Operators that do nothing, or stand as terminals do, in EBNF without quotes.
    pub fn of_operators(&mut self, draft: &Draft, text: &str) {
        self.of_layout(draft, text);
        let rules = draft.names();
        for definition in &draft.definitions {
            for branch in &definition.branches {
                let mut operands: FxHashSet<Span> = FxHashSet::default();
                for node in branch.node.descendants() {
                    match &node.kind {
                        Kind::Repeat { inner, .. } => {
                            operands.insert(inner.span);
                            let opens = node.span.start == branch.node.span.start;
                            let is_recursion = opens && inner.as_name() == Some(&definition.name);
                            let is_rule = inner.as_name().is_some_and(|name| rules.contains(name));
                            self.of_repetition(node, inner, text, [is_rule, is_recursion], &definition.name);
                        }
                        Kind::Sequence(parts) if !operands.contains(&node.span) => {
                            self.of_group(node, parts, text)
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    /// Only their layout shows that bare signs are operators: they touch their operands, where symbols do not.
    fn of_layout(&mut self, draft: &Draft, text: &str) {
        let is_spaced = has_spaces(draft, text);
        let stands_as_terminal = |node: &&Node| {
            let written = &text[node.span.range()];
            let is_operator = match &node.kind {
                Kind::Repeat { .. } => true,
                Kind::Sequence(parts) => parts.len() == 1,
                _ => false,
            };
            let before_sign = written.char_indices().next_back().map_or("", |(at, _)| &written[..at]);
            is_operator && (!is_spaced || before_sign.ends_with(char::is_whitespace))
        };
        if let Some(node) = draft.nodes().find(stands_as_terminal) {
            let doubt = Diagnostic::assumption(COULD_BE_PLAIN, "the signs here are read as EBNF operators");
            self.doubts.push(doubt.at(node.span).help("if all signs are terminals, use `--notation plain`"));
        }
    }

    /// `signs` are further reasons to take the operator for a terminal.
    fn of_repetition(&mut self, node: &Node, inner: &Node, text: &str, signs: [bool; 2], rule: &str) {
        let operator = &text[inner.span.end as usize..node.span.end as usize];
        if operator.is_empty() {
            let inside = text[node.span.range()].get(1..node.span.range().len() - 1).unwrap_or("");
            return self.note("brackets", u32::from(inside.starts_with(' ') || inside == rule));
        }
        let after = &text[node.span.end as usize..];
        let operand = after.trim_start_matches(' ');
        let is_spaced = operator.starts_with(' ');
        let has_operand = operand.starts_with(|c: char| c.is_alphanumeric() || c == '(');
        let is_infix = has_operand && inner.as_name().is_some() && (is_spaced || !after.starts_with(' '));
        let sign = operator.trim();
        let [is_rule, is_recursion] = signs;
        let reasons =
            [sign == "+", is_rule, is_recursion, is_spaced, is_spaced, !is_rule && operand.starts_with(rule)];
        let weight = reasons.into_iter().filter(|&holds| holds).count() as u32;
        if !is_infix || sign == "?" {
            let is_own = inner.as_name() == Some(rule);
            return self.note(
                "postfix",
                u32::from(is_spaced) + if is_own && !has_operand || is_recursion { CLEAR } else { 0 },
            );
        }
        self.doubt("infix", weight, || {
            let doubt = Diagnostic::assumption(
                "operator-or-terminal",
                format!("this `{sign}` is read as a repetition"),
            );
            doubt.at(node.span).help(format!("if it is a terminal, write '{sign}'"))
        });
    }

    fn of_group(&mut self, node: &Node, parts: &[Node], text: &str) {
        let [only] = parts else { return };
        let is_idle = match &only.kind {
            Kind::Choice(choices) => choices.iter().any(|choice| choice.span.range().is_empty()),
            _ => true,
        };
        if is_idle && text[node.span.range()].starts_with('(') {
            self.doubt("idle", GRAVE, || {
                let message = "these parentheses are read as a group, not as terminals";
                let doubt = Diagnostic::assumption("operator-or-terminal", message).at(node.span);
                doubt.help("if they are terminals, write '(' and ')'")
            });
        }
    }

    /// Terminals of plain BNF that stand as operators, comments and the ends of rules do.
    pub fn of_signs(&mut self, draft: &Draft, text: &str, outline: &str) {
        let mut closed = Vec::new();
        for definition in &draft.definitions {
            self.of_brackets(definition, text);
            for branch in &definition.branches {
                let symbols = symbols_of(&branch.node);
                let is_spaced = text[branch.node.span.range()].contains(' ');
                for (before, sign) in symbols.iter().zip(symbols.iter().skip(1)) {
                    self.of_postfix(before, sign, is_spaced, text);
                }
                if symbols.iter().any(|symbol| outline[symbol.span.start as usize..].starts_with(' ')) {
                    self.note("comment", CLEAR + SLIGHT);
                }
            }
            let last = definition.branches.last().and_then(|branch| symbols_of(&branch.node).last());
            closed.extend(last.filter(|last| matches!(last.as_name(), Some(";" | "."))));
        }
        if let Some(first) = closed.first().filter(|_| closed.len() == draft.definitions.len()) {
            self.doubt("closed", GRAVE, || {
                let doubt = Diagnostic::assumption(
                    "operator-or-terminal",
                    "the sign that ends every rule is read as a terminal",
                );
                doubt.at(first.span).help("if it only ends the rules, leave it out")
            });
        }
    }

    fn of_postfix(&mut self, before: &Node, sign: &Node, is_spaced: bool, text: &str) {
        let Some(name @ ("*" | "+" | "?")) = sign.as_name() else { return };
        let has_operand =
            text[sign.span.end as usize..].starts_with(|c: char| c.is_alphanumeric() || "([{".contains(c));
        let closes_a_group = matches!(before.as_name(), Some(")" | "]" | "}"));
        let follows_operand =
            closes_a_group || before.as_name().is_some_and(|name| name.contains(char::is_alphanumeric));
        if before.span.end != sign.span.start || has_operand || !follows_operand {
            return;
        }
        let is_grave = closes_a_group || is_spaced;
        self.doubt(
            if is_grave { BARE_OPERATORS } else { "postfix" },
            if is_grave { GRAVE } else { CLEAR },
            || {
                let code = if is_grave { BARE_OPERATORS } else { "operator-or-terminal" };
                let doubt = Diagnostic::assumption(code, format!("this `{name}` is read as a terminal"));
                doubt.at(sign.span).help("if it is an EBNF operator, quote the signs that are terminals")
            },
        );
    }

    fn of_brackets(&mut self, definition: &Definition, text: &str) {
        let step = |node: &Node| match node.as_name() {
            Some("(" | "[" | "{") => 1,
            Some(")" | "]" | "}") => -1,
            _ => 0,
        };
        let alternatives = || definition.branches.iter().map(|branch| symbols_of(&branch.node));
        let depth = |symbols: &[Node]| symbols.iter().map(step).sum::<i64>();
        let unclosed = alternatives().find(|symbols| depth(symbols) > 0 && symbols.len() > 1);
        let opener = unclosed.and_then(|symbols| symbols.iter().rfind(|symbol| step(symbol) > 0));
        if let Some(opener) = opener.filter(|_| alternatives().map(depth).sum::<i64>() == 0) {
            self.doubt(BARE_OPERATORS, GRAVE, || {
                let doubt = Diagnostic::assumption(
                    BARE_OPERATORS,
                    "these brackets hold a `|`, but are read as terminals",
                );
                doubt.at(opener.span).help("if they are EBNF operators, quote the signs that are terminals")
            });
        }
        for branch in &definition.branches {
            let is_spaced = text[branch.node.span.range()].contains(' ');
            for bracket in
                symbols_of(&branch.node).iter().filter(|node| matches!(node.as_name(), Some("[" | "{")))
            {
                let (before, after) =
                    (&text[..bracket.span.start as usize], &text[bracket.span.end as usize..]);
                let hugs = is_spaced && before.ends_with(' ') && !after.starts_with([' ', '\n']);
                self.doubt("brackets", if hugs { CLEAR } else { 0 }, || {
                    let doubt = Diagnostic::assumption("plain-bnf", "these brackets are read as terminals");
                    doubt
                        .at(bracket.span)
                        .help("if they are EBNF operators, quote the signs that are terminals")
                });
            }
        }
    }

    /// Terminals that hold an arrow or a rule's name, and words that were torn apart.
    pub fn of_terminals(&mut self, draft: &Draft, text: &str, spacing: Spacing) {
        let rules = draft.names();
        let terminals = || {
            draft
                .nodes()
                .filter_map(|node| Some((node, node.as_name().filter(|name| !rules.contains(name))?)))
        };
        let singles: FxHashSet<&str> =
            terminals().map(|(_, name)| name).filter(|name| name.chars().count() == 1).collect();
        let has_letters = rules.iter().all(|rule| is_letter(rule) && !rule.starts_with(char::is_lowercase));
        let is_spaced = has_spaces(draft, text);
        self.of_heads(draft);
        let mut capitals: FxHashSet<&str> = FxHashSet::default();
        for (node, name) in terminals() {
            let as_terminal = |code: &'static str, help: &str| {
                Diagnostic::assumption(code, format!("`{name}` is read as one terminal"))
                    .at(node.span)
                    .help(help)
            };
            let is_bracketed =
                text[node.span.start as usize..].starts_with('<') && text[node.span.range()] != *name;
            if ARROWS.iter().any(|arrow| *arrow != "=>" && name.contains(arrow)) {
                self.doubt("arrow", CLEAR, || {
                    as_terminal(
                        "arrow-or-terminal",
                        "if this arrow begins a rule, put that on a line of its own",
                    )
                });
            } else if is_range(name) {
                self.doubt("range", 0, || {
                    as_terminal("range-or-terminal", "a range is written as in `0 | 1 | … | 9`")
                });
            } else if name.starts_with('\\') && name.len() > 2 {
                self.doubt("command", 0, || as_terminal("markup", "if it is markup, write what it prints"));
            } else if !is_bracketed && holds_signs(name, &rules, &singles) {
                self.doubt("signs", GRAVE + CLEAR, || as_terminal("run-together", SEVERAL));
            } else if has_letters && spacing != Spacing::Blackboard {
                let is_string_of_signs = !is_spaced
                    && !name.contains(char::is_alphanumeric)
                    && name.chars().count() > 1
                    && !is_operator(name);
                match run_together(name, &rules, &singles).max(u32::from(is_string_of_signs)) {
                    0 => {}
                    weight if is_spaced => self.note("letters", weight),
                    weight => self.doubt("letters", weight, || as_terminal("run-together", SEVERAL)),
                }
            } else if spacing == Spacing::Blackboard
                && name.starts_with(char::is_uppercase)
                && is_letter(name)
            {
                capitals.extend(touches(node, text).then_some(name));
            } else if spacing == Spacing::Blackboard
                && name.len() > 2
                && !is_token(name)
                && touches(node, text)
            {
                self.doubt("word", 0, || {
                    as_terminal("run-together", "if each character is a symbol, use `--letters`")
                });
            }
        }
        self.note("capitals", (capitals.len() as u32).min(GRAVE));
        if spacing == Spacing::Blackboard {
            self.of_blackboard(draft, text);
        }
    }

    /// A left side such as `aB` among rules that are letters.
    fn of_heads(&mut self, draft: &Draft) {
        let is_string =
            |name: &str| !is_letter(name) && name.len() <= 3 && name.chars().skip(1).any(char::is_uppercase);
        let are_short = draft.definitions.iter().all(|rule| is_letter(&rule.name) || is_string(&rule.name));
        let has_lower_case =
            |rule: &&Definition| is_string(&rule.name) && rule.name.contains(char::is_lowercase);
        if let Some(rule) = draft.definitions.iter().find(has_lower_case).filter(|_| are_short) {
            let doubt =
                Diagnostic::assumption("run-together", format!("`{}` is read as one name", rule.name));
            let help = "a rule with several symbols before its arrow is not context-free";
            self.doubts.push(doubt.at(rule.span).help(help));
        }
    }

    /// A blackboard has no spaces between symbols, and its runs of letters hold rules or look like examples.
    fn of_blackboard(&mut self, draft: &Draft, text: &str) {
        let runs = alternatives(draft, text).flat_map(|body| body.split(|c: char| !c.is_alphanumeric()));
        let long: Vec<&str> = runs.filter(|run| run.chars().count() > 1 && !is_token(run)).collect();
        let is_telling = |run: &&str| is_alphabet_run(run) || run.contains(char::is_uppercase);
        self.note("spaces", if has_spaces(draft, text) { CLEAR } else { 0 });
        self.note("words", if long.is_empty() || long.iter().any(is_telling) { 0 } else { CLEAR });
    }
}

/// The text of each alternative.
fn alternatives<'a>(draft: &'a Draft, text: &'a str) -> impl Iterator<Item = &'a str> {
    let branches = draft.definitions.iter().flat_map(|definition| &definition.branches);
    branches.map(|branch| &text[branch.node.span.range()])
}

/// Whether a space parts two symbols anywhere. Those around a bar part none.
fn has_spaces(draft: &Draft, text: &str) -> bool {
    alternatives(draft, text).flat_map(|body| body.split(BARS)).any(|part| part.trim().contains(' '))
}

/// The symbols of an alternative of plain BNF.
fn symbols_of(node: &Node) -> &[Node] {
    if let Kind::Sequence(parts) = &node.kind { parts } else { std::slice::from_ref(node) }
}

/// Whether a symbol was cut from a longer run of letters.
fn touches(node: &Node, text: &str) -> bool {
    let (before, after) = (&text[..node.span.start as usize], &text[node.span.end as usize..]);
    before.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphanumeric)
}

/// An ellipsis that was not written out, or `a-z`.
fn is_range(name: &str) -> bool {
    name.contains(['…', '⋯']) || name.contains("...") || matches!(name, "a-z" | "A-Z" | "0-9" | "1-9")
}

/// `(E)`, `E+T` and `()`, but not `if-then` or `:=`.
fn holds_signs(name: &str, rules: &FxHashSet<&str>, singles: &FxHashSet<&str>) -> bool {
    let is_sign = |c: char| !c.is_alphanumeric() && c != '_' && !PRIMES.contains(&c);
    if !name.contains(char::is_alphanumeric) {
        let is_known = |sign: &str| singles.contains(sign);
        return name.chars().count() > 1 && name.matches(['(', ')', '[', ']', '{', '}']).any(is_known);
    }
    let is_hyphenated = name.split('-').all(|part| !part.is_empty() && !part.contains(is_sign));
    let is_operand = |part: &str| rules.contains(part) || part.chars().count() == 1 || is_token(part);
    name.contains(is_sign) && (!is_hyphenated || name.split('-').all(is_operand))
}

/// How strongly a terminal looks like several letters, among rules that are letters.
fn run_together(name: &str, rules: &FxHashSet<&str>, singles: &FxHashSet<&str>) -> u32 {
    let initials = |c: char| rules.contains(c.encode_utf8(&mut [0; 4]) as &str);
    let has_rule = name.chars().any(initials) || rules.iter().take(100).any(|rule| name.contains(rule));
    let capitals_are_rules = name.chars().filter(|c| c.is_uppercase()).all(initials);
    let is_capitalised = name.chars().skip(1).all(char::is_lowercase) && is_word_like(name);
    let is_keyword = !name.contains(char::is_lowercase) && is_word_like(name);
    let is_spelled = name.matches(|_| true).all(|letter| singles.contains(letter));
    match name.chars().count() {
        1 => 0,
        _ if has_rule && capitals_are_rules && is_keyword => CLEAR,
        _ if has_rule && capitals_are_rules && !is_capitalised => CLEAR + SLIGHT,
        _ => u32::from(has_rule || is_alphabet_run(name) || is_spelled),
    }
}
