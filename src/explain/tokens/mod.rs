//! The advice to make tokens of some rules, checked as a fix is.
//!
//! A lexer takes the longest match wherever it is, so a token can swallow text that the rules gave to
//! something else. Texts of the grammar as it is are therefore parsed with the tokens too.

mod keywords;
mod lexical;
mod texts;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::causes::group::{Group, group};
use super::sentences::paths::ShortestPaths;
use super::sentences::speller::Speller;
use super::shortest::Shortest;
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::lexer::hidden_tokens;
use crate::net::Net;
use crate::notation::{ReadOptions, Reading};
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{ConflictKind, Method, Pilot};
use texts::Texts;

/// The bytes of the shortest texts through every arc. With more, no advice is given.
const MOST_BYTES: usize = 1_000_000;
/// The bytes of the varied texts, and how many each arc gets at most.
const VARIED_BYTES: usize = 200_000;
const VARIED_ROUNDS: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct TokenAdvice {
    /// The rules that look like tokens and hold conflicts, after those that were made tokens already.
    pub names: Vec<String>,
    /// A text that would no longer be accepted. With one, this is no advice but a caution.
    pub lost: Option<String>,
}

pub(super) fn advise(reading: &Reading, pilot: &Pilot, groups: &[Group]) -> Option<TokenAdvice> {
    let grammar = &reading.grammar;
    let rules =
        lexical::likely_tokens(grammar, pilot, groups.iter().flat_map(|group| group.rules.iter().copied()));
    // The advice is checked by reading the text again, which does not give a transformed grammar.
    if rules.is_empty() || reading.is_transformed {
        return None;
    }
    let mut names = reading.options.tokens.clone();
    names.extend(rules.iter().map(|&rule| grammar.rules[rule].name.clone()));
    let options = ReadOptions { tokens: names.clone(), ..reading.options.clone() };
    let changed = reading.again(&options, |span| grammar.sources.text()[span.range()].to_owned())?;
    let nets = [grammar, &changed.grammar].map(|grammar| Method::Elr1.net(grammar).ok());
    let [Some(before), Some(after)] = nets else { return None };
    let lost = lost_text(before, after, &rules)?;
    (lost.is_some() || has_fewer_causes(pilot, groups, &changed)).then_some(TokenAdvice { names, lost })
}

/// Whether some causes are gone, and no other has come. Terminals change, so causes are told by their rules.
fn has_fewer_causes(pilot: &Pilot, groups: &[Group], changed: &Reading) -> bool {
    let signatures = |pilot: &Pilot, groups: &[Group]| -> FxHashSet<(ConflictKind, Vec<String>)> {
        let name = |&rule: &RuleId| pilot.net.grammar.rules[rule].name.clone();
        groups.iter().map(|group| (group.kind, group.rules.iter().map(name).collect())).collect()
    };
    let Some(after) = pilot.rebuilt_for(&changed.grammar) else { return false };
    let Ok(groups_after) = group(&after) else { return false };
    let left = signatures(&after, &groups_after);
    let earlier = signatures(pilot, groups);
    left.len() < earlier.len() && left.is_subset(&earlier)
}

/// The shortest lost text that was found, if any. Nothing at all if the search could not be made.
fn lost_text(before: Arc<Net>, after: Arc<Net>, tokens: &[RuleId]) -> Option<Option<String>> {
    let paths = ShortestPaths::new(Shortest::new(&before));
    let mut texts = Texts::new(&paths, &Speller::new(&before)?, tokens);
    let (old, new) = (Parser::earley(Arc::clone(&before)).ok()?, Parser::earley(after).ok()?);
    let accepts = |parser: &Parser, text: &str| {
        let parse = parser.parse(text, ParseOptions { no_tree: true, ..ParseOptions::default() });
        parse.ok().map(|parse| parse.rejections.is_empty())
    };
    let mut tried = FxHashSet::default();
    let mut varied_bytes = 0;
    for round in 0..=VARIED_ROUNDS {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        for arc in paths.arcs() {
            let text = texts.through(arc, round > 0)?;
            bytes += text.len() + 1;
            batch.extend(tried.insert(text.clone()).then_some(text));
            match round {
                0 if bytes > MOST_BYTES => return None,
                1.. if varied_bytes + bytes > VARIED_BYTES => break,
                _ => {}
            }
        }
        batch.sort_by_key(String::len);
        for text in batch {
            if !accepts(&new, &text)? && accepts(&old, &text)? {
                return Some(Some(text));
            }
        }
        varied_bytes += if round > 0 { bytes } else { 0 };
        if varied_bytes > VARIED_BYTES {
            break;
        }
    }
    Some(None)
}

/// The warnings about the tokens of a grammar. Finding them builds its lexer, once.
pub(crate) fn token_warnings(net: &Arc<Net>) -> &[Diagnostic] {
    net.token_warnings.get_or_init(|| hidden_tokens(net).into_iter().chain(keywords::warning(net)).collect())
}
