//! Undefined names that were probably not meant as terminals.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Kind, Node, Role};
use super::names::{NameStyle, means_empty};
use super::textbook::plain_form;
use super::textbook::symbols::{is_token, is_word_like};
use crate::diagnostic::{Diagnostic, Span};

/// Shorter names differ by one letter on purpose, and longer ones are not compared.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=60;

pub(super) fn suspicious_names(draft: &Draft) -> Vec<Diagnostic> {
    let mut known = draft.names();
    let undefined: Vec<_> =
        draft.nodes().filter(|node| node.as_name().is_some_and(|name| known.insert(name))).collect();
    if undefined.is_empty() {
        return Vec::new();
    }
    let meant =
        draft.definitions.iter().filter(|d| matches!(d.role, Role::Syntax | Role::Token | Role::Fragment));
    let rules: Vec<&str> = meant.map(|definition| definition.name.as_str()).collect();
    let defined: FxHashSet<&str> = rules.iter().copied().collect();
    let mut by_key: FxHashMap<String, &str> = FxHashMap::default();
    for rule in rules.iter().rev() {
        by_key.extend(keys(rule).into_iter().map(|key| (key, *rule)));
    }
    let plain =
        |name: &str| name.chars().map(|c| plain_form(c).unwrap_or_else(|| c.to_string())).collect::<String>();
    let by_plain_form: FxHashMap<String, &str> = rules.iter().map(|rule| (plain(rule), *rule)).collect();
    let has_letters = rules.iter().all(|rule| rule.trim_end_matches('\'').chars().count() == 1);
    let has_patterns = draft.definitions.iter().any(|d| d.role == Role::Token);
    let is_complete = !misses_a_file(&draft.warnings);
    let mut warnings = Vec::new();
    for node in undefined {
        let name = node.as_name().unwrap_or_default();
        let near = keys(name)
            .into_iter()
            .filter_map(|key| by_key.get(&key).copied())
            .find(|rule| is_slip(name, rule));
        let unprimed = Some(name.trim_end_matches('\'')).filter(|stem| defined.contains(stem));
        let is_rule = |c: char| c.is_uppercase() && defined.contains(c.encode_utf8(&mut [0; 4]) as &str);
        let is_string = name.chars().all(|c| is_rule(c) || !c.is_uppercase()) && name.chars().any(is_rule);
        let suggestion = |rule: &str| format!("did you mean `{rule}`? If it is a terminal, quote it");
        let (code, help) = match (by_plain_form.get(&plain(name)), near.or(unprimed)) {
            _ if draft.defines_all_names && !is_complete => continue,
            (_, Some(rule)) if draft.defines_all_names => {
                ("undefined-name", format!("did you mean `{rule}`?"))
            }
            _ if draft.defines_all_names => {
                ("undefined-name", "if it is defined elsewhere, add its rule".to_owned())
            }
            (Some(rule), _) => ("look-alike", suggestion(rule)),
            (None, Some(rule)) => ("misspelt-rule", suggestion(rule)),
            _ if means_empty(name) => ("empty-by-name", EMPTY_HELP.to_owned()),
            _ if looks_like_class(name) => ("class-or-option", NO_CLASSES.to_owned()),
            _ if draft.spells_undefined_names && name.contains(' ') => (
                "prose",
                "`%token` gives it a pattern; if the angle brackets are terminals, quote them".to_owned(),
            ),
            _ if is_string && name.len() <= 8 && has_letters && !is_capitalised_word(name)
                || is_made_of(name, &defined) =>
            {
                ("run-together", "if it is several symbols, put spaces between them".to_owned())
            }
            _ if has_patterns
                && draft.spells_undefined_names
                && name.len() > 1
                && name.chars().all(|c| c.is_uppercase() || c == '_') =>
            {
                (
                    "undefined-token",
                    format!("`%token {name} /pattern/` defines it; if it is a keyword, quote it"),
                )
            }
            _ => continue,
        };
        let kind = if matches!(code, "misspelt-rule" | "undefined-token") {
            Diagnostic::warning
        } else {
            Diagnostic::assumption
        };
        let message = format!("`{name}` has no rule, so it is read as a terminal");
        warnings.push(kind(code, message).at(node.span).help(help));
    }
    warnings
}

