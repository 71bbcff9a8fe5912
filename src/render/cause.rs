//! A cause of conflicts as a message: the places, the examples and the fixes.

use super::names::m_state;
use super::say;
use crate::diagnostic::{Diagnostic, count, list, shorten};
use crate::explain::{Cause, Explanation, Sketch, Witness};
use crate::grammar::Symbol;
use crate::net::Net;
use crate::notation::Reading;
use crate::parser::{Label, Tree, Visit};
use crate::pilot::{ConflictKind, Doubt, Pilot};

/// How many symbols are shown on each side of the point of choice.
const SENTENCE_REACH: usize = 20;
const TREE_REACH: usize = 30;

pub(crate) fn causes(reading: &Reading, pilot: &Pilot, explanation: &Explanation, styled: bool) -> String {
    let mut text = String::new();
    for cause in &explanation.causes {
        text += &heading(pilot, cause).render(&reading.grammar.sources, styled);
        for line in body(reading, pilot, cause).lines() {
            say!(text, "  {line}");
        }
        say!(text);
    }
    if explanation.total > explanation.causes.len() {
        say!(
            text,
            "... and {}; `--all` shows them\n",
            count(explanation.total - explanation.causes.len(), "more cause")
        );
    }
    text
}

fn heading(pilot: &Pilot, cause: &Cause) -> Diagnostic {
    let grammar = &pilot.net.grammar;
    let terminals = list(cause.lookaheads.iter().map(|&t| grammar.mention(Symbol::Terminal(t))), "or", 4);
    let place = |side: usize| cause.witness.as_ref().and_then(|witness| witness.places[side].as_ref());
    let rule =
        |side: usize| grammar.mention(Symbol::Rule(place(side).map_or(cause.rules[0], |place| place.rule)));
    let (first, second) = (rule(0), rule(1));
    let message = match cause.kind {
        ConflictKind::ShiftReduce => format!("before {terminals}, the parser could end {first} or read on"),
        ConflictKind::ReduceReduce if first == second => {
            format!("before {terminals}, the parser could end {first} in two ways")
        }
        ConflictKind::ReduceReduce => format!("before {terminals}, the parser could end {first} or {second}"),
        ConflictKind::Convergence => {
            format!("before {terminals}, the parser cannot tell where {first} began")
        }
        ConflictKind::AcceptReduce => format!(
            "{} derives itself, so the parser could accept or end {first}",
            grammar.mention(Symbol::Rule(pilot.net.axiom()))
        ),
    };
    let mut error = Diagnostic::error(cause.kind.name(), message);
    let Some(witness) = &cause.witness else { return error.at(grammar.rules[cause.rules[0]].span) };
    let terminal = grammar.mention(Symbol::Terminal(witness.terminal));
    for (side, place) in
        witness.places.iter().enumerate().filter_map(|(side, place)| Some((side, place.as_ref()?)))
    {
        let (name, read) =
            (rule(side), shorten(&pilot.net.symbols(place.symbols.iter().copied()).to_string(), 40));
        error = error.label(
            place.span,
            match (cause.kind, side) {
                (ConflictKind::ShiftReduce, 1) => format!("shift: {name} can go on with this {terminal}"),
                (ConflictKind::Convergence, _) => {
                    format!("{}: one {name} gets here as `{read}`", labels(cause.kind)[side])
                }
                _ if place.symbols.is_empty() => format!("{}: {name} can be empty", labels(cause.kind)[side]),
                _ => format!("{}: {name} can end here", labels(cause.kind)[side]),
            },
        );
    }
    let reducing = if cause.kind == ConflictKind::ShiftReduce { 1 } else { 2 };
    for (side, origin) in witness.origins.iter().enumerate().take(reducing).filter(|_| witness.is_real) {
        let Some(origin) = origin else { continue };
        match error.labels.iter_mut().rev().find(|label| label.0 == origin.span && label.1.contains("this")) {
            Some(label) if label.1.contains("follow") => {}
            Some(label) => label.1 += &format!(", which can also follow {}", rule(side)),
            None => error = error.label(origin.span, format!("this {terminal} can follow {}", rule(side))),
        }
    }
    error
}

