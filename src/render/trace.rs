//! The traces of all the parsers, as tables for people and as JSON.

use serde_json::{Value, json};

use super::document::{Block, Document, Grid};
use super::names::{m_state, typed};
use super::rich::{Face, Rich};
use crate::diagnostic::{count, shorten, visible};
use crate::grammar::Symbol;
use crate::net::{Net, ProductionId};
use crate::parser::trace::{Action, Element, Moves, Step};
use crate::parser::{
    EarleyItem, Parse, Parser, Prediction, PredictiveStep, TRACED_DEPTH, Token, Trace, Tree,
};
use crate::pilot::Pilot;

/// How many tokens of the remaining input a row shows.
const INPUT_SHOWN: usize = 12;
/// The derivation of a larger tree is not written out.
const LARGEST_DERIVATION: u32 = 1_000;

struct Input<'a> {
    net: &'a Net,
    text: &'a str,
    tokens: Vec<Token>,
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

pub(crate) fn document(parser: &Parser, parse: &Parse, text: &str) -> Document {
    let input = Input { net: &parser.net, text, tokens: parser.lexer.scan(text, None).collect() };
    let tree = parse.tree.as_ref().filter(|_| parse.rejections.is_empty());
    let (mut document, leftmost) = match (&parse.trace, parser.pilot()) {
        (Some(Trace::BottomUp(moves)), Some(pilot)) if pilot.net.is_classical() => {
            (classical(pilot, moves, &input), Some(false))
        }
        (Some(Trace::BottomUp(moves)), Some(pilot)) => (with_pointers(pilot, moves, &input), None),
        (Some(Trace::Predictive(steps)), _) => (predictive(steps, &input), Some(true)),
        (Some(Trace::Earley(vector)), _) => (earley(vector, &input), None),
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

fn handle(moves: &Moves, step: &Step, origin: u32) -> Vec<Symbol> {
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

fn with_pointers(pilot: &Pilot, moves: &Moves, input: &Input<'_>) -> Document {
    let net = &pilot.net;
    let mut grid = Grid::new(["step", "move", "input", "stack before the move"]);
    for (number, step) in (1..).zip(&moves.steps) {
        let element = |element: &&Element| {
            let threads = threads(pilot, element);
            let part = |base: bool| {
                Rich::join(
                    threads.iter().filter(|thread| thread.1 == base).map(|thread| thread.0.clone()),
                    ", ",
                )
            };
            let items =
                Rich::join([part(true), part(false)].into_iter().filter(|part| !part.is_empty()), " ‖ ");
            let symbol = element.symbol.map_or(Rich::default(), |symbol| net.symbol(symbol) + " ");
            symbol + format!("{}:", element.index) + m_state(element.m_state) + "[" + items + "]"
        };
        let elements = stack(moves, step);
        let shown = elided(&elements) + Rich::join(elements.iter().map(element), " ");
        grid.row([
            Rich::from(format!("{number}")),
            action(net, moves, step),
            input.from(step.lookahead),
            shown,
        ]);
    }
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

fn classical(pilot: &Pilot, moves: &Moves, input: &Input<'_>) -> Document {
    let net = &pilot.net;
    let mut grid = Grid::new(["step", "stack", "viable prefix ⟨handle⟩", "input", "action"]);
    for (number, step) in (1..).zip(counted(net, moves)) {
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
        let cells = [
            elided(&elements) + states,
            elided(&elements) + prefix,
            input.from(step.lookahead),
            action(net, moves, step),
        ];
        grid.row([Rich::from(format!("{number}"))].into_iter().chain(cells));
    }
    Document(vec![Block::Table(grid)])
}

/// LL(1) keeps symbols on its stack, so calling and returning are no moves of its own.
fn predictive_rows<'a>(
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

fn predictive(steps: &[PredictiveStep], input: &Input<'_>) -> Document {
    let mut grid = Grid::new(["step", "stack, top first", "input", "action"]);
    for (number, (step, stack, action)) in (1..).zip(predictive_rows(input.net, steps)) {
        grid.row([
            Rich::from(format!("{number}")),
            Rich::join(stack, " "),
            input.from(step.lookahead),
            action,
        ]);
    }
    Document(vec![Block::Table(grid)])
}

fn earley(vector: &[(Vec<EarleyItem>, Token)], input: &Input<'_>) -> Document {
    let mut grid = Grid::new(["set", "next", "items ⟨state, origin⟩"]);
    for (position, (items, next)) in vector.iter().enumerate() {
        let item =
            |item: &EarleyItem| Rich::from("⟨") + input.net.state(item.state) + format!(", {}⟩", item.origin);
        grid.row([Rich::indexed("E", position), input.token(*next), Rich::join(items.iter().map(item), " ")]);
    }
    Document(vec![Block::Table(grid)])
}

fn derivation(net: &Net, tree: &Tree, leftmost: bool) -> Block {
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
            return Block::Lines(lines);
        };
        form.splice(index..=index, tree.children(form[index]));
    }
}

pub(super) fn json(parser: &Parser, trace: &Trace, text: &str) -> Vec<Value> {
    let (net, grammar) = (&parser.net, &parser.net.grammar);
    let next = |token: Token| super::rejection::found(grammar, token, text);
    match (trace, parser.pilot()) {
        (Trace::BottomUp(moves), Some(pilot)) => {
            counted(net, moves).map(|step| step_json(pilot, moves, step, next(step.lookahead))).collect()
        }
        (Trace::Predictive(steps), _) => {
            let step = |(step, stack, action): (&PredictiveStep, Vec<Rich>, Rich)| {
                let kind = format!("{:?}", step.action).to_lowercase();
                let stack: Vec<String> = stack.iter().map(Rich::to_string).collect();
                json!({ "action": kind.split('(').next(), "text": typed(&action), "lookahead": next(step.lookahead), "stack": stack })
            };
            predictive_rows(net, steps).map(step).collect()
        }
        (Trace::Earley(vector), _) => {
            let item =
                |item: &EarleyItem| json!({ "state": net.state_name(item.state), "origin": item.origin });
            let set = |(position, (items, token)): (usize, &(Vec<EarleyItem>, Token))| json!({ "position": position, "lookahead": next(*token), "items": items.iter().map(item).collect::<Vec<_>>() });
            vector.iter().enumerate().map(set).collect()
        }
        (Trace::BottomUp(_), None) => Vec::new(),
    }
}

fn step_json(pilot: &Pilot, moves: &Moves, step: &Step, lookahead: &str) -> Value {
    let (net, grammar) = (&pilot.net, &pilot.net.grammar);
    let mut object = match step.action {
        Action::Shift(symbol, to) => {
            json!({ "action": "shift", "symbol": grammar.name(symbol), "terminal": symbol.terminal().is_some(), "to": to.0 })
        }
        Action::Reduce { rule, origin, production } => {
            let handle: Vec<&str> =
                handle(moves, step, origin).into_iter().map(|symbol| grammar.name(symbol)).collect();
            json!({ "action": "reduce", "rule": grammar.rules[rule].name, "handle": handle, "production": production.map(|id: ProductionId| id.0) })
        }
        Action::Accept => json!({ "action": "accept" }),
        Action::Reject => json!({ "action": "error" }),
        Action::Recover { origin } => json!({ "action": "recover", "to_element": origin }),
    };
    let element = |element: &Element| {
        let kernel = pilot.kernel(element.m_state);
        let item = |thread: &crate::parser::Thread| {
            let (state, lookahead) = (
                net.state_name(kernel.items[thread.item as usize]),
                super::json::names(grammar, pilot.sets.iter(thread.lookahead)),
            );
            json!({ "state": state, "base": thread.item < kernel.base, "lookahead": lookahead, "pointer": thread.pointer })
        };
        let items: Vec<Value> = element.threads.iter().map(item).collect();
        json!({ "index": element.index, "symbol": element.symbol.map(|symbol| grammar.name(symbol)), "m_state": element.m_state.0, "items": items })
    };
    object["lookahead"] = json!(lookahead);
    object["stack"] = stack(moves, step).into_iter().map(element).collect();
    object
}
