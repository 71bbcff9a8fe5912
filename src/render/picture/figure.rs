//! What a picture of a net or of a pilot holds, before any layout.

use rustc_hash::FxHashMap;

use super::theme::Style;
use crate::diagnostic::{count, shorten};
use crate::grammar::{RuleId, Symbol};
use crate::id::{OrderedMap, OrderedSet};
use crate::net::{Choice, Form, Guides, Net, SetId, StateId};
use crate::pilot::{Conflict, MStateId, Pilot, PilotArc};
use crate::render::markup::rich::{Rich, wrap};
use crate::render::words::names::{ItemRow, m_state};

/// A list is wrapped at this many ems. If it takes more lines than this, it goes to the legend.
const LIST_WIDTH: f64 = 13.0;
const LIST_LINES: usize = 3;
const LEGEND_WIDTH: f64 = 70.0;
/// Outside DOT, a closure shows at most this many items, and a legend this many symbols of one list.
const CLOSURE_ROWS: usize = 14;
const LEGEND_SYMBOLS: usize = 40;

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Vec<Rich>,
    pub style: Style,
}

/// Long lists of symbols, each under a short name.
#[derive(Default)]
struct Legend {
    lists: OrderedSet<Vec<Symbol>>,
}

impl Legend {
    fn lines(&mut self, net: &Net, symbols: Vec<Symbol>, separator: &str) -> Vec<Rich> {
        if symbols.len() <= 60 {
            let lines = wrap(symbols.iter().map(|&symbol| short(net.symbol(symbol))), separator, LIST_WIDTH);
            if lines.len() <= LIST_LINES {
                return lines;
            }
        }
        vec![Rich::indexed("L", self.lists.insert_full(symbols).0 + 1)]
    }

    fn explain(&self, net: &Net, is_whole: bool) -> impl Iterator<Item = Rich> {
        let explain = move |(index, symbols): (usize, &Vec<Symbol>)| {
            let shown = if is_whole { symbols.len() } else { symbols.len().min(LEGEND_SYMBOLS) };
            let rest =
                (shown < symbols.len()).then(|| Rich::from(format!("and {} more", symbols.len() - shown)));
            let words = symbols[..shown].iter().map(|&symbol| short(net.symbol(symbol)));
            wrap(
                [Rich::indexed("L", index + 1) + " ="].into_iter().chain(words).chain(rest),
                "  ",
                LEGEND_WIDTH,
            )
        };
        self.lists.iter().enumerate().flat_map(explain)
    }
}

fn short(text: Rich) -> Rich {
    Rich(text.0.into_iter().map(|(face, text)| (face, shorten(&text, 48))).collect())
}

pub(super) struct Row {
    pub state: StateId,
    pub item: Rich,
    pub lookahead: Vec<Rich>,
    pub is_circled: bool,
    pub is_base: bool,
    pub is_in_conflict: bool,
}

pub(super) struct Card {
    pub id: MStateId,
    pub title: Rich,
    pub rows: Vec<Row>,
    /// What was left out of the closure.
    pub remark: Option<Rich>,
    pub conflicts: Vec<Rich>,
}

pub(crate) struct PilotFigure {
    pub(super) cards: Vec<Card>,
    pub(super) edges: Vec<Edge>,
    pub(super) notes: Vec<Rich>,
    pub(super) form: Form,
}

/// How to draw a pilot.
#[derive(Clone, Copy, Default)]
pub(crate) struct PilotView<'a> {
    /// Leave the look-aheads empty and the conflicts unmarked, for an exercise.
    pub is_blank: bool,
    /// Abridge nothing.
    pub is_whole: bool,
    /// For each kernel, the LR(1) states that an LALR(1) state stands for.
    pub merged: Option<&'a [Vec<MStateId>]>,
}

/// Makes the parts of a pilot's figure one at a time, so that DOT need not hold them all.
pub(crate) struct PilotDrafter<'a> {
    pilot: &'a Pilot,
    /// The m-states to draw, ascending. The arcs between them are drawn too.
    pub(super) shown: &'a [MStateId],
    view: PilotView<'a>,
    legend: Legend,
    lookaheads: FxHashMap<SetId, Vec<Rich>>,
}

impl<'a> PilotDrafter<'a> {
    pub fn new(pilot: &'a Pilot, shown: &'a [MStateId], view: PilotView<'a>) -> Self {
        Self { pilot, shown, view, legend: Legend::default(), lookaheads: FxHashMap::default() }
    }

    pub fn figure(mut self) -> PilotFigure {
        let (mut cards, mut edges) = (Vec::new(), Vec::new());
        for index in 0..self.shown.len() {
            cards.push(self.card(index));
            edges.extend(self.edges(index));
        }
        PilotFigure { cards, edges, notes: self.notes().collect(), form: self.pilot.net.form }
    }

