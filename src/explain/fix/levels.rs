//! Which levels of precedence to try declaring.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Dropped;
use crate::diagnostic::Span;
use crate::explain::Witness;
use crate::explain::causes::group::Group;
use crate::grammar::{
    Associativity, FreshNames, Grammar, Level, LevelId, Precedence, RuleId, Symbol, TerminalId, is_plain_name,
};
use crate::net::StateId;
use crate::pilot::{ConflictKind, KernelId, Pilot, Ruling};
use crate::regular::Expr;

/// A level of one terminal or of several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub associativity: Associativity,
    pub terminals: Vec<TerminalId>,
    /// For a level with no terminals, the name by which `%prec` gives it.
    pub name: Option<String>,
}

/// A `%prec` to write after an alternative of the user's grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PrecMark {
    pub rule: RuleId,
    pub alternative: usize,
    /// The name of its level. That is one of the new lines, or else the lowest level that there is.
    pub name: String,
}

/// The name of a level that loses to every shift, so that the parser reads on.
const READ_ON: &str = "READ_ON";

impl Line {
    fn new(associativity: Associativity, terminals: Vec<TerminalId>) -> Self {
        Self { associativity, terminals, name: None }
    }
}

/// Levels to declare, before and after those that there are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels {
    pub before: Vec<Line>,
    pub after: Vec<Line>,
    pub marks: Vec<PrecMark>,
}

/// What a parser does in the conflicts that a change resolves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    ReadsOn,
    Reduces,
    Mixed,
}

impl Effect {
    pub(super) fn of(dropped: &[Dropped]) -> Self {
        let all = |ruling: Ruling| dropped.iter().all(|action| action.reduction.ruling == ruling);
        match (all(Ruling::Shift), all(Ruling::Reduce)) {
            (true, false) => Self::ReadsOn,
            (false, true) => Self::Reduces,
            _ => Self::Mixed,
        }
    }
}

impl Levels {
    /// The same lines with `%left` and `%right` exchanged.
    pub fn flipped(&self) -> Self {
        let flip = |line: &Line| {
            let associativity = match line.associativity {
                Associativity::Left => Associativity::Right,
                Associativity::Right => Associativity::Left,
                other => other,
            };
            Line { associativity, ..line.clone() }
        };
        Self::new(self.before.iter().map(flip).collect(), self.after.iter().map(flip).collect())
    }

    fn new(before: Vec<Line>, after: Vec<Line>) -> Self {
        Self { before, after, marks: Vec::new() }
    }

    /// Levels that would group the other way, the likeliest first.
    pub(super) fn opposites(&self) -> Vec<Self> {
        if !self.marks.is_empty() {
            return Vec::new();
        }
        let flipped = self.flipped();
        // Where each side has its own level, the order of the levels decides.
        let reversed = Self::new(flipped.after.clone(), flipped.before.clone());
        let has_ties = flipped != *self;
        has_ties.then_some(flipped).into_iter().chain([reversed]).collect()
    }

    pub(super) fn declare_in(&self, grammar: &Grammar) -> Grammar {
        let mut grammar = grammar.clone();
        // A level is known by its index, so those that there are move up past the new lower ones.
        let raise = |level: &mut LevelId| level.0 += self.before.len() as u32;
        grammar.terminals.iter_mut().filter_map(|terminal| terminal.level.as_mut()).for_each(raise);
        for rule in &mut grammar.rules {
            rule.scoped_levels.iter_mut().for_each(|(_, level)| raise(level));
            for alternative in &mut rule.alternatives {
                if let Precedence::Given(Some(level)) = &mut alternative.precedence {
                    raise(level);
                }
            }
        }
        let first_after = self.before.len() + grammar.levels.len();
        for (index, line) in (0..).zip(&self.before).chain((first_after..).zip(&self.after)) {
            grammar.levels.insert(index, Level { associativity: line.associativity, span: Span::NOWHERE });
            for &terminal in &line.terminals {
                grammar.terminals[terminal].level = Some(LevelId::new(index));
            }
        }
        for PrecMark { rule, alternative, name } in &self.marks {
            let level = self
                .before
                .iter()
                .position(|line| line.name.as_ref() == Some(name))
                .unwrap_or(self.before.len());
            let alternative = &mut grammar.rules[*rule].alternatives[*alternative];
            alternative.precedence = Precedence::Given(Some(LevelId::new(level)));
            alternative.takes_first_level = false;
        }
        grammar.assign_first_levels();
        grammar
    }
}

