//! Splitting overlapping classes and characters into disjoint terminals.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::Key;
use crate::diagnostic::{Result, limits};
use crate::id::OrderedSet;
use crate::notation::draft::{Kind, Node, characters};

/// The coarsest division of the characters in which each of some classes is a union of parts.
pub(super) struct Partition {
    /// Where each run of characters that no class cuts begins, and the part that it is in.
    starts: Vec<u32>,
    runs: Vec<usize>,
    pub parts: Vec<ClassUnicode>,
}

impl Partition {
    pub fn new<'a>(classes: impl Iterator<Item = &'a ClassUnicode>) -> Result<Self> {
        let codes = |class: &ClassUnicode| {
            class.iter().map(|range| (range.start() as u32, range.end() as u32 + 1)).collect()
        };
        let classes: OrderedSet<Vec<(u32, u32)>> = classes.map(codes).collect();
        let mut starts: Vec<u32> = classes.iter().flatten().flat_map(|&(from, to)| [from, to]).collect();
        starts.sort_unstable();
        starts.dedup();
        // A run's signature changes for each class that holds it.
        let (mut signatures, mut fresh, mut steps) = (vec![0; starts.len()], 0, 0);
        for class in &classes {
            let mut renamed: FxHashMap<usize, usize> = FxHashMap::default();
            for &(from, to) in class {
                let run = starts.partition_point(|&start| start < from)
                    ..starts.partition_point(|&start| start < to);
                steps += run.len();
                limits::MACHINE_STEPS.check(steps)?;
                for signature in &mut signatures[run] {
                    *signature = *renamed.entry(*signature).or_insert_with(|| {
                        fresh += 1;
                        fresh
                    });
                }
            }
        }
        let mut numbers = OrderedSet::default();
        let runs: Vec<usize> =
            signatures.into_iter().map(|signature| numbers.insert_full(signature).0).collect();
        let mut ranges = vec![Vec::new(); numbers.len()];
        starts.windows(2).zip(&runs).for_each(|(pair, &part)| ranges[part].push((pair[0], pair[1] - 1)));
        Ok(Self { starts, runs, parts: ranges.into_iter().map(characters).collect() })
    }

    /// The parts that make up one of the classes.
    pub fn parts_of(&self, class: &ClassUnicode) -> OrderedSet<usize> {
        let place = |code: u32| self.starts.partition_point(|&start| start < code);
        let runs = class
            .iter()
            .flat_map(|range| &self.runs[place(range.start() as u32)..place(range.end() as u32 + 1)]);
        runs.copied().filter(|&part| !self.parts[part].ranges().is_empty()).collect()
    }
}

pub(super) fn only_character(class: &ClassUnicode) -> Option<char> {
    if let [range] = class.ranges() {
        Some(range.start()).filter(|&start| start == range.end())
    } else {
        None
    }
}

pub(super) fn class_of(c: char) -> ClassUnicode {
    characters([(c as u32, c as u32)])
}

/// The terminals that the classes in a grammar's rules are split into.
pub(super) struct Alphabet {
    partition: Partition,
    /// Whether a literal is a terminal for each of its characters.
    pub by_character: bool,
}

impl Alphabet {
    pub fn new<'a>(nodes: impl Iterator<Item = &'a Node>, by_character: bool) -> Result<Self> {
        let mut classes = Vec::new();
        for node in nodes {
            match &node.kind {
                Kind::Class(class) => classes.push(class.clone()),

                Kind::Literal(text) if by_character || text.chars().count() == 1 => {
                    classes.extend(text.chars().map(class_of))
                }
                _ => {}
            }
        }
        Ok(Self { partition: Partition::new(classes.iter())?, by_character })
    }

    pub fn class(&self, part: usize) -> &ClassUnicode {
        &self.partition.parts[part]
    }

    pub fn keys(&self, class: &ClassUnicode) -> Vec<Key> {
        let key = |part: usize| {
            only_character(self.class(part)).map_or(Key::Class(part), |c| Key::Literal(c.to_string()))
        };
        self.partition.parts_of(class).into_iter().map(key).collect()
    }
}