    fn conflicts(&self, id: MStateId) -> &'a [Conflict] {
        if self.view.is_blank { &[] } else { self.pilot.conflicts_in(id) }
    }

    pub(super) fn card(&mut self, index: usize) -> Card {
        let (pilot, net, view, id) = (self.pilot, &self.pilot.net, self.view, self.shown[index]);
        let conflicts = self.conflicts(id);
        let Self { legend, lookaheads: known, .. } = self;
        let parts: Vec<_> = conflicts
            .iter()
            .take(200)
            .map(|conflict| (pilot.items_of(conflict), conflict.lookahead))
            .collect();
        let (mut rows, mut closure, mut hidden) = (Vec::new(), 0, 0);
        for row in pilot.rows(id) {
            let is_in_conflict =
                parts.iter().any(|(items, terminal)| pilot.takes_part(&row, items, *terminal));
            closure += usize::from(!row.is_base);
            if closure > CLOSURE_ROWS && !view.is_whole && (!is_in_conflict || rows.len() > 3 * CLOSURE_ROWS)
            {
                hidden += 1;
                continue;
            }
            let ItemRow { state, text, lookahead, is_base, is_final, production, .. } = row;
            // Textbooks count `S' -> • S` to the kernel of I0.
            let is_base = is_base || net.is_added(net.states[state].rule);
            let members = || pilot.sets.iter(lookahead).map(Symbol::Terminal).collect();
            let lookahead = match (pilot.shows_lookahead(), view.is_blank) {
                (false, _) => Vec::new(),
                (true, true) => vec![Rich::default()],
                (true, false) => known
                    .entry(lookahead)
                    .or_insert_with(|| legend.lines(net, members(), net.terms().separator))
                    .clone(),
            };
            rows.push(Row {
                state,
                item: short(text),
                lookahead,
                // A dot at the end of a production says so itself.
                is_circled: is_final && production.is_none(),
                is_base,
                is_in_conflict,
            });
        }
        let merged =
            view.merged.map(|merged| &merged[pilot.kernel_id(id)]).filter(|merged| merged.len() <= 4);
        let merged =
            merged.map(|ids| Rich::from("  from ") + Rich::join(ids.iter().map(|&id| m_state(id)), ", "));
        let remark = (hidden > 0).then(|| Rich::from(format!("and {}", count(hidden, "more item"))));
        Card {
            id,
            title: m_state(id) + merged.unwrap_or_default(),
            rows,
            remark,
            conflicts: conflict_notes(pilot, conflicts),
        }
    }

    /// The arcs that leave one of the m-states.
    pub(super) fn edges(&mut self, from: usize) -> Vec<Edge> {
        let (pilot, net, id) = (self.pilot, &self.pilot.net, self.shown[from]);
        let conflicts = self.conflicts(id);
        let mut merged: OrderedMap<(usize, Style), Vec<Symbol>> = OrderedMap::default();
        for PilotArc { symbol, step, to } in pilot.arcs(id) {
            let Ok(to) = self.shown.binary_search(&to) else { continue };
            let is_faulty = step.is_convergent
                && conflicts.iter().any(|c| c.meeting.is_some_and(|meeting| meeting.symbol == symbol));
            let style = if is_faulty {
                Style::ConflictArc
            } else if step.is_convergent {
                Style::Convergent
            } else {
                Style::Arc
            };
            merged.entry((to, style)).or_default().push(symbol);
        }
        let edge = |((to, style), symbols)| Edge {
            from,
            to,
            label: arc_label(net, symbols, &mut self.legend),
            style,
        };
        merged.into_iter().map(edge).collect()
    }

    /// The legend of the parts that were made so far.
    pub(super) fn notes(&self) -> impl Iterator<Item = Rich> {
        let (drawn, all) = (self.shown.len(), self.pilot.len());
        let part = (drawn < all)
            .then(|| Rich::from(format!("{drawn} of {} are drawn.", count(all, self.pilot.noun()))));
        self.legend.explain(&self.pilot.net, self.view.is_whole).chain(part)
    }
}

/// Parallel arcs share a label. Commas part the symbols, unless one of them is a comma.
fn arc_label(net: &Net, symbols: Vec<Symbol>, legend: &mut Legend) -> Vec<Rich> {
    let separator = if symbols.iter().any(|&symbol| net.grammar.name(symbol) == ",") { "  " } else { ", " };
    legend.lines(net, symbols, separator)
}

