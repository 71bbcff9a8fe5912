//! A yacc file without actions, as Menhir reads it.

use std::collections::{BTreeMap, BTreeSet};

/// Words, and quoted strings with their quotes.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while let Some(first) = rest.chars().next() {
        let mut escaped = false;
        let mut closes = |c: char| {
            let was_escaped = escaped;
            escaped = c == '\\' && !was_escaped;
            c == first && !was_escaped
        };
        let end = if matches!(first, '"' | '\'') {
            rest[1..].find(&mut closes).map(|at| at + 2)
        } else {
            rest.find(' ')
        };
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

pub fn convert(yacc: &str) -> String {
    let (declarations, rules) = yacc.split_once("%%").unwrap_or_default();
    let heads: BTreeSet<&str> =
        rules.lines().filter(|line| line.starts_with(|c: char| !c.is_whitespace())).collect();
    let mut aliases = BTreeMap::new();
    for line in declarations.lines().map(words) {
        if let ["%token", name, alias] = line[..]
            && alias.starts_with('"')
        {
            aliases.insert(alias, name);
        }
    }
    let mut tokens: BTreeMap<String, usize> = BTreeMap::new();
    let mut symbol = |word: &str| match word {
        "%prec" | "%left" | "%right" | "%nonassoc" | "|" => word.to_owned(),
        "%precedence" => "%nonassoc".to_owned(),
        "%empty" => String::new(),
        _ if heads.contains(word) => format!("r_{}", word.to_lowercase()),
        _ => {
            let fresh = tokens.len();
            format!("T{}", tokens.entry(aliases.get(word).unwrap_or(&word).to_string()).or_insert(fresh))
        }
    };
    // A rule may come in pieces, which Menhir wants together.
    let (mut text, mut bodies, mut rule) = (String::new(), BTreeMap::<String, String>::new(), String::new());
    for line in declarations.lines().chain(rules.lines()).map(words) {
        let mut spell = |words: &[&str]| words.iter().map(|word| symbol(word)).collect::<Vec<_>>().join(" ");
        match line[..] {
            [] | ["%token", ..] | [";"] => {}
            ["%start", start] => text += &format!("%start <unit> {}\n", spell(&[start])),
            [":" | "|", ..] => {
                *bodies.entry(rule.clone()).or_default() += &format!("  | {} {{ () }}\n", spell(&line[1..]))
            }
            [head] if heads.contains(head) => rule = spell(&[head]),
            _ => text += &(spell(&line) + "\n"),
        }
    }
    let rules: String = bodies.iter().map(|(rule, body)| format!("{rule}:\n{body}")).collect();
    (0..tokens.len()).map(|token| format!("%token T{token}\n")).collect::<String>() + &text + "%%\n" + &rules
}