/// The levels to try for the user's `grammar`, the simplest first. A level that needs no associativity is
/// declared as `unchained`.
pub(super) fn candidates(
    grammar: &Grammar,
    pilot: &Pilot,
    group: &Group,
    witness: &Witness,
    unchained: Associativity,
) -> Vec<Levels> {
    if group.kind != ConflictKind::ShiftReduce {
        return Vec::new();
    }
    let last_symbol = witness.places[0].as_ref().and_then(|handle| handle.symbols.last().copied());
    let mut found = last_symbol.map_or(Vec::new(), |last| of_terminals(pilot, group, last, unchained));
    found.extend(with_marks(grammar, pilot, group, unchained));
    found
}

/// For operators, a level each in the order of the source. For a dangling part or an optional operand, or if that
/// fails, low levels for the handles' last terminals and high ones for the terminals that go on. The handles end
/// in `operand`.
fn of_terminals(pilot: &Pilot, group: &Group, operand: Symbol, unchained: Associativity) -> Vec<Levels> {
    let grammar = &pilot.net.grammar;
    let closing = last_terminals(pilot, group, operand);
    let shifted = group.lookaheads();
    // A level that the author has given is never changed.
    let without_level = |terminals: BTreeSet<TerminalId>| -> Vec<TerminalId> {
        terminals.into_iter().filter(|&terminal| grammar.terminals[terminal].level.is_none()).collect()
    };
    let line_each = |associativity: Associativity, terminals: BTreeSet<TerminalId>| -> Vec<Line> {
        let terminals = without_level(terminals).into_iter();
        terminals.map(|terminal| Line::new(associativity, vec![terminal])).collect()
    };

    let mut found = Vec::new();
    let has_infix_operators = operand.rule().is_some() && !shifted.is_disjoint(&closing);
    if has_infix_operators {
        let mut operators = line_each(Associativity::Left, shifted.clone());
        operators.extend(line_each(Associativity::Left, &closing - &shifted));
        found.push(Levels::new(Vec::new(), operators.clone()));
        if !grammar.levels.is_empty() {
            found.push(Levels::new(operators, Vec::new()));
        }
    }

    // Levels by which every shift wins. A terminal on both sides beats itself by associating to the right.
    let mut after = Vec::new();
    let on_both_sides = without_level(&closing & &shifted);
    if !on_both_sides.is_empty() {
        after.push(Line::new(Associativity::Right, on_both_sides));
    }
    after.extend(line_each(unchained, &shifted - &closing));
    found.push(Levels::new(line_each(unchained, &closing - &shifted), after));
    found.retain(|levels| *levels != Levels::default());
    found
}

/// A handle such as the empty one of `else_part -> 'else' block | ε` has no terminal that could give it a level.
/// So each alternative that ends too early gets a `%prec`, with a level below all the others.
fn with_marks(grammar: &Grammar, pilot: &Pilot, group: &Group, unchained: Associativity) -> Vec<Levels> {
    let alternatives = ending_alternatives(grammar, pilot, group);
    // On a binary operator, such a level would make it group from the right.
    let is_binary = |&(rule, index): &(RuleId, usize)| {
        let alternative = &grammar.rules[rule].alternatives[index];
        alternative.after(rule).is_some() && alternative.ends_with(rule)
    };
    if alternatives.is_empty() || alternatives.iter().any(is_binary) {
        return Vec::new();
    }
    // An earlier fix may have declared the level.
    let lowest = grammar.levels.first().and_then(|level| level.span.checked());
    let declared = lowest.map(|span| &grammar.sources.text()[span.range()]);
    let has_terminals = grammar.terminals.iter().any(|terminal| terminal.level == Some(LevelId::new(0)));
    let declared = declared.filter(|name| name.starts_with(READ_ON) && is_plain_name(name) && !has_terminals);

    let mut names = FreshNames::new(grammar);
    let is_taken = |name: &String| grammar.sources.text().contains(name.as_str());
    let fresh =
        std::iter::repeat_with(|| names.numbered(READ_ON)).find(|name| !is_taken(name)).unwrap_or_default();
    let new_level = Line { associativity: unchained, terminals: Vec::new(), name: Some(fresh.clone()) };
    let marked = |name: &str, before: Vec<Line>, after: Vec<Line>| {
        let mark =
            |&(rule, alternative): &(RuleId, usize)| PrecMark { rule, alternative, name: name.to_owned() };
        Levels { before, after, marks: alternatives.iter().map(mark).collect() }
    };

    let mut shifted: Vec<TerminalId> = group.lookaheads().into_iter().collect();
    shifted.retain(|&terminal| grammar.terminals[terminal].level.is_none());
    let shifted: Vec<Line> =
        Some(Line::new(unchained, shifted)).into_iter().filter(|line| !line.terminals.is_empty()).collect();
    let mut found = vec![match declared {
        Some(name) => marked(name, Vec::new(), shifted.clone()),
        None => marked(&fresh, vec![new_level.clone()], shifted.clone()),
    }];
    if !grammar.levels.is_empty() && !shifted.is_empty() {
        found.push(marked(&fresh, [vec![new_level], shifted].concat(), Vec::new()));
    }
    found
}

