//! The driver of the flat parser, whose table is made in `parser/bottom_up/flat`.

use super::lexeme::Lexeme;

/// What a state does on a symbol.
///
/// A *thread* is a rule that is being parsed. The stack has a *frame* only where a thread began.
/// The threads of a state have one or more such *origins*, which are numbered from the oldest. The
/// newest is the top frame, and the pointers to the `older` ones lie on top of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    Error,
    /// Shifts to a state with the same origins.
    Step {
        to: u32,
    },
    /// Shifts to a state whose threads all begin here.
    Begin {
        to: u32,
    },
    /// Shifts to a state with the origins in the list `kept`, and perhaps with one more here.
    Regroup {
        to: u32,
        older: u32,
        kept: u32,
        begins: bool,
    },
    /// Shifts the last symbol of the only thread, and so reduces without looking ahead.
    Finish {
        rule: u32,
        older: u32,
        origin: u32,
    },
    Reduce {
        rule: u32,
        older: u32,
        origin: u32,
    },
    /// Reduces nothing to a rule.
    Empty {
        rule: u32,
    },
    Accept,
    /// A conflict. The list has the number of each action, the preferred one first. This driver cannot run it.
    Fork {
        actions: u32,
    },
}

/// A move, after the list of rules that the symbol is first reduced to all by itself.
pub type Action = (u32, Move);

/// The number of an action, and the next state if the action is a `Step`. No step leads to state 0.
type Cell = [u32; 2];

/// A row for each state. The columns are the terminals, text that is no token, and the rules.
pub struct Table<'a> {
    cells: Vec<Cell>,
    pub actions: Vec<Action>,
    pub lists: Vec<&'a [u32]>,
    #[allow(dead_code)]
    pub width: u32,
    first_rule: u32,
    /// The most reductions in a row that may leave the stack no shorter.
    idle_limit: u32,
}

impl<'a> Table<'a> {
    /// Each state pairs lists of columns with actions. Action 0 is the error.
    pub fn new(
        states: &[&[(u32, u32)]],
        actions: &[Action],
        lists: &[&'a [u32]],
        (terminals, rules): (u32, u32),
        idle_limit: u32,
    ) -> Self {
        let width = terminals + 1 + rules;
        // From here on a state is known by where its row begins.
        let mut actions = actions.to_vec();
        for (_, last) in &mut actions {
            if let Move::Step { to } | Move::Begin { to } | Move::Regroup { to, .. } = last {
                *to *= width;
            }
        }
        let mut cells = vec![[0, 0]; states.len() * width as usize];
        for (row, state) in cells.chunks_mut(width as usize).zip(states) {
            for &(columns, action) in *state {
                let step = if let (_, Move::Step { to }) = actions[action as usize] { to } else { 0 };
                for &column in lists[columns as usize] {
                    row[column as usize] = [action, step];
                }
            }
        }
        let lists = lists.to_vec();
        let first_rule = terminals + 1;
        Table { cells, actions, lists, width, first_rule, idle_limit }
    }

    #[inline(always)]
    pub fn action(&self, state: u32, column: u32) -> &Action {
        &self.actions[self.cells[state as usize + column as usize][0] as usize]
    }
}

/// Is told of each symbol that is made. `()` listens to nothing, and costs nothing.
pub trait Listener {
    type Mark: Copy + Default;

    /// Stands for the last symbol.
    fn mark(&self) -> Self::Mark;
    fn token(&mut self, lexeme: Lexeme);
    /// The symbols from `first` on, or none, become a rule.
    fn rule(&mut self, rule: u32, first: Option<Self::Mark>);
}

impl Listener for () {
    type Mark = ();

