//! What speaks against the way that a text was divided into symbols.

use rustc_hash::FxHashSet;

use super::{CLEAR, Evidence, GRAVE, SLIGHT, alternatives, has_spaces};
use crate::diagnostic::{Control, Diagnostic, Phrase};
use crate::notation::draft::{Definition, Draft, Node};
use crate::notation::textbook::symbols::{
    Spacing, is_alphabet_run, is_letter, is_operator, is_token, is_word_like,
};
use crate::notation::textbook::{ARROWS, PRIMES};

const SEVERAL: &str = "if it is several symbols, put spaces between them";

impl Evidence {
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
            let as_terminal = |code: &'static str, help: Phrase| {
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
                        "if this arrow begins a rule, put that on a line of its own".into(),
                    )
                });
            } else if name == "∅" {
                self.doubt("nothing", 0, || {
                    as_terminal(
                        "empty-by-name",
                        "the empty string is `ε`; for no string at all, leave the alternative out".into(),
                    )
                });
            } else if is_range(name) {
                self.doubt("range", 0, || {
                    as_terminal("range-or-terminal", "a range is written as in `0 | 1 | … | 9`".into())
                });
            } else if name.starts_with('\\') && name.len() > 2 {
                self.doubt("command", 0, || {
                    as_terminal("markup", "if it is markup, write what it prints".into())
                });
            } else if !is_bracketed && holds_signs(name, &rules, &singles) {
                self.doubt("signs", GRAVE + CLEAR, || as_terminal("run-together", SEVERAL.into()));
            } else if has_letters && spacing != Spacing::Blackboard {
                let is_string_of_signs = !is_spaced
                    && !name.contains(char::is_alphanumeric)
                    && name.chars().count() > 1
                    && !is_operator(name);
                match run_together(name, &rules, &singles).max(u32::from(is_string_of_signs)) {
                    0 => {}
                    weight if is_spaced => self.note("letters", weight),
                    weight => self.doubt("letters", weight, || as_terminal("run-together", SEVERAL.into())),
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
                    let help = Phrase::from("if each character is a symbol, use ") + Control::Letters(None);
                    as_terminal("run-together", help)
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
