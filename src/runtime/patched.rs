//! The tree of a parse that recovers, with what was inserted and what was skipped.

use std::collections::VecDeque;
use std::ops::Range;

use super::branching::Observer;
use super::elements::ElementId;
use super::flat_tree::{FlatTree, Variant, most_nodes};
use super::lexeme::Lexeme;

/// A move of a parse that recovers. `next` is the token that the parser is looking at.
#[derive(Clone, Copy)]
pub enum Event {
    Shift(Lexeme),
    Reduce {
        rule: u32,
        origin: ElementId,
        next: Lexeme,
    },
    Accept(Lexeme),
    Reject(Lexeme),
    Pop {
        origin: ElementId,
        next: Lexeme,
    },
    /// A broken rule is shifted.
    Close {
        rule: u32,
        next: Lexeme,
    },
}

/// Is told of each move, and of the size of the tree after it.
pub type Watcher<'a> = &'a mut dyn FnMut(Event, u32);

pub struct Patched<'a> {
    tree: FlatTree,
    most_nodes: u32,
    /// For each element of the stack, the size of the tree when it was pushed.
    marks: Vec<u32>,
    /// The leaves that are not in the tree yet. Skipped tokens wait for the next shift, so that they do not fall
    /// into a rule that ends before them.
    pub leaves: VecDeque<(Variant, Lexeme)>,
    /// The nodes that the last `error` production skipped.
    last_skipped: Range<u32>,
    /// The lowest element that a reduction or a pop has left on top, since this was last reset.
    pub lowest: ElementId,
    watcher: Watcher<'a>,
}

impl<'a> Patched<'a> {
    pub fn new(input_bytes: usize, watcher: Watcher<'a>) -> Self {
        let (tree, leaves, last_skipped, lowest) = Default::default();
        Patched {
            tree,
            most_nodes: most_nodes(input_bytes),
            marks: vec![0],
            leaves,
            last_skipped,
            lowest,
            watcher,
        }
    }

    pub fn is_full(&self) -> bool {
        self.tree.len() > self.most_nodes
    }

    pub fn tell(&mut self, event: Event) {
        (self.watcher)(event, self.tree.len());
    }

    fn add_skipped(&mut self) {
        while let Some(&(Variant::Skipped, lexeme)) = self.leaves.front() {
            self.tree.add_leaf(Variant::Skipped, lexeme);
            self.leaves.pop_front();
        }
    }

    fn pop_to(&mut self, origin: ElementId) -> u32 {
        self.marks.truncate(origin as usize + 1);
        self.lowest = self.lowest.min(origin);
        self.marks[origin as usize]
    }

    /// Pops to an element. The tokens in what is popped count as skipped. Gives the number of nodes that it undid.
    pub fn skip_above(&mut self, origin: ElementId, next: Lexeme) -> usize {
        let mark = self.pop_to(origin);
        // The tokens of the last such error are in place already.
        let kept = if mark == self.last_skipped.start { self.last_skipped.end } else { mark };
        let undone = self.tree.nodes.len() - kept as usize;
        for node in self.tree.nodes.drain(kept as usize..).rev() {
            if matches!(node.variant(), Variant::Token | Variant::Skipped) {
                self.leaves.push_front((Variant::Skipped, node.lexeme()));
            }
        }
        self.last_skipped = 0..0;
        self.tell(Event::Pop { origin, next });
        undone
    }

    /// Notes that `error` has just been shifted.
    pub fn end_error_production(&mut self) {
        self.last_skipped = self.marks[self.marks.len() - 2]..self.tree.root();
    }

    /// Makes a broken rule of all that lies above an element.
    pub fn close(&mut self, rule: u32, origin: ElementId, next: Lexeme) {
        let first = self.pop_to(origin);
        self.tell(Event::Pop { origin, next });
        self.add_skipped();
        self.tree.add_rule(Variant::Broken, rule, first);
        self.marks.push(self.tree.len());
    }

    /// The tree, with what was skipped last under its root. A rule that was added above the axiom is left out.
    pub fn finish(mut self, axiom: u32) -> FlatTree {
        while let Some(root) = self.tree.nodes.pop() {
            if root.number() == axiom {
                self.add_skipped();
                self.tree.add_rule(root.variant(), axiom, 0);
                break;
            }
        }
        self.tree
    }
}

impl Observer for Patched<'_> {
    fn shift(&mut self, lexeme: Lexeme) {
        self.add_skipped();
        let variant = self.leaves.pop_front().map_or(Variant::Token, |(variant, _)| variant);
        self.tree.add_leaf(variant, lexeme);
        self.marks.push(self.tree.len());
        self.tell(Event::Shift(lexeme));
    }

    fn reduce(&mut self, rule: u32, origin: ElementId, next: Lexeme) {
        let first = self.pop_to(origin);
        if !self.is_full() {
            self.tree.add_rule(Variant::Rule, rule, first);
        }
        self.marks.push(self.tree.len());
        self.tell(Event::Reduce { rule, origin, next });
    }
}