fn labels(kind: ConflictKind) -> [&'static str; 2] {
    match kind {
        ConflictKind::ShiftReduce => ["reduce", "shift"],
        ConflictKind::AcceptReduce => ["reduce", "accept"],
        ConflictKind::ReduceReduce | ConflictKind::Convergence => ["first", "second"],
    }
}

fn body(reading: &Reading, pilot: &Pilot, cause: &Cause) -> String {
    let mut text = String::new();
    match (&cause.witness, cause.cured_by) {
        (Some(witness), None) => text += &examples(&pilot.net, cause.kind, witness),
        (Some(witness), Some(method)) => {
            let example = &witness.examples[0];
            let prefix = pilot
                .net
                .symbols((0..example.sketch.point).map(|node| example.sketch.tree.label(node).symbol()));
            let terminal = pilot.net.grammar.mention(Symbol::Terminal(witness.terminal));
            say!(
                text,
                "This conflict comes from the method: {} is the weakest that is free of it.",
                method.title()
            );
            say!(
                text,
                "It arises after `{prefix}`, but no one prefix lets {terminal} follow both choices. Each has its use:"
            );
            text += &sentences(
                &pilot.net,
                cause.kind,
                witness,
                [0, 1].map(|side| witness.examples[side].sketch.scene()),
                true,
            );
        }
        (None, _) => say!(text, "No example was found within the search's budget."),
    }
    if let Some(doubt) = cause.doubt {
        say!(text, "The order of the alternatives does not settle this: {}", doubt_text(doubt));
    }
    text += &super::fix::text(reading, cause);
    let example =
        cause.witness.as_ref().map_or(String::new(), |witness| m_state(witness.m_state).to_string());
    match (cause.m_states, example.is_empty()) {
        (1, false) => say!(text, "{} in {example}.", count(cause.conflicts, "conflict")),
        (_, false) => say!(
            text,
            "{} in {}, such as {example}.",
            count(cause.conflicts, "conflict"),
            count(cause.m_states, pilot.noun())
        ),
        (_, true) => {
            say!(text, "{} in {}.", count(cause.conflicts, "conflict"), count(cause.m_states, pilot.noun()))
        }
    }
    text
}

fn doubt_text(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::Caller => "the terminal may belong to a caller, and not be an operator.",
        Doubt::SeveralOperators => {
            "the terminal begins operators of different levels.\n`elr parse` still nests them as ANTLR does."
        }
        Doubt::LongerAlternative => {
            "the operand may be in the middle of a longer alternative.\n`elr parse` still nests it as ANTLR does."
        }
    }
}

fn examples(net: &Net, kind: ConflictKind, witness: &Witness) -> String {
    let sketches = [&witness.examples[0].sketch, &witness.examples[1].sketch];
    let mut text = String::new();
    if witness.is_ambiguous {
        say!(text, "The grammar is ambiguous: this sentence has two trees.");
        say!(text, "    {}", sentence(net, witness, 0));
        return text + &sentences(net, kind, witness, differing(sketches), false);
    }
    say!(
        text,
        "One terminal of look-ahead is not enough here: these sentences agree through the one after the •."
    );
    text + &sentences(net, kind, witness, sketches.map(Sketch::scene), true)
}

fn sentences(
    net: &Net,
    kind: ConflictKind,
    witness: &Witness,
    roots: [u32; 2],
    with_sentence: bool,
) -> String {
    let mut text = String::new();
    for (side, root) in roots.into_iter().enumerate() {
        let mut label = format!("{}:", labels(kind)[side]);
        if with_sentence {
            say!(text, "    {:<8}{}", std::mem::take(&mut label), sentence(net, witness, side));
        }
        say!(text, "    {label:<8}{}", bracketed(net, &witness.examples[side].sketch, root));
    }
    text
}

