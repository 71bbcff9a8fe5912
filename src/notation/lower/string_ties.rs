//! Where Lark's lexer settles a tie between a pattern and a string in another way than elr's.
//!
//! In both, a string takes the text that an earlier pattern has matched. But Lark decides this once, from the
//! string as it is written, and not from the input.

use std::num::NonZeroU32;

use regex_automata::nfa::thompson::{Compiler, Config, pikevm::PikeVM};
use regex_syntax::hir::{Hir, HirKind, Look};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Span, shorten, visible};
use crate::grammar::{Outcome, Pattern};
use crate::notation::draft::lexer::OrderedString;
use crate::notation::pattern_syntax::{Extension, is_extended, parse_pattern};

/// The most pairs of a string and a pattern that are compared, and the most bytes in the automaton of a pattern.
const MOST_PAIRS: usize = 100_000;
const MOST_BYTES: usize = 1 << 20;

/// An assumption for each string that is affected. `patterns` are in the order that breaks ties.
pub(super) fn differences(
    patterns: &[Pattern],
    strings: &FxHashMap<NonZeroU32, OrderedString>,
) -> Vec<Diagnostic> {
    let written = |pattern: &Pattern| strings.get(&pattern.order?);
    let mut matchers: FxHashMap<usize, Option<PikeVM>> = FxHashMap::default();
    let (mut found, mut pairs) = (Vec::new(), 0);
    for (place, string) in patterns.iter().enumerate() {
        let Some(OrderedString { text, peers }) = written(string) else { continue };
        // Its rivals are the patterns of its priority that give a token. They all lose a tie to it.
        let later = patterns.iter().enumerate().skip(place).take(MOST_PAIRS.saturating_sub(pairs));
        pairs += later.len();
        let is_peer = |rival: &Pattern| rival.order.is_some_and(|order| order.get() as usize <= *peers);
        let mut rivals = later.filter(|(_, rival)| {
            is_peer(rival) && rival.outcome != Outcome::Skip && written(rival).is_none()
        });
        found.extend(rivals.find_map(|(index, rival)| {
            let message = difference(string, text, rival, || {
                matchers.entry(index).or_insert_with(|| matcher(rival)).as_ref()
            })?;
            Some(
                Diagnostic::assumption("token-tie", message).at(string.span).label(rival.span, "the pattern"),
            )
        }));
    }
    found
}

fn difference<'a>(
    string: &Pattern,
    text: &str,
    rival: &Pattern,
    matcher: impl FnOnce() -> Option<&'a PikeVM>,
) -> Option<String> {
    let (is_caseless, is_skipped) = (string.regex.contains("(?i:"), string.outcome == Outcome::Skip);
    if !is_caseless && !is_skipped && !is_extended(&rival.regex) {
        return None;
    }
    let matcher = matcher()?;
    let matches = |text: &str| matcher.is_match(&mut matcher.create_cache(), text);
    let shown = |text: &str| visible(&shorten(text, 40));
    if !matches(text) {
        let is_caseless = is_caseless && rival.order < string.order;
        let other = [text.to_lowercase(), text.to_uppercase()]
            .into_iter()
            .find(|other| is_caseless && matches(other))?;
        let (other, text) = (shown(&other), shown(text));
        return Some(format!(
            "`{other}` is read as this string, but Lark's LALR parser gives it to a pattern that does not match `{text}`"
        ));
    }
    let text = shown(text);
    if is_skipped {
        return Some(format!(
            "`{text}` alone is skipped, but where a pattern matches it too, Lark's LALR parser rejects it"
        ));
    }
    is_extended(&rival.regex).then(|| {
        format!("`{text}` is read as this string, but in Lark's LALR parser that depends on a pattern that looks ahead")
    })
}

/// Tests whether a pattern matches a whole text, if its look-aheads are left out.
fn matcher(pattern: &Pattern) -> Option<PikeVM> {
    let hir = without_extensions(&parse_pattern(&pattern.regex, Span::NOWHERE).ok()?);
    let whole = Hir::concat(vec![Hir::look(Look::Start), hir, Hir::look(Look::End)]);
    let nfa =
        Compiler::new().configure(Config::new().nfa_size_limit(Some(MOST_BYTES))).build_from_hir(&whole);
    PikeVM::new_from_nfa(nfa.ok()?).ok()
}

fn without_extensions(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Capture(group) if Extension::of(group).is_some() => Hir::empty(),
        HirKind::Capture(group) => without_extensions(&group.sub),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(without_extensions(&repetition.sub)))
        }
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(without_extensions).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(without_extensions).collect()),
        _ => hir.clone(),
    }
}