    fn mark(&self) {}
    fn token(&mut self, _: Lexeme) {}
    fn rule(&mut self, _: u32, _: Option<()>) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Shifted,
    Accepted,
    Rejected,
    /// It reduces on and on.
    Idling,
}

/// A slot is a frame, with a state and the mark of its threads' first symbol, or else a pointer.
/// A pointer is a distance from the top frame, so any top part of a stack is a stack too.
#[derive(Clone, Default)]
pub struct Stack<Mark> {
    pub state: u32,
    pub slots: Vec<(usize, Mark)>,
}

// These give nothing if a move reaches under the stack, as it can in such a top part.
impl<Mark: Copy + Default> Stack<Mark> {
    /// Makes the reductions that a token calls for, and then shifts it or accepts.
    #[inline(never)]
    pub fn feed(
        &mut self,
        table: &Table<'_>,
        lexeme: Lexeme,
        listener: &mut impl Listener<Mark = Mark>,
    ) -> Option<Outcome> {
        let mut lowest = usize::MAX;
        let mut idle = 0;
        loop {
            let action = table.action(self.state, lexeme.kind);
            let rule = match action.1 {
                Move::Error | Move::Fork { .. } => return Some(Outcome::Rejected),
                Move::Accept => return Some(Outcome::Accepted),
                Move::Reduce { rule, older, origin } => {
                    listener.rule(rule, Some(self.pop(older, origin)?));
                    rule
                }
                Move::Empty { rule } => {
                    listener.rule(rule, None);
                    rule
                }
                _ => {
                    listener.token(lexeme);
                    self.shift(table, action, listener)?;
                    return Some(Outcome::Shifted);
                }
            };
            // Reaching lower is progress. Reductions that never do may be going in a circle.
            if self.slots.len() < lowest {
                lowest = self.slots.len();
                idle = 0;
            } else if idle < table.idle_limit {
                idle += 1;
            } else {
                return Some(Outcome::Idling);
            }
            self.shift(table, table.action(self.state, table.first_rule + rule), listener)?;
        }
    }

    #[inline(always)]
    fn shift<'t>(
        &mut self,
        table: &'t Table<'_>,
        mut action: &'t Action,
        listener: &mut impl Listener<Mark = Mark>,
    ) -> Option<()> {
        self.state = loop {
            Self::wrap(table, action.0, listener);
            match action.1 {
                Move::Step { to } => break to,
                Move::Begin { to } => {
                    self.slots.push((self.state as usize, listener.mark()));
                    break to;
                }
                Move::Regroup { to, older, kept, begins } => {
                    let kept = table.lists[kept as usize];
                    match begins {
                        true => self.add_origin(older, kept, listener.mark())?,
                        false => self.keep_origins(older, kept)?,
                    }
                    break to;
                }
                Move::Finish { rule, older, origin } => {
                    listener.rule(rule, Some(self.pop(older, origin)?));
                    action = table.action(self.state, table.first_rule + rule);
                }
                _ => unreachable!("a rule is reduced only where it can be shifted"),
            }
        };
        Some(())
    }

    /// Reduces the last symbol to each rule of a list in turn.
    #[inline(always)]
    fn wrap(table: &Table<'_>, rules: u32, listener: &mut impl Listener<Mark = Mark>) {
        for &rule in table.lists.get(rules as usize).copied().unwrap_or_default() {
            listener.rule(rule, Some(listener.mark()));
        }
    }

    /// How far an origin is from the top frame, given where the pointers begin.
    #[inline(always)]
    fn distance(&self, pointers: usize, origin: u32) -> usize {
        self.slots.get(pointers + origin as usize).map_or(0, |slot| slot.0)
    }

    /// Goes back to the state in which the threads of an origin began.
    #[inline(always)]
    fn pop(&mut self, older: u32, origin: u32) -> Option<Mark> {
        let pointers = self.slots.len().checked_sub(older as usize)?;
        let frame = pointers.checked_sub(self.distance(pointers, origin) + 1)?;
        let (state, mark) = self.slots[frame];
        self.slots.truncate(frame);
        self.state = state as u32;
        Some(mark)
    }

