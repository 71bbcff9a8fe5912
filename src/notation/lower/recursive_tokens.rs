//! The lexical rules that are recursive. A pattern calls these, and has all others written out in it.

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Result, limits};
use crate::grammar::{Part, components};
use crate::notation::pattern_syntax::{Extension, NOTHING, parse_pattern, replace_calls};

/// How deep left recursion through other rules is followed. A lexer cannot call a part before it has read.
const UNROLLED: usize = 4;

#[derive(Default)]
pub(super) struct Parts {
    pub list: Vec<Part>,
    nullable: FxHashSet<String>,
    /// The names of the grammar and of the parts.
    taken: FxHashSet<String>,
    steps: usize,
}

/// The nodes that lie on a cycle of a graph, cycle by cycle.
pub(super) fn cycles(nodes: usize, edges: &[(u32, u32)]) -> Vec<Vec<u32>> {
    let loops: FxHashSet<u32> = edges.iter().filter(|(from, to)| from == to).map(|edge| edge.0).collect();
    let mut groups = components(nodes, edges.iter().copied());
    groups.retain(|members| members.len() > 1 || loops.contains(&members[0]));
    groups
}

impl Parts {
    /// No part will have one of the names that are `taken`.
    pub fn new(taken: FxHashSet<String>) -> Self {
        Self { taken, ..Self::default() }
    }

    /// A name like `wish` that a call can spell, and that nothing else has.
    pub fn fresh_name(&mut self, wish: &str) -> String {
        let stem = wish.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut names = [stem.clone()].into_iter().chain((1..).map(|number| format!("{stem}_{number}")));
        names.find(|name| self.taken.insert(name.clone())).unwrap_or(stem)
    }

    /// Adds some parts, which call only each other and the earlier ones.
    pub fn add(&mut self, parts: Vec<Part>, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let parse = |part: &Part| parse_pattern(&part.regex, part.span);
        let patterns: Vec<Hir> = parts.iter().map(parse).collect::<Result<_>>()?;
        let mut known = usize::MAX;
        while std::mem::replace(&mut known, self.nullable.len()) != self.nullable.len() {
            for (part, pattern) in parts.iter().zip(&patterns).rev() {
                self.spend(part)?;
                if self.can_be_empty(pattern) {
                    self.nullable.insert(part.name.clone());
                }
            }
        }

        let numbers: FxHashMap<&str, u32> = parts.iter().map(|part| part.name.as_str()).zip(0..).collect();
        let mut edges = Vec::new();
        for (from, pattern) in (0..).zip(&patterns) {
            self.begins(pattern, &mut |callee| edges.extend(numbers.get(callee).map(|&to| (from, to))));
        }
        let left_recursive = cycles(parts.len(), &edges);
        let first = self.list.len();
        self.list.extend(parts);
        for mut members in left_recursive {
            members.sort_unstable();
            let members: Vec<usize> = members.into_iter().map(|member| first + member as usize).collect();
            let Part { name, span, .. } = &self.list[members[0]];
            let message = format!("`{name}` is left-recursive; as a token it nests at most {UNROLLED} deep");
            warnings.push(Diagnostic::warning("incomplete-token", message).at(*span));
            self.unroll(&members)?;
        }
        Ok(())
    }

    fn spend(&mut self, part: &Part) -> Result<()> {
        self.steps += part.regex.len() + part.name.len();
        limits::LEXER_STEPS.check(self.steps * UNROLLED).map_err(|error| error.in_rule(&part.name, part.span))
    }

    /// Makes the parts of a cycle call copies of each other, level under level, until the last call nothing.
    fn unroll(&mut self, members: &[usize]) -> Result<()> {
        let originals: Vec<Part> = members.iter().map(|&member| self.list[member].clone()).collect();
        let mut level = members.to_vec();
        for levels_below in (0..UNROLLED * members.len()).rev() {
            let mut copies: FxHashMap<&str, String> = FxHashMap::default();
            let first_copy = self.list.len();
            for (original, &above) in originals.iter().zip(&level) {
                self.spend(original)?;
                let mut call = NOTHING.to_owned();
                if levels_below > 0 {
                    let name = self.fresh_name(&format!("{}_{levels_below}", original.name));
                    call = format!("(?&{name})");
                    self.list.push(Part { name, ..self.list[above].clone() });
                }
                copies.insert(&original.name, call);
            }
            for &part in &level {
                let below =
                    |callee: &str| Ok(copies.get(callee).cloned().unwrap_or_else(|| format!("(?&{callee})")));
                self.list[part].regex = replace_calls(&self.list[part].regex, below)?;
            }
            level = (first_copy..self.list.len()).collect();
        }
        Ok(())
    }

    /// Whether a pattern can match the empty string before the end of the input.
    pub fn can_be_empty(&self, pattern: &Hir) -> bool {
        self.is_empty_at(pattern, false, &mut |_| {})
    }

    /// Tells `called` of the parts that a pattern can call before it has read anything.
    fn begins(&self, pattern: &Hir, called: &mut dyn FnMut(&str)) {
        self.is_empty_at(pattern, true, called);
    }

    fn is_empty_at(&self, pattern: &Hir, is_end: bool, called: &mut dyn FnMut(&str)) -> bool {
        let mut is_empty = |part: &Hir| self.is_empty_at(part, is_end, called);
        match pattern.kind() {
            HirKind::Empty => true,
            HirKind::Look(_) => is_end,
            HirKind::Literal(_) | HirKind::Class(_) => false,
            HirKind::Repetition(repetition) => is_empty(&repetition.sub) || repetition.min == 0,
            HirKind::Concat(parts) => parts.iter().all(is_empty),
            // Every alternative is gone through, for its calls.
            HirKind::Alternation(parts) => parts.iter().filter(|part| is_empty(part)).count() > 0,
            HirKind::Capture(group) => match Extension::of(group) {
                Some(Extension::Call(name)) => {
                    called(name);
                    self.nullable.contains(name)
                }
                Some(Extension::LookAhead { .. }) => true,
                None => is_empty(&group.sub),
            },
        }
    }
}
