//! Telling which part of a rule each child of a node is. The typed views of a generated parser are made of this.
//!
//! A rule's machine has forgotten how the rule was written. So the children are matched again, by a program that
//! follows the rule's text. All ways are tried side by side. The earlier alternative wins, and so does the longer loop.
//!
//! A broken node may lack children. The program then goes on by a shortest way, and the parts on it are *missing*.
//!
//! # Worked example
//!
//! With `S -> key@a '=' a | value@a`, the child `a` may be a `key` or a `value`. Only the next child tells.

use std::ops::Range;

use super::flat_tree::Symbol;

/// A rule, an alternative and a labelled group are each a *scope*. Its instructions lie between its `Close`, which
/// comes first, and its `Open`.
#[derive(Clone, Copy)]
pub enum Step {
    /// The field that the scope belongs to, its first instruction, and its `Close`.
    Open(u32, u32, u32),
    /// The next instruction.
    Close(u32),
    /// The field, the symbols that it takes, and the next instruction. A missing part has the first symbol.
    Read(u32, &'static [Symbol], u32),
    /// The preferred instruction, the other one, and the one of them on a shortest way.
    Split(u32, u32, u32),
}

/// What a field has. Children are known by their index.
pub enum Part {
    Child(usize),
    Missing(Symbol),
    Scope { open: u32, children: Range<usize> },
}

/// An instruction that a way has come to, or has passed, with the last that it passed before.
#[derive(Clone, Copy)]
struct Way {
    step: u32,
    before: Option<u32>,
}

struct Matcher<'a> {
    program: &'a [Step],
    close: u32,
    /// The ways that wait at a `Read` or have come to the end, the preferred one first.
    ways: Vec<Way>,
    /// The preferred way just after the last child.
    after_child: Way,
    passed: Vec<Way>,
    /// For each instruction of the scope, the last round that reached it.
    rounds: Vec<usize>,
    pending: Vec<Way>,
}

impl Matcher<'_> {
    /// The way that goes on at `next`, once it has passed its instruction.
    fn pass(&mut self, way: Way, next: u32) -> Way {
        self.passed.push(way);
        Way { step: next, before: Some(self.passed.len() as u32 - 1) }
    }

    /// Follows a way for as long as it reads nothing.
    fn add(&mut self, way: Way, round: usize) {
        self.pending.push(way);
        while let Some(way) = self.pending.pop() {
            if std::mem::replace(&mut self.rounds[(way.step - self.close) as usize], round) == round {
                continue;
            }
            match self.program[way.step as usize] {
                Step::Open(_, next, _) | Step::Close(next) if way.step != self.close => {
                    let next = self.pass(way, next);
                    self.pending.push(next);
                }
                Step::Split(first, second, _) => {
                    self.pending.extend([second, first].map(|step| Way { step, ..way }))
                }
                _ => self.ways.push(way),
            }
        }
    }

    /// Reads as many children as it can, and counts them.
    fn read(&mut self, children: impl Iterator<Item = Symbol>) -> usize {
        let (mut count, mut waiting) = (0, Vec::new());
        for child in children {
            std::mem::swap(&mut waiting, &mut self.ways);
            self.ways.clear();
            for &way in &waiting {
                match self.program[way.step as usize] {
                    Step::Read(_, symbols, next) if symbols.contains(&child) => {
                        let next = self.pass(way, next);
                        if self.ways.is_empty() {
                            self.after_child = next;
                        }
                        self.add(next, count + 2);
                    }
                    _ => {}
                }
            }
            if self.ways.is_empty() {
                self.ways = waiting;
                break;
            }
            count += 1;
        }
        count
    }

    /// The instructions on the best way, from the first to the last.
    fn best(&self) -> Vec<u32> {
        let best = *self.ways.iter().find(|way| way.step == self.close).unwrap_or(&self.after_child);
        let backwards = std::iter::successors(best.before, |&index| self.passed[index as usize].before);
        let mut steps: Vec<u32> = backwards.map(|index| self.passed[index as usize].step).collect();
        steps.reverse();
        let mut step = best.step;
        while step != self.close {
            steps.push(step);
            let (Step::Open(_, next, _) | Step::Close(next) | Step::Read(.., next) | Step::Split(.., next)) =
                self.program[step as usize];
            step = next;
        }
        steps
    }
}

/// Gives `found` each part of the scope that begins at `open`, with its field.
pub fn find_parts(
    program: &[Step],
    open: u32,
    children: impl Iterator<Item = Symbol>,
    mut found: impl FnMut(u32, Part),
) {
    let Step::Open(_, first, close) = program[open as usize] else { return };
    let (ways, passed, pending) = Default::default();
    let (start, rounds) = (Way { step: first, before: None }, vec![0; (open - close) as usize]);
    let mut matcher = Matcher { program, close, ways, after_child: start, passed, rounds, pending };
    matcher.add(start, 1);
    let count = matcher.read(children);

    let mut child = 0;
    // The inner scope that the way is in: its `Open`, and its first child.
    let mut inner: Option<(u32, usize)> = None;
    for step in matcher.best() {
        match (program[step as usize], inner) {
            (Step::Read(field, ..), None) if child < count => found(field, Part::Child(child)),
            (Step::Read(field, symbols, _), None) => found(field, Part::Missing(symbols[0])),
            (Step::Open(..), None) => inner = Some((step, child)),
            (Step::Close(_), Some((open, first))) => match program[open as usize] {
                Step::Open(field, _, close) if close == step => {
                    found(field, Part::Scope { open, children: first..child });
                    inner = None;
                }
                _ => {}
            },
            _ => {}
        }
        child += usize::from(child < count && matches!(program[step as usize], Step::Read(..)));
    }
}