    fn add_origin(&mut self, older: u32, kept: &[u32], mark: Mark) -> Option<()> {
        let pointers = self.slots.len().checked_sub(older as usize)?;
        self.slots.push((self.state as usize, mark));
        for &origin in kept {
            let before = if origin < older { self.distance(pointers, origin) } else { 0 };
            self.slots.push((before + older as usize + 1, Mark::default()));
        }
        Some(())
    }

    fn keep_origins(&mut self, older: u32, kept: &[u32]) -> Option<()> {
        let pointers = self.slots.len().checked_sub(older as usize)?;
        let (&newest, others) = kept.split_last()?;
        let dropped = self.distance(pointers, newest);
        let lowered = pointers.checked_sub(dropped)?;
        for (index, &origin) in others.iter().enumerate() {
            self.slots[lowered + index].0 = self.distance(pointers, origin) - dropped;
        }
        self.slots.truncate(lowered + others.len());
        Some(())
    }

    /// Shifts a token onto a whole stack if that is one of the simple moves, and says whether it did.
    #[inline(always)]
    pub fn shift_at_once(
        &mut self,
        table: &Table<'_>,
        lexeme: Lexeme,
        listener: &mut impl Listener<Mark = Mark>,
    ) -> bool {
        let [action, step] = table.cells[self.state as usize + lexeme.kind as usize];
        // By far the commonest move is spared the choice among all.
        if step != 0 {
            listener.token(lexeme);
            Self::wrap(table, table.actions.get(action as usize).map_or(0, |action| action.0), listener);
            self.state = step;
            return true;
        }
        let shift @ (_, Move::Begin { .. } | Move::Finish { .. }) = &table.actions[action as usize] else {
            return false;
        };
        listener.token(lexeme);
        self.shift(table, shift, listener).is_some()
    }

    /// Feeds tokens to a whole stack, and tells of the first that is not shifted.
    #[inline(always)]
    pub fn run(
        &mut self,
        table: &Table<'_>,
        lexemes: &[Lexeme],
        listener: &mut impl Listener<Mark = Mark>,
    ) -> Result<(), (usize, Outcome)> {
        for (index, &lexeme) in lexemes.iter().enumerate() {
            if self.shift_at_once(table, lexeme, listener) {
                continue;
            }
            match self.feed(table, lexeme, listener) {
                Some(Outcome::Shifted) => {}
                other => return Err((index, other.unwrap_or(Outcome::Rejected))),
            }
        }
        Ok(())
    }
}

impl<Mark> Stack<Mark> {
    /// Makes `copy` a stack of the top slots of this one.
    pub fn copy_top(&self, slots: usize, copy: &mut Stack<()>) {
        let top = &self.slots[self.slots.len().saturating_sub(slots)..];
        copy.state = self.state;
        copy.slots.clear();
        copy.slots.extend(top.iter().map(|slot| (slot.0, ())));
    }

    /// Whether a terminal would be shifted or accepted. Reductions are tried on a copy of the top, in `scratch`.
    #[inline]
    pub fn takes(&self, table: &Table<'_>, kind: u32, scratch: &mut Stack<()>) -> bool {
        match table.action(self.state, kind).1 {
            Move::Error => false,
            Move::Reduce { .. } | Move::Empty { .. } => self.takes_after_reductions(table, kind, scratch),
            _ => true,
        }
    }

    #[inline(never)]
    fn takes_after_reductions(&self, table: &Table<'_>, kind: u32, scratch: &mut Stack<()>) -> bool {
        let mut slots = 16;
        loop {
            self.copy_top(slots, scratch);
            match scratch.feed(table, Lexeme { kind, start: 0, end: 0 }, &mut ()) {
                None if slots < self.slots.len() => slots *= 4,
                outcome => return matches!(outcome, Some(Outcome::Shifted | Outcome::Accepted)),
            }
        }
    }
}
