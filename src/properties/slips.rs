//! One typing mistake in a clean grammar gets the first message, or leaves the grammar as it was.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use rayon::prelude::*;

use super::notations::rules_of;
use super::random::scale;
use super::styles::{STYLES, Style};
use crate::diagnostic::{Diagnostic, Severity};
use crate::notation;
use crate::notation::{Notation, ReadOptions};

/// A mistake that gives no other correct grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    NoArrow,
    SplitArrow,
    OpenQuote,
    OpenBracket,
    NoEnd,
}

const SLIPS: [Slip; 5] = [Slip::NoArrow, Slip::SplitArrow, Slip::OpenQuote, Slip::OpenBracket, Slip::NoEnd];

/// The arrow of a style, as its rules have it.
fn arrow(style: &Style) -> &'static str {
    let head = style.rule.split('~').next().unwrap().rsplit('@').next().unwrap();
    let arrows = ["::=", "\\to", "=", ":", "->", "–>", "→", "\u{F0AE}"];
    arrows.into_iter().find(|arrow| head.contains(arrow)).unwrap()
}

impl Slip {
    /// What to replace in the text of one rule, and by what. Nothing if the rule has no place for this slip.
    fn in_rule(
        self,
        style: &Style,
        name: &str,
        rule: &str,
        rng: &mut Rng,
    ) -> Option<(Range<usize>, &'static str)> {
        let (before, after) = style.rule.split_once('~').unwrap();
        let head = before.replace('@', name).replace("#]", "0]");
        let arrow = arrow(style);
        let at = head.rfind(arrow).unwrap();
        let body = &rule[head.len()..rule.len() - after.len()];
        let mut any_in_body = |places: Vec<Range<usize>>| {
            rng.choice(places).map(|place| (head.len() + place.start..head.len() + place.end, ""))
        };
        let (opener, closer) = style.quote.split_once('@').unwrap();
        let quoted = |terminal: &&str| {
            let text = style.quote.replace('@', terminal);
            body.match_indices(&text)
                .map(|(at, _)| at + text.len() - closer.len()..at + text.len())
                .collect::<Vec<_>>()
        };
        match self {
            Self::NoArrow => Some((at..at + arrow.len(), " ")),
            Self::SplitArrow if arrow == "->" || arrow == "→" => Some((at..at + arrow.len(), "- >")),
            Self::SplitArrow => (arrow == "::=").then_some((at..at + arrow.len(), ":: =")),
            Self::OpenQuote if opener.is_empty() => None,
            Self::OpenQuote => any_in_body(style.terminals.iter().flat_map(quoted).collect()),
            // Without quotes, a bracket alone is a terminal.
            Self::OpenBracket if opener.is_empty() || style.operators.is_none() => None,
            Self::OpenBracket => {
                let closers =
                    body.match_indices([')', ']', '}']).filter(|(at, _)| !body[..*at].ends_with(opener));
                any_in_body(closers.map(|(at, _)| at..at + 1).collect())
            }
            Self::NoEnd => {
                let end = after.find([';', '.']).filter(|&end| after[end + 1..].starts_with('\n'));
                let end = end.filter(|_| !after.contains("```") && !after.contains("Prose"))?;
                let at = rule.len() - after.len() + end;
                Some((at..at + 1, ""))
            }
        }
    }
}

/// For each slip that was tried in a style: the text, if the first message is not at its line.
fn try_slips(style: &Style, rng: &mut Rng) -> Vec<(Slip, Option<String>)> {
    let notation = style.letters.then_some(Notation::Native);
    let options = ReadOptions { letters: style.letters, notation, ..ReadOptions::default() };
    let read = |text: &str| notation::read(style.file, text.as_bytes(), &options, &mut |_| None);
    let mut outcomes = Vec::new();
    for _ in 0..80 * scale() {
        let mut rules = style.random_rules(rng);
        style.leave_open(&mut rules);
        let (text, each) = (style.write(&rules), style.write_each(&rules));
        let Ok(clean) = read(&text) else { continue };
        let is_assumed = clean.warnings.iter().any(|warning| warning.severity == Severity::Assumption);
        if clean.grammar.rules.len() < rules.len().max(2) || is_assumed {
            continue;
        }
        for slip in SLIPS {
            let rule = rng.usize(..rules.len());
            let Some((range, by)) = slip.in_rule(style, style.names[rule], &each[rule], rng) else {
                continue;
            };
            let start = style.frame.find('~').unwrap() + each[..rule].iter().map(String::len).sum::<usize>();
            let slipped = [&text[..start + range.start], by, &text[start + range.end..]].concat();
            let line_of = |offset: usize| slipped[..offset].matches('\n').count();
            let messages = match read(&slipped) {
                Ok(reading) if rules_of(&reading) == rules_of(&clean) => {
                    outcomes.push((slip, None));
                    continue;
                }
                Ok(reading) => reading.warnings,
                Err(failure) => [failure.warnings, vec![failure.error]].concat(),
            };
            // What the clean grammar is told too is no message about the slip.
            let is_new = |new: &&Diagnostic| {
                clean.warnings.iter().all(|old| old.message.to_string() != new.message.to_string())
            };
            let first = messages.iter().find(is_new);
            let line = first.and_then(|message| message.span()).map(|span| line_of(span.start as usize));
            let wanted = line_of(start + range.start);
            let report = || {
                format!(
                    "{slipped}\nline {}: {:?}",
                    wanted + 1,
                    first.map(|m| (line.map(|l| l + 1), m.message.to_string()))
                )
            };
            // Where brackets span lines, nothing shows which one was left out. So the message is at an opener.
            let earliest = if slip == Slip::OpenBracket {
                line_of(start + style.rule.rfind('@').unwrap())
            } else {
                wanted
            };
            outcomes.push((slip, line.is_none_or(|line| !(earliest..=wanted).contains(&line)).then(report)));
        }
    }
    outcomes
}

#[test]
fn a_slip_gets_the_first_message() {
    let reports = STYLES.par_iter().enumerate().map(|(number, style)| {
        let outcomes = try_slips(style, &mut Rng::with_seed(32 + number as u64));
        assert!(outcomes.len() >= 5, "{}: only {} slips", style.name, outcomes.len());
        let mut missed: BTreeMap<Slip, Vec<&String>> = BTreeMap::new();
        for (slip, text) in &outcomes {
            text.iter().for_each(|text| missed.entry(*slip).or_default().push(text));
        }
        let report = |(slip, texts): (Slip, Vec<&String>)| {
            let shortest = texts.iter().min_by_key(|text| text.len()).unwrap();
            format!("== {}, {slip:?}, {} times:\n{shortest}\n", style.name, texts.len())
        };
        missed.into_iter().map(report).collect::<String>()
    });
    let report: String = reports.collect();
    assert!(report.is_empty(), "\n{report}");
}
