//! The traces of all the parsers, as tables for people.

use std::rc::Rc;

use super::document::{Block, Document, Grid};
use super::names::m_state;
use super::rich::{Face, Rich};
use crate::diagnostic::{count, shorten, visible};
use crate::grammar::Symbol;
use crate::net::Net;
use crate::parser::trace::{Action, Element, Moves, Step};
use crate::parser::{
    EarleyItem, Parse, Parser, Prediction, PredictiveStep, TRACED_DEPTH, Token, Trace, Tree,
};
use crate::pilot::Pilot;

/// How many tokens of the remaining input a row shows.
const INPUT_SHOWN: usize = 12;
/// The derivation of a larger tree is not written out.
const LARGEST_DERIVATION: u32 = 1_000;

#[derive(Clone)]
struct Input<'a> {
    net: &'a Net,
    text: &'a str,
    tokens: Rc<[Token]>,
}

impl Input<'_> {
    fn token(&self, token: Token) -> Rich {
        if token.start == token.end {
            self.net.terminal(token.terminal)
        } else {
            Rich::of(Face::Terminal, visible(&shorten(token.text(self.text), 20)))
        }
    }

    /// `next` and the tokens after it.
    fn from(&self, next: Token) -> Rich {
        let rest = &self.tokens[self.tokens.partition_point(|token| token.start < next.end)..];
        let shown =
            [next].into_iter().chain(rest.iter().copied().filter(|&token| token != next)).take(INPUT_SHOWN);
        Rich::join(shown.map(|token| self.token(token)), " ")
            + if rest.len() >= INPUT_SHOWN { " …" } else { "" }
    }
}

pub(crate) fn document<'a>(parser: &'a Parser, parse: &'a Parse, text: &'a str) -> Document<'a> {
    let input = Input { net: &parser.net, text, tokens: parser.lexer.scan(text, None).collect().into() };
    let tree = parse.tree.as_ref().filter(|_| parse.rejections.is_empty());
    let (mut document, leftmost) = match (&parse.trace, parser.pilot()) {
        (Some(Trace::BottomUp(moves)), Some(pilot)) if pilot.net.is_classical() => {
            (classical(pilot, moves, input), Some(false))
        }
        (Some(Trace::BottomUp(moves)), Some(pilot)) => (with_pointers(pilot, moves, input), None),
        (Some(Trace::Predictive(steps)), _) => (predictive(steps, input), Some(true)),
        (Some(Trace::Earley(vector)), _) => (earley(vector, input), None),
        _ => (Document::default(), None),
    };
    document.0.extend(tree.zip(leftmost).map(|(tree, leftmost)| derivation(&parser.net, tree, leftmost)));
    document
}

/// The top of the stack before a step, bottom first.
pub(super) fn stack<'a>(moves: &'a Moves, step: &Step) -> Vec<&'a Element> {
    let mut elements: Vec<&Element> = moves.stack(step.top).take(TRACED_DEPTH).collect();
    elements.reverse();
    elements
}

pub(super) fn handle(moves: &Moves, step: &Step, origin: u32) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> =
        moves.stack(step.top).take_while(|e| e.index > origin).filter_map(|e| e.symbol).collect();
    symbols.reverse();
    symbols
}

/// The steps that a method counts: a classical reduction includes its goto.
pub(super) fn counted<'a>(net: &'a Net, moves: &'a Moves) -> impl Iterator<Item = &'a Step> + 'a {
    moves
        .steps
        .iter()
        .filter(|step| !(net.is_classical() && matches!(step.action, Action::Shift(Symbol::Rule(_), _))))
}

pub(super) fn action(net: &Net, moves: &Moves, step: &Step) -> Rich {
    match step.action {
        Action::Shift(_, to) if net.is_classical() => Rich::from(format!("s{}", to.0)),
        Action::Shift(symbol, to) => Rich::from("shift ") + net.symbol(symbol) + " to " + m_state(to),
        Action::Reduce { production: Some(id), .. } => {
            Rich::from(format!("r{}: ", id.0)) + net.production(id, None)
        }
        Action::Reduce { rule, origin, .. } => {
            Rich::from("reduce ") + net.symbols(handle(moves, step, origin)) + " to " + net.rule(rule)
        }
        Action::Accept => Rich::from(if net.is_classical() { "acc" } else { "accept" }),
        Action::Reject => Rich::from("error"),
        Action::Recover { origin } => Rich::from(format!("recover: pop to element {origin}")),
    }
}

