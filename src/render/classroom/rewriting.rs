//! The steps of a transformation.

use crate::grammar::{Change, Grammar, Log, RuleId, Symbol};
use crate::notation::write_rule;
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::{Face, Rich};

fn words(grammar: &Grammar, change: Change) -> Rich {
    let name = |rule: RuleId| Rich::of(Face::Rule, grammar.label(Symbol::Rule(rule)));
    match change {
        Change::NonEmptyCopy(rule) => {
            Rich::from("Make a new rule for the strings of ") + name(rule) + " that are not empty:"
        }
        Change::Exposed(rule) => {
            Rich::from("Write out what can be empty at the beginning of ") + name(rule) + ":"
        }
        Change::Substituted { rule, earlier } => {
            Rich::from("Substitute ") + name(earlier) + " where it begins " + name(rule) + ":"
        }
        Change::Turned(rule) => Rich::from("Remove the direct left recursion of ") + name(rule) + ":",
        Change::Factored(rule) => {
            Rich::from("Factor the alternatives of ") + name(rule) + " that begin alike:"
        }
    }
}

/// `nothing` is what to say if no step was needed.
pub(crate) fn add(document: &mut Document<'_>, log: Log, nothing: &str) {
    let Some(mut grammar) = log.names.filter(|_| !log.steps.is_empty()) else {
        return document.paragraph(nothing);
    };
    for step in log.steps {
        document.paragraph(words(&grammar, step.change));
        let mut text = String::new();
        for (rule, alternatives) in step.rules {
            grammar.rules[rule].alternatives = alternatives;
            text += &format!("  {}\n", write_rule(&grammar, rule));
        }
        document.0.push(Block::Code(text));
    }
}
