//! The conditions of determinism, checked one state at a time.

use std::collections::BTreeSet;

use super::listed;
use crate::grammar::{Symbol, TerminalId};
use crate::net::{Form, Guides};
use crate::pilot::{ConflictKind, MStateId, Pilot};
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::Rich;
use crate::render::markup::stream::Lazy;
use crate::render::words::names::{ItemRow, m_state};

fn conclusion(title: &str, failing: Vec<Rich>) -> Rich {
    match failing.is_empty() {
        true => Rich::from(format!("The conditions hold everywhere, so the grammar is {title}.")),
        false => {
            Rich::from("The conditions fail in ")
                + listed(failing)
                + format!(", so the grammar is not {title}.")
        }
    }
}

pub(crate) fn bottom_up(pilot: &Pilot) -> Document<'_> {
    let mut document = Document::default();
    let mut rules = vec![
        "(1) No terminal that is shifted is in the look-ahead of a final item.",
        "(2) No two final items share a look-ahead.",
    ];
    if pilot.net.form == Form::Minimal {
        rules.push("(3) No two items that move to one state share a look-ahead.");
    }
    document.0.push(Block::Lines(rules.into_iter().map(Rich::from).collect::<Vec<Rich>>().into()));
    for id in pilot.ids() {
        document.0.push(Block::Lines(Lazy::new(move || Checker { pilot, id }.lines().into_iter())));
    }
    let failing = pilot.ids().filter(|&id| !pilot.conflicts_in(id).is_empty()).map(m_state);
    document.paragraph(conclusion(pilot.method.title(), failing.collect()));
    document
}

struct Checker<'a> {
    pilot: &'a Pilot,
    id: MStateId,
}

/// The terminals that more than one of some sets has.
fn shared(sets: impl IntoIterator<Item = impl Iterator<Item = TerminalId>>) -> BTreeSet<TerminalId> {
    let mut seen = BTreeSet::new();
    sets.into_iter().flatten().filter(|&terminal| !seen.insert(terminal)).collect()
}