/// The items of an element with their pointers, and whether each is in the base. A state that
/// stands twice shows its look-aheads too.
pub(super) fn threads(pilot: &Pilot, element: &Element) -> Vec<(Rich, bool)> {
    let kernel = pilot.kernel(element.m_state);
    let is_split = element.threads.len() > kernel.items.len();
    let thread = |thread: &crate::parser::Thread| {
        let is_twin =
            is_split && element.threads.iter().filter(|other| other.item == thread.item).count() > 1;
        let lookahead = if is_twin { pilot.net.set(&pilot.sets, thread.lookahead) } else { Rich::default() };
        let pointer = thread.pointer.map_or(" ⊥".to_owned(), |pointer| format!(" #{pointer}"));
        (pilot.net.state(kernel.items[thread.item as usize]) + lookahead + pointer, thread.item < kernel.base)
    };
    element.threads.iter().map(thread).collect()
}

fn elided(elements: &[&Element]) -> Rich {
    Rich::from(if elements[0].index > 0 { "… " } else { "" })
}

/// A table with a numbered row for each of some steps.
fn numbered<'a, I: Iterator + 'a, const COLUMNS: usize>(
    header: [&'static str; COLUMNS],
    steps: impl Fn() -> I + 'a,
    cells: impl Fn(I::Item) -> [Rich; COLUMNS] + Clone + 'a,
) -> Grid<'a> {
    let row = move |(number, step): (usize, I::Item)| {
        [Rich::from(number.to_string())].into_iter().chain(cells(step))
    };
    Grid::new(["step"].into_iter().chain(header), move || (1..).zip(steps()).map(row.clone()))
}

/// `a 1:I1[1_S #0 ‖ 0_A #1]`.
fn with_items(pilot: &Pilot, element: &Element) -> Rich {
    let (base, closure): (Vec<_>, Vec<_>) = threads(pilot, element).into_iter().partition(|thread| thread.1);
    let parts = [base, closure].map(|part| Rich::join(part.into_iter().map(|thread| thread.0), ", "));
    let items = Rich::join(parts.into_iter().filter(|part| !part.is_empty()), " ‖ ");
    let symbol = element.symbol.map_or(Rich::default(), |symbol| pilot.net.symbol(symbol) + " ");
    symbol + format!("{}:", element.index) + m_state(element.m_state) + "[" + items + "]"
}

fn with_pointers<'a>(pilot: &'a Pilot, moves: &'a Moves, input: Input<'a>) -> Document<'a> {
    let shown = move |step: &Step| {
        let elements = stack(moves, step);
        elided(&elements) + Rich::join(elements.iter().map(|element| with_items(pilot, element)), " ")
    };
    let grid = |shows_stack: bool| {
        let input = input.clone();
        numbered(
            ["move", "input", "stack before the move"],
            || moves.steps.iter(),
            move |step: &Step| {
                let stack = if shows_stack { shown(step) } else { Rich::default() };
                [action(&pilot.net, moves, step), input.from(step.lookahead), stack]
            },
        )
    };
    let grid = grid(true).with_beginnings(grid(false));
    let mut document = Document::default();
    document.paragraph(match moves.is_pure {
        true => "Pure stack: #n is the source item, counting from 0 in the element below, and ⊥ marks a closure item.",
        false => "Vectored stack: #n is the element where an item's thread began.",
    });
    document.0.push(Block::Table(grid));
    let [terminals, rules, reductions] = moves.counts();
    document.paragraph(format!(
        "{}, {}, {}.",
        count(terminals, "terminal shift"),
        count(rules, "nonterminal shift"),
        count(reductions, "reduction")
    ));
    document
}

