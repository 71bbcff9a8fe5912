//! A grammar in any notation or style reads back as itself, or says that it may not.

use fastrand::Rng;

use super::random::scale;
use super::styles::{NATIVE, STYLES, Style};
use crate::diagnostic::Severity;
use crate::notation;
use crate::notation::{Notation, ReadOptions, Reading, write_rule};

/// The start rule, and every rule as the native notation writes it.
pub(super) fn rules_of(reading: &Reading) -> Vec<String> {
    let grammar = &reading.grammar;
    let rules = grammar.rule_ids().map(|rule| write_rule(grammar, rule));
    std::iter::once(grammar.rules[grammar.start].name.clone()).chain(rules).collect()
}

#[test]
fn no_grammar_reads_as_another_in_silence() {
    let mut rng = Rng::with_seed(31);
    let mut misread: Vec<String> = Vec::new();
    for style in STYLES {
        let clean = Style { names: style.names, terminals: style.terminals, ..NATIVE };
        let notation = style.letters.then_some(Notation::Native);
        let options = ReadOptions { letters: style.letters, notation, ..ReadOptions::default() };
        let (mut grammars, mut right, mut sure) = (0, 0, 0);
        for _ in 0..80 * scale() {
            let mut rules = style.random_rules(&mut rng);
            style.leave_open(&mut rules);
            let meant = super::reading(&clean.write(&rules));
            let is_reduced = meant.as_ref().is_some_and(|meant| meant.grammar.rules.len() == rules.len());
            grammars += usize::from(is_reduced);
            let text = style.write(&rules);
            let Ok(reading) = notation::read(style.file, text.as_bytes(), &options, &mut |_| None) else {
                continue;
            };
            let is_assumed = reading.warnings.iter().any(|warning| warning.severity == Severity::Assumption);
            let is_right = meant.as_ref().map(rules_of) == Some(rules_of(&reading));
            if !is_right && !is_assumed {
                misread.push(format!("{}:\n{text}is read as {:?}\n", style.name, rules_of(&reading)));
            }
            right += usize::from(is_reduced && is_right);
            sure += usize::from(is_reduced && is_right && !is_assumed);
        }
        println!(
            "{}: of {grammars} without useless rules, {right} are right and {sure} with no assumption",
            style.name
        );
        // Random signs stand where no book puts them, so some doubt is right.
        if right * 10 < grammars * 8 || sure * 2 < grammars {
            misread.push(format!("{}: only {right} of {grammars} are right, and {sure} sure", style.name));
        }
    }
    assert!(misread.is_empty(), "{} faults:\n{}", misread.len(), misread.join("\n"));
}