/// The words around the point of choice, which is the word at `point`.
fn around(mut words: Vec<String>, point: usize, reach: usize) -> String {
    if words.len() > point + reach + 2 {
        words.splice(point + reach + 1.., ["…".to_owned()]);
    }
    if point > reach + 1 {
        words.splice(..point - reach, ["…".to_owned()]);
    }
    words.join(" ")
}

fn sentence(net: &Net, witness: &Witness, side: usize) -> String {
    let example = &witness.examples[side];
    let mut words: Vec<String> =
        example.sentence.iter().map(|&symbol| net.symbol(symbol).to_string()).collect();
    words.insert(example.at, "•".to_owned());
    let is_folded = example.sentence.iter().any(|symbol| symbol.rule().is_some());
    around(words, example.at, SENTENCE_REACH)
        + if is_folded { "   (too long to write out, so rules stay folded)" } else { "" }
}

/// The lowest nodes under which two trees of one sentence differ.
fn differing(sketches: [&Sketch; 2]) -> [u32; 2] {
    let [left, right] = sketches.map(|sketch| &sketch.tree);
    let shape = |tree: &Tree, node: u32| {
        (tree.first(node)..=node).map(|n| (tree.label(n), n - tree.first(n))).collect::<Vec<_>>()
    };
    let mut nodes = [left.root(), right.root()];
    for _ in 0..1000 {
        let (mine, theirs) = (left.children(nodes[0]), right.children(nodes[1]));
        let mut unequal = mine.iter().zip(&theirs).filter(|&(&a, &b)| shape(left, a) != shape(right, b));
        match (unequal.next(), unequal.next()) {
            (Some((&a, &b)), None) if mine.len() == theirs.len() && left.label(a) == right.label(b) => {
                nodes = [a, b]
            }
            _ => break,
        }
    }
    nodes
}

/// `S⟨if c then S⟨x⟩ • else S⟩`. Of a chain of rules with one child each, the ends are shown.
fn bracketed(net: &Net, sketch: &Sketch, root: u32) -> String {
    let tree = &sketch.tree;
    let wraps_one_rule = |node: u32| {
        node > 0
            && !tree.label(node).is_leaf()
            && !tree.label(node - 1).is_leaf()
            && tree.first(node - 1) == tree.first(node)
            && tree.first(node) < node
    };
    let is_hidden =
        |node: u32| node != root && node != sketch.point && wraps_one_rule(node) && wraps_one_rule(node + 1);
    let (mut words, mut opening, mut point) = (Vec::<String>::new(), String::new(), None);
    for visit in tree.walk(root) {
        match visit {
            Visit::Enter(node) if is_hidden(node) => {
                opening += if opening.ends_with('…') { "" } else { "…" }
            }
            Visit::Leave(node) if is_hidden(node) => {}
            Visit::Enter(node) => {
                let (label, name) = (tree.label(node), net.symbol(tree.label(node).symbol()).to_string());
                if point.is_none()
                    && sketch.lookahead().is_some_and(|leaf| node >= leaf && tree.first(node) == leaf)
                {
                    point = Some(words.len());
                    words.push(std::mem::take(&mut opening) + "•");
                }
                match label {
                    Label::Rule(_) => opening += &(name + "⟨"),
                    _ => words.push(std::mem::take(&mut opening) + &name),
                }
            }
            Visit::Leave(_) => match words.last_mut().filter(|_| opening.is_empty()) {
                Some(last) => last.push('⟩'),
                None => words.push(std::mem::take(&mut opening) + "⟩"),
            },
        }
    }
    let point = point.unwrap_or_else(|| {
        words.push("•".to_owned());
        words.len() - 1
    });
    around(words, point, TREE_REACH)
}