/// The alternatives of the user's `grammar` that end in the group's conflicts, and that may get another level.
fn ending_alternatives(grammar: &Grammar, pilot: &Pilot, group: &Group) -> Vec<(RuleId, usize)> {
    let (net, kernels) = (&pilot.net, &pilot.kernels);
    let arcs = kernels.list.iter().flat_map(|kernel| kernels.arcs(kernel));
    let entered_by: FxHashMap<KernelId, Symbol> =
        arcs.map(|arc| (kernels.moves()[arc.step].to, arc.symbol)).collect();
    let mut ends: FxHashSet<(StateId, Option<Symbol>)> = FxHashSet::default();
    for conflict in &group.conflicts {
        let (kernel, symbol) =
            (pilot.kernel(conflict.m_state), entered_by.get(&pilot.kernel_id(conflict.m_state)));
        for item in pilot.rivals(conflict) {
            ends.insert((kernel.state(item), symbol.copied().filter(|_| item < kernel.base)));
        }
    }

    let with_rulings: FxHashSet<RuleId> =
        Dropped::all(pilot).iter().map(|found| net.states[found.state(pilot)].rule).collect();
    let mut found = Vec::new();
    for &reducing in &group.rules {
        let Some(rule) = grammar.rule_named(&net.grammar.rules[reducing].name) else { return Vec::new() };
        let arcs = net.machine(reducing).flat_map(|state| &net.states[state].arcs);
        let last_arcs = arcs.filter(|arc| ends.contains(&(arc.to, Some(arc.symbol))));
        let last_places: FxHashSet<Span> = last_arcs.flat_map(|arc| arc.spans.iter().copied()).collect();
        let ends_empty = ends.contains(&(net.initial(reducing), None));
        for (index, alternative) in grammar.rules[rule].alternatives.iter().enumerate() {
            let ends_here = can_end_at(&alternative.expr, &last_places)
                || ends_empty && alternative.expr.matches_within(&|_| false);
            // A level that the author has given, and that may decide something, is never changed.
            let mut terminals = alternative.expr.leaves().filter_map(|(symbol, _)| symbol.terminal());
            let may_decide = with_rulings.contains(&reducing)
                && terminals.any(|terminal| grammar.terminals[terminal].level.is_some());
            if ends_here && !may_decide && alternative.precedence == Precedence::LastTerminal {
                found.push((rule, index));
            }
        }
    }
    found
}

/// Whether a string of `expr` can end with the symbol at one of these places.
fn can_end_at(expr: &Expr<Symbol>, places: &FxHashSet<Span>) -> bool {
    match expr {
        Expr::Leaf(_, span) => places.contains(span),
        Expr::Sequence(parts) => {
            let last_needed = parts.iter().rposition(|part| !part.matches_within(&|_| false)).unwrap_or(0);
            parts[last_needed..].iter().any(|part| can_end_at(part, places))
        }
        _ => expr.parts().iter().any(|part| can_end_at(part, places)),
    }
}

/// The last terminals of the group's handles that end in `operand`.
fn last_terminals(pilot: &Pilot, group: &Group, operand: Symbol) -> BTreeSet<TerminalId> {
    let net = &pilot.net;
    let mut entering: FxHashMap<StateId, Vec<(StateId, Symbol)>> = FxHashMap::default();
    for from in group.rules.iter().flat_map(|&rule| net.machine(rule)) {
        for arc in &net.states[from].arcs {
            entering.entry(arc.to).or_default().push((from, arc.symbol));
        }
    }
    let arcs_into = |state: &StateId| entering.get(state).into_iter().flatten().copied();
    let mut ends = FxHashSet::default();
    for conflict in &group.conflicts {
        let kernel = pilot.kernel(conflict.m_state);
        ends.extend(pilot.rivals(conflict).into_iter().map(|item| kernel.state(item)));
    }

    // Back from the final states, over the operand and any other rules, to the first terminal on each way.
    let mut pending: Vec<(StateId, Symbol)> = ends.iter().flat_map(arcs_into).collect();
    pending.retain(|&(_, symbol)| symbol == operand);
    let mut visited = FxHashSet::default();
    let mut terminals = BTreeSet::new();
    while let Some((from, symbol)) = pending.pop() {
        if let Symbol::Terminal(terminal) = symbol {
            terminals.insert(terminal);
        } else if visited.insert(from) {
            pending.extend(arcs_into(&from));
        }
    }
    terminals
}