/// Names that look like those of rules but have none, where the terminals are written in another way.
///
/// That is a capital if all other capitals have a rule. It is any name in the rules' style if keywords are quoted.
pub(super) fn missing_rules(draft: &Draft) -> Vec<Diagnostic> {
    let rules = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    let Some(style) = NameStyle::shared_by(rules.map(|rule| rule.name.as_str())) else { return Vec::new() };

    // A name with a precedence is meant as a terminal, and so are `id` and `number`.
    let mut known = draft.names();
    known.extend(draft.levels.iter().flat_map(|level| &level.members).filter_map(Node::as_name));
    let is_like_a_rule = |name: &str| NameStyle::of(name) == style && !is_token(&name.to_lowercase());
    let names = draft.nodes().filter_map(|node| Some((node.as_name()?, node.span)));
    let mut missing: Vec<(&str, Span)> =
        names.filter(|(name, _)| is_like_a_rule(name) && known.insert(name)).collect();

    let is_keyword = |text: &str| text.chars().count() > 1 && text.chars().all(char::is_alphabetic);
    let quotes_keywords =
        draft.nodes().any(|node| matches!(&node.kind, Kind::Literal(text) if is_keyword(text)));
    let is_only_capital = style != NameStyle::LowerCase && missing.len() == 1;
    if !quotes_keywords && !is_only_capital {
        return Vec::new();
    }

    // One place gets one warning.
    let warned: FxHashSet<Span> = draft.warnings.iter().filter_map(Diagnostic::span).collect();
    missing.retain(|(_, span)| !warned.contains(span));
    let assumption = |(name, span): (&str, Span)| {
        let message = format!("`{name}` has no rule, so it is read as a terminal");
        let help = "if it is a rule, define it; if it is a terminal, quote it or give it a `%token`";
        Diagnostic::assumption("missing-rule", message).at(span).help(help)
    };
    missing.into_iter().map(assumption).collect()
}

/// `Sum` or `SET`, which may well be one terminal.
fn is_capitalised_word(name: &str) -> bool {
    let is_plain = !name.chars().skip(1).any(char::is_uppercase) || !name.contains(char::is_lowercase);
    is_plain && is_word_like(name)
}

/// Whether a name is two rules' names with no space between them, as `ExprTerm` is.
fn is_made_of(name: &str, rules: &FxHashSet<&str>) -> bool {
    let mut capitals = name.char_indices().take(*LENGTHS.end()).filter(|(_, c)| c.is_uppercase());
    capitals.any(|(at, _)| rules.contains(&name[..at]) && rules.contains(&name[at..]))
}

pub(super) const EMPTY_HELP: &str = "for the empty string, leave the alternative empty";

pub(super) const NO_CLASSES: &str =
    "this notation has no classes of characters; write a range as \"a\" .. \"z\"";

/// Whether a name reads as the inside of `[a-zA-Z_]`.
pub(super) fn looks_like_class(name: &str) -> bool {
    let ranges = name.trim_matches('_').as_bytes();
    !ranges.is_empty() && ranges.chunks(3).all(|range| matches!(range, [from, b'-', to] if from < to))
}

/// The name without its case, and without each of its characters in turn. Two names that are one
/// edit apart share a key.
fn keys(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let comparable =
        lower.len() <= *LENGTHS.end() && lower.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let shortened = lower.char_indices().map(|(at, c)| [&lower[..at], &lower[at + c.len_utf8()..]].concat());
    if comparable { std::iter::once(lower.clone()).chain(shortened).collect() } else { Vec::new() }
}

fn is_slip(name: &str, rule: &str) -> bool {
    let is_upper = |text: &str| !text.contains(char::is_lowercase);
    // By convention `NUMBER` is a token beside a rule `number`, and `item1` is not `item2`.
    if is_upper(name) != is_upper(rule) {
        return false;
    }
    let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    let (lower_case, other) = (name.to_lowercase(), rule.to_lowercase());
    let long_enough = LENGTHS.contains(&lower_case.chars().count().max(other.chars().count()));
    lower_case == other
        || long_enough
            && strsim::osa_distance(&lower_case, &other) == 1
            && letters(&lower_case) != letters(&other)
}

/// Whether a file is missing. Its warning then stands for all the names that are not defined.
pub(in crate::notation) fn misses_a_file(warnings: &[Diagnostic]) -> bool {
    warnings.iter().any(|warning| warning.code == MISSING_FILE)
}

pub(super) const MISSING_FILE: &str = "missing-file";