fn classical<'a>(pilot: &'a Pilot, moves: &'a Moves, input: Input<'a>) -> Document<'a> {
    let net = &pilot.net;
    let cells = move |step: &Step| {
        let elements = stack(moves, step);
        let states =
            Rich::join(elements.iter().map(|element| Rich::from(element.m_state.0.to_string())), " ");
        let origin = if let Action::Reduce { origin, .. } = step.action { Some(origin) } else { None };
        let below = elements
            .iter()
            .filter(|element| origin.is_none_or(|origin| element.index <= origin))
            .filter_map(|e| e.symbol);
        let handle = origin.map(|origin| Rich::from("⟨") + net.symbols(handle(moves, step, origin)) + "⟩");
        let prefix = Rich::join(below.map(|symbol| net.symbol(symbol)).chain(handle), " ");
        [
            elided(&elements) + states,
            elided(&elements) + prefix,
            input.from(step.lookahead),
            action(net, moves, step),
        ]
    };
    let grid =
        numbered(["stack", "viable prefix ⟨handle⟩", "input", "action"], || counted(net, moves), cells);
    Document(vec![Block::Table(grid)])
}

/// LL(1) keeps symbols on its stack, so calling and returning are no moves of its own.
pub(super) fn predictive_rows<'a>(
    net: &'a Net,
    steps: &'a [PredictiveStep],
) -> impl Iterator<Item = (&'a PredictiveStep, Vec<Rich>, Rich)> + 'a {
    let is_move = |step: &&PredictiveStep| {
        !(net.is_classical() && matches!(step.action, Prediction::Call(_) | Prediction::Return(_)))
    };
    steps.iter().filter(is_move).map(|step| {
        let frame = |frame: &crate::parser::Frame| match (frame.production, &net.states[frame.state]) {
            (Some(id), state) => {
                net.productions[id].symbols[state.dot..].iter().map(|&symbol| net.symbol(symbol)).collect()
            }
            (None, state) if net.is_classical() => vec![net.rule(state.rule)],
            (None, _) => vec![net.state(frame.state)],
        };
        let bottom = if step.hidden > 0 { Rich::from("…") } else { net.terminal(net.grammar.end()) };
        let action = match step.action {
            Prediction::Expand(production) => net.production(production, None),
            Prediction::Match(terminal) => Rich::from("match ") + net.terminal(terminal),
            Prediction::Call(rule) => Rich::from("call ") + net.rule(rule),
            Prediction::Return(rule) => Rich::from("return from ") + net.rule(rule),
            Prediction::Accept => Rich::from("accept"),
            Prediction::Reject => Rich::from("error"),
        };
        (step, step.frames.iter().rev().flat_map(frame).chain([bottom]).collect(), action)
    })
}

fn predictive<'a>(steps: &'a [PredictiveStep], input: Input<'a>) -> Document<'a> {
    let net = input.net;
    let cells = move |(step, stack, action): (&PredictiveStep, Vec<Rich>, Rich)| {
        [Rich::join(stack, " "), input.from(step.lookahead), action]
    };
    let grid = numbered(["stack, top first", "input", "action"], move || predictive_rows(net, steps), cells);
    Document(vec![Block::Table(grid)])
}

fn earley<'a>(vector: &'a [(Vec<EarleyItem>, Token)], input: Input<'a>) -> Document<'a> {
    let row = move |(position, (items, next)): (usize, &(Vec<EarleyItem>, Token))| {
        let item =
            |item: &EarleyItem| Rich::from("⟨") + input.net.state(item.state) + format!(", {}⟩", item.origin);
        [Rich::indexed("E", position), input.token(*next), Rich::join(items.iter().map(item), " ")]
    };
    let grid = Grid::new(["set", "next", "items ⟨state, origin⟩"], move || {
        vector.iter().enumerate().map(row.clone())
    });
    Document(vec![Block::Table(grid)])
}

fn derivation<'a>(net: &Net, tree: &Tree, leftmost: bool) -> Block<'a> {
    let title = if leftmost { "Leftmost derivation" } else { "Rightmost derivation" };
    if tree.len() > LARGEST_DERIVATION {
        return Block::Paragraph(
            format!("{title}: not written out, as the tree has over {LARGEST_DERIVATION} nodes.").into(),
        );
    }
    let (mut form, mut lines) = (vec![tree.root()], vec![Rich::from(format!("{title}:"))]);
    loop {
        let arrow = if lines.len() == 1 { "    " } else { "  ⇒ " };
        lines.push(Rich::from(arrow) + net.symbols(form.iter().map(|&node| tree.label(node).symbol())));
        let mut rules = (0..form.len()).filter(|&index| !tree.label(form[index]).is_leaf());
        let Some(index) = (if leftmost { rules.next() } else { rules.next_back() }) else {
            return Block::Lines(lines.into());
        };
        form.splice(index..=index, tree.children(form[index]));
    }
}