impl Checker<'_> {
    fn lines(&self) -> Vec<Rich> {
        let (pilot, net) = (self.pilot, &self.pilot.net);
        if pilot.is_cut_off(self.id) {
            return vec![m_state(self.id) + " is cut off by precedence: no input reaches it."];
        }
        let rows = pilot.rows(self.id);
        let finals: Vec<&ItemRow> = rows.iter().filter(|row| row.is_final).collect();
        let mut lines = vec![m_state(self.id), self.shift_reduce(&finals), self.reduce_reduce(&finals)];
        if net.form == Form::Minimal {
            lines.extend(self.convergence(&rows));
        }
        if pilot.conflicts_in(self.id).iter().any(|conflict| conflict.kind == ConflictKind::AcceptReduce) {
            lines.push(Rich::from(
                "  This m-state fails in another way: the parser could accept, or reduce once more.",
            ));
        }
        lines
    }

    /// An item with its look-ahead, which for LR(0) and SLR(1) is where the method reduces.
    fn items(&self, rows: &[&ItemRow]) -> Rich {
        let pilot = self.pilot;
        listed(rows.iter().map(|row| row.text.clone() + " " + pilot.net.set(&pilot.sets, row.lookahead)))
    }

    fn shared(&self, rows: &[&ItemRow]) -> BTreeSet<TerminalId> {
        shared(rows.iter().map(|row| self.pilot.sets.iter(row.lookahead)))
    }

    /// The line of a condition, given the terminals in dispute. Those that are in no conflict have been settled.
    fn judge(
        &self,
        kind: ConflictKind,
        by: Option<Symbol>,
        facts: Rich,
        disputed: BTreeSet<TerminalId>,
    ) -> Rich {
        let net = &self.pilot.net;
        let conflicts = self.pilot.conflicts_in(self.id).iter();
        let of_kind = conflicts
            .filter(|conflict| conflict.kind == kind && conflict.meeting.map(|meeting| meeting.symbol) == by);
        let failing: BTreeSet<TerminalId> = of_kind.map(|conflict| conflict.lookahead).collect();
        let start = Rich::from(format!("  ({}) ", kind as usize + 1));
        let settled: Vec<TerminalId> = disputed.difference(&failing).copied().collect();
        let remark = match settled[..] {
            [] if failing.is_empty() => Rich::from("; no terminal is shared"),
            [] => Rich::default(),
            _ if !self.pilot.has_dropped_actions => {
                Rich::from("; ") + net.braces(settled) + " makes no conflict of this kind"
            }
            _ => Rich::from("; precedence resolves the conflict on ") + net.braces(settled),
        };
        match failing.is_empty() {
            true => start + "holds: " + facts + remark,
            false => start + "fails on " + net.braces(failing) + ": " + facts + remark,
        }
    }

    fn shift_reduce(&self, finals: &[&ItemRow]) -> Rich {
        let pilot = self.pilot;
        let shifts: BTreeSet<TerminalId> =
            pilot.arcs(self.id).filter_map(|arc| arc.symbol.terminal()).collect();
        if finals.is_empty() || shifts.is_empty() {
            let why = if finals.is_empty() { "no item is final" } else { "no terminal is shifted" };
            return Rich::from(format!("  (1) holds: {why}"));
        }
        let reduced = finals.iter().flat_map(|row| pilot.sets.iter(row.lookahead));
        let disputed = reduced.filter(|terminal| shifts.contains(terminal)).collect();
        let facts =
            Rich::from("it shifts ") + pilot.net.braces(shifts) + ", and reduces by " + self.items(finals);
        self.judge(ConflictKind::ShiftReduce, None, facts, disputed)
    }

    fn reduce_reduce(&self, finals: &[&ItemRow]) -> Rich {
        let has_conflict = self
            .pilot
            .conflicts_in(self.id)
            .iter()
            .any(|conflict| conflict.kind == ConflictKind::ReduceReduce);
        if finals.len() < 2 && !has_conflict {
            return Rich::from(format!(
                "  (2) holds: {} is final",
                if finals.is_empty() { "no item" } else { "only one item" }
            ));
        }
        self.judge(
            ConflictKind::ReduceReduce,
            None,
            Rich::from("it reduces by ") + self.items(finals),
            self.shared(finals),
        )
    }

    fn convergence(&self, rows: &[ItemRow]) -> Vec<Rich> {
        let (pilot, mut lines) = (self.pilot, Vec::new());
        for arc in pilot.arcs(self.id).filter(|arc| arc.step.is_convergent) {
            let (mut facts, mut disputed) = (Vec::new(), BTreeSet::new());
            for links in pilot.kernels.links_by_target(arc.step).filter(|links| links.len() > 1) {
                let meeting: Vec<&ItemRow> = links.iter().map(|link| &rows[link.from as usize]).collect();
                let state = pilot.net.state(pilot.kernel(arc.to).state(links[0].to));
                facts.push(self.items(&meeting) + " move to " + state);
                disputed.extend(self.shared(&meeting));
            }
            let facts = Rich::from("on ") + pilot.net.symbol(arc.symbol) + ", " + Rich::join(facts, ", and ");
            lines.push(self.judge(ConflictKind::Convergence, Some(arc.symbol), facts, disputed));
        }
        if lines.is_empty() {
            lines.push(Rich::from("  (3) holds: no two items move to one state"));
        }
        lines
    }
}

pub(crate) fn top_down<'a>(guides: &Guides) -> Document<'a> {
    let net = &guides.net;
    let (mut lines, mut failing) = (Vec::new(), Vec::new());
    for state in net.state_ids().filter(|&state| !guides.choices[state].is_empty()) {
        let (choices, name) = (&guides.choices[state], net.convention().chooser(net, state));
        let disputed = shared(choices.iter().map(|choice| guides.sets.iter(choice.1)));
        lines.push(match disputed.is_empty() {
            true if choices.len() == 1 => name + " holds: there is one choice",
            true => name + " holds: no terminal is shared",
            false => {
                failing.push(name.clone());
                name + " fails on " + net.braces(disputed)
            }
        });
        let line =
            |&(choice, set)| Rich::from("  ") + net.choice(state, choice) + "  " + net.set(&guides.sets, set);
        lines.extend(choices.iter().map(line));
    }
    let mut document = Document::default();
    document
        .paragraph(format!("The condition: no two choices of one {} share a terminal.", net.terms().chooser));
    document.0.push(Block::Lines(lines.into()));
    document.paragraph(conclusion(net.terms().top_down_title, failing));
    document
}
