//! The two things that a parser could do at a conflict, and a sentence for each.

use super::completion::{Context, Needed};
use super::conflict_prefix::{NextTerminal, OpenArcs, PREFIX_STEPS, Path, Source};
use super::sketch::Sketch;
use crate::explain::shortest::Beginnings;
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{Conflict, ConflictKind, Doubt, KernelId, MStateId, MoveId, Pilot};

/// How many rivals of one conflict are paired with each other.
const RIVALS: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Fork {
    pub kind: ConflictKind,
    pub m_state: MStateId,
    pub kernel: KernelId,
    pub terminal: TerminalId,
    pub source: Source,
    /// The item whose machine is reduced in each sentence. The second may shift or accept instead.
    pub items: [Option<u32>; 2],
    /// For a convergence, the symbol on which the items meet, and the state that they meet in.
    pub meeting: Option<(Symbol, StateId)>,
}

impl Fork {
    /// Each way to pick two choices from a conflict.
    pub fn all(pilot: &Pilot, conflict: &Conflict) -> Vec<Self> {
        let Conflict { kind, m_state, lookahead: terminal, meeting } = *conflict;
        let mut rivals = pilot.rivals(conflict);
        rivals.truncate(RIVALS);
        let meeting = meeting.and_then(|meeting| {
            let from = &pilot.net.states[pilot.kernel(m_state).state(rivals[0])];
            Some((meeting.symbol, from.next(meeting.symbol)?))
        });
        let is_callers = pilot.doubt(conflict) == Some(Doubt::Caller);
        let fork = |first: u32, second: Option<u32>| {
            let source = match pilot.net.operators.get(&pilot.rule_of(m_state, first)) {
                // As an operator the terminal would be no conflict, so it has to come from elsewhere.
                Some(operators) if is_callers => Source::AllBut(operators.after_operand),
                _ => Source::Any,
            };
            let (kernel, items) = (pilot.kernel_id(m_state), [Some(first), second]);
            Self { kind, m_state, kernel, terminal, source, items, meeting }
        };

        let mut forks = Vec::new();
        for (index, &rival) in rivals.iter().enumerate() {
            match kind {
                ConflictKind::ShiftReduce | ConflictKind::AcceptReduce => forks.push(fork(rival, None)),
                _ => forks.extend(rivals[..index].iter().map(|&earlier| fork(earlier, Some(rival)))),
            }
        }
        forks
    }

    fn next_terminal(&self) -> NextTerminal {
        NextTerminal { terminal: self.terminal, source: self.source }
    }

    /// The path to the conflict, if there is one on which the look-ahead suits both choices. It leads to
    /// the m-state `to` of the pilot that `open_arcs` are in.
    pub fn path(&self, context: &Context<'_>, open_arcs: &OpenArcs<'_>, to: MStateId) -> Option<Path> {
        if self.kind != ConflictKind::AcceptReduce {
            let budget = context.shortest.net.grammar.budget(PREFIX_STEPS);
            return open_arcs.prefix(to, self.items, self.next_terminal(), &budget);
        }
        // A parser can accept only with the axiom alone on its stack.
        let axiom = Symbol::Rule(context.shortest.net.axiom());
        Some(Path {
            moves: vec![context.kernels.move_on(&context.kernels.list[KernelId::INITIAL], axiom)?],
            symbols: vec![axiom],
        })
    }

    /// What both sentences share, up to the point of choice.
    pub fn opening(&self, context: &Context<'_>, path: &Path) -> Sketch {
        let mut sketch = Sketch::of(&path.symbols);
        if let Some((symbol, state)) = self.meeting {
            sketch.push(symbol);
            sketch.finish(context.shortest, state);
        }
        sketch.mark();
        sketch
    }

    /// A sentence for each choice. Without `beginnings`, whatever can come next does.
    pub fn sketches(
        &self,
        context: &Context<'_>,
        path: &Path,
        beginnings: Option<&Beginnings>,
    ) -> Option<[Sketch; 2]> {
        let needed = beginnings.map(|beginnings| Needed { next_terminal: self.next_terminal(), beginnings });
        let sketch = |item: Option<u32>| {
            let mut sketch = self.opening(context, path);
            match item {
                Some(item) => context.complete(&mut sketch, &path.moves, item, needed)?,
                None if self.kind == ConflictKind::ShiftReduce => {
                    self.shift(context, &path.moves, &mut sketch)?
                }
                // Accepting adds nothing to the axiom.
                None => {}
            }
            Some(sketch)
        };
        Some([sketch(self.items[0])?, sketch(self.items[1])?])
    }

    /// Reads on with the item that can end soonest.
    fn shift(&self, context: &Context<'_>, path: &[MoveId], sketch: &mut Sketch) -> Option<()> {
        let kernels = context.kernels;
        let step =
            &kernels.moves()[kernels.move_on(&kernels.list[self.kernel], Symbol::Terminal(self.terminal))?];
        let after = &kernels.list[step.to];
        let link =
            kernels.links(step).iter().min_by_key(|link| context.shortest.from(after.state(link.to)))?;
        sketch.push(Symbol::Terminal(self.terminal));
        sketch.finish(context.shortest, after.state(link.to));
        context.complete(sketch, path, link.from, None)
    }
}
