//! Rust's names for a grammar's terminals, rules and labels.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, TerminalId, TerminalKind, name_of_sign};

/// The words that Rust reserves, in any edition.
const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// The lower-case ASCII words that stand for a name.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spelled, mut last) = (String::new(), ' ');
    for c in name.chars().take(40) {
        match name_of_sign(c) {
            _ if c.is_ascii_uppercase() && last.is_ascii_lowercase() => spelled.extend([' ', c]),
            _ if c.is_ascii_alphanumeric() => spelled.push(c),
            _ if c == '_' || c == ' ' || c == '-' && last.is_alphanumeric() => spelled.push(' '),
            Some(word) => spelled += &format!(" {word} "),
            None => spelled += &format!(" u{:x} ", c as u32),
        }
        last = c;
    }
    let words: Vec<String> = spelled.split_whitespace().map(str::to_lowercase).collect();
    if words.is_empty() { vec!["blank".to_owned()] } else { words }
}

/// The names that are in use, each with the last number that was tried after it.
#[derive(Default)]
pub(super) struct Taken(FxHashMap<String, usize>);

impl Taken {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(names.into_iter().map(|name| (name.to_owned(), 1)).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes a name, with a number after it if it is in use.
    pub fn take(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.has(&name) {
            let number = self.0.get_mut(stem).expect("the stem was the first name that was tried");
            *number += 1;
            name = format!("{stem}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

pub(super) fn camel(name: &str) -> String {
    let camel: String = words(name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    if camel.starts_with(|c: char| c.is_ascii_digit()) { format!("Digit{camel}") } else { camel }
}

/// The name of a rule without the signs of a template. So `list(item)` gives `ListItem`.
pub(super) fn without_brackets(rule: &str) -> String {
    rule.replace(['(', ')', ',', '<', '>'], " ")
}

/// A name in snake case, changed if no method can have it.
pub(super) fn method(name: String) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("digit_{name}")
    } else if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        name + "_"
    } else {
        name
    }
}

/// The English plural of a name in snake case.
pub(super) fn plural(name: &str) -> String {
    let ends_in_vowel = |text: &str| text.ends_with(['a', 'e', 'i', 'o', 'u', '_']) || text.is_empty();
    match name.strip_suffix('y') {
        Some(stem) if !ends_in_vowel(stem) => format!("{stem}ies"),
        _ if ["ss", "x", "ch", "sh"].iter().any(|end| name.ends_with(end)) && name.len() > 2 => {
            format!("{name}es")
        }
        _ if name.ends_with('s') || name.ends_with(|c: char| c.is_ascii_digit()) => format!("{name}_list"),
        _ => format!("{name}s"),
    }
}

#[derive(Default)]
pub(crate) struct Names {
    /// The variants of `Kind` and of `Rule`.
    pub kinds: Vec<String>,
    pub rules: Vec<String>,
    /// The typed view of each rule.
    pub types: Vec<String>,
    /// What follows `parse_` or `on_` in the name of a rule's function.
    pub functions: Vec<String>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let mut taken_kinds = Taken::of(["Self", "End", "Unknown", "Skipped"]);
        let mut taken_rules = Taken::of(["Self"]);
        let mut taken_types = Taken::of(["Self"]);
        let mut taken_functions = Taken::default();
        let mut names = Self::default();
        for terminal in &grammar.terminals {
            names.kinds.push(match terminal.kind {
                TerminalKind::EndMarker => "End".to_owned(),
                _ => taken_kinds.take(&camel(&terminal.name)),
            });
        }
        for rule in &grammar.rules {
            names.rules.push(taken_rules.take(&camel(&rule.name)));
            names.types.push(taken_types.take(&camel(&without_brackets(&rule.name))));
            names.functions.push(taken_functions.take(&words(&rule.name).join("_")));
        }
        names
    }

    pub fn kind(&self, terminal: TerminalId) -> String {
        format!("Kind::{}", self.kinds[terminal])
    }
}