/// A line for each kind of conflict in an m-state.
fn conflict_notes(pilot: &Pilot, conflicts: &[Conflict]) -> Vec<Rich> {
    let mut kinds: OrderedMap<_, OrderedSet<_>> = OrderedMap::default();
    for conflict in conflicts {
        kinds.entry(conflict.kind).or_default().insert(conflict.lookahead);
    }
    let note = |(kind, terminals): (crate::pilot::ConflictKind, OrderedSet<_>)| {
        let shown =
            Rich::join(terminals.iter().take(3).map(|&terminal| short(pilot.net.terminal(terminal))), "  ");
        Rich::from(format!("! {} on ", kind.name())) + shown + if terminals.len() > 3 { " …" } else { "" }
    };
    kinds.into_iter().map(note).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    State {
        id: StateId,
        is_final: bool,
    },
    /// The initial state of another machine, repeated beside the state that calls it.
    Callee(StateId),
    /// The prospect set at the end of an exit arrow.
    Exit,
}

pub(super) struct Machine {
    pub name: Rich,
    /// The first is the initial state.
    pub nodes: Vec<(Role, Vec<Rich>)>,
    pub edges: Vec<Edge>,
}

pub(crate) struct NetFigure {
    pub(super) machines: Vec<Machine>,
    pub(super) notes: Vec<Rich>,
    /// Each machine's rule, for blame.
    pub(super) rules: Vec<(String, crate::diagnostic::Span)>,
}

/// Makes the parts of a net's figure one at a time, so that DOT need not hold them all.
pub(crate) struct NetDrafter<'a> {
    net: &'a Net,
    guides: Option<&'a Guides>,
    pub(super) rules: &'a [RuleId],
    legend: Legend,
}

impl<'a> NetDrafter<'a> {
    /// With `guides`, the calls and the exits are drawn too, each with its guide set.
    pub fn new(net: &'a Net, guides: Option<&'a Guides>, rules: &'a [RuleId]) -> Self {
        Self { net, guides, rules, legend: Legend::default() }
    }

    pub fn figure(mut self) -> NetFigure {
        let machines = (0..self.rules.len()).map(|index| self.machine(index)).collect();
        let rules = self.rules.iter().map(|&rule| &self.net.grammar.rules[rule]);
        let rules = rules.map(|rule| (rule.name.clone(), rule.span)).collect();
        NetFigure { machines, notes: self.notes(false).collect(), rules }
    }

    pub(super) fn has_calls(&self) -> bool {
        self.guides.is_some()
    }

    pub(super) fn machine(&mut self, index: usize) -> Machine {
        machine(self.net, self.guides, self.rules[index], &mut self.legend)
    }

    /// The legend of the parts that were made so far.
    pub(super) fn notes(&self, is_whole: bool) -> impl Iterator<Item = Rich> {
        let (drawn, all) = (self.rules.len(), self.net.grammar.rules.len());
        let part =
            (drawn < all).then(|| Rich::from(format!("{drawn} of {} are drawn.", count(all, "machine"))));
        self.legend.explain(self.net, is_whole).chain(part)
    }
}

fn machine(net: &Net, guides: Option<&Guides>, rule: RuleId, legend: &mut Legend) -> Machine {
    let index = |state: StateId| state.index() - net.initial(rule).index();
    let node =
        |id: StateId| (Role::State { id, is_final: net.states[id].is_final() }, vec![short(net.state(id))]);
    let (mut nodes, mut edges): (Vec<_>, _) = (net.machine(rule).map(node).collect(), Vec::new());
    for id in net.machine(rule) {
        let mut merged: OrderedMap<usize, Vec<Symbol>> = OrderedMap::default();
        net.states[id].arcs.iter().for_each(|arc| merged.entry(index(arc.to)).or_default().push(arc.symbol));
        edges.extend(merged.into_iter().map(|(to, symbols)| Edge {
            from: index(id),
            to,
            label: arc_label(net, symbols, legend),
            style: Style::Arc,
        }));
        for (guides, &(choice, set)) in
            guides.iter().flat_map(|guides| guides.choices[id].iter().map(move |choice| (guides, choice)))
        {
            let callee =
                if let Choice::Arc(arc) = choice { net.states[id].arcs[arc].symbol.rule() } else { None };
            if callee.is_none() && choice != Choice::Exit {
                continue;
            }
            let mut set = legend.lines(net, guides.sets.iter(set).map(Symbol::Terminal).collect(), "  ");
            set[0] = Rich::from("{ ") + set[0].clone();
            set.last_mut().into_iter().for_each(|last| *last = last.clone() + " }");
            let (node, label, style) = match callee.map(|callee| net.initial(callee)) {
                Some(callee) => ((Role::Callee(callee), vec![short(net.state(callee))]), set, Style::Call),
                None => ((Role::Exit, set), Vec::new(), Style::Arc),
            };
            edges.push(Edge { from: index(id), to: nodes.len(), label, style });
            nodes.push(node);
        }
    }
    Machine { name: short(net.rule(rule)), nodes, edges }
}
