//! The shared forest of an Earley parse: counting its trees, and taking two of them out.
//!
//! A vertex is an item or a finished rule, and its links are the ways to derive it. The machines are
//! deterministic, so different choices of links are different trees. A vertex's first link leads
//! only to older vertices, so following first links always ends.
//!
//! # Worked example
//!
//! With `E -> E '+' E | n`, the input `n + n + n` ends in one final item that spans it all. That item has
//! two links: its last `E` is `n`, or is `n + n`. Every other vertex has one, so there are two trees.

use std::sync::Arc;

use num_bigint::BigUint;

use super::lexer::Token;
use super::tree::{Label, Tree};
use crate::diagnostic::{Result, limits};
use crate::grammar::RuleId;
use crate::id::id;

id!(
    /// An index into the vertices of a [`Forest`].
    VertexId
);

/// What an item read last.
#[derive(Clone, Copy, Debug)]
pub(super) enum Child {
    /// The link is from a finished rule to its final item.
    None,
    Token,
    Rule(VertexId),
}

const NO_LINK: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    /// The item before `child` was read.
    before: VertexId,
    child: Child,
    /// The next way to derive the same vertex.
    next: u32,
}

impl Link {
    fn rule(&self) -> Option<VertexId> {
        if let Child::Rule(vertex) = self.child { Some(vertex) } else { None }
    }
}

/// What is left to do in taking a tree out.
enum Task {
    Visit(Child),
    /// Put a rule above the nodes from `first` on.
    Close {
        rule: RuleId,
        first: u32,
    },
}

/// What is left to do in counting.
enum Tally {
    Open(VertexId),
    /// All below it is counted.
    Sum(VertexId),
}

#[derive(Clone, Copy)]
struct Vertex {
    rule: RuleId,
    first: u32,
}

/// How many trees an input has.
#[derive(Clone, Debug)]
pub(crate) struct TreeCount {
    /// Nothing if there are infinitely many.
    pub number: Option<BigUint>,
    pub second: Option<Arc<Tree>>,
}

#[derive(Default)]
pub(super) struct Forest {
    vertices: Vec<Vertex>,
    links: Vec<Link>,
}

impl Forest {
    pub fn size(&self) -> usize {
        self.vertices.len() + self.links.len()
    }

    pub fn add_item(&mut self) -> VertexId {
        self.add_rule(RuleId::default())
    }

    pub fn add_rule(&mut self, rule: RuleId) -> VertexId {
        self.vertices.push(Vertex { rule, first: NO_LINK });
        VertexId::new(self.vertices.len() - 1)
    }

    /// Adds a way to derive `vertex`. The first way stays first, and later ones go just after it.
    pub fn link(&mut self, vertex: VertexId, before: VertexId, child: Child) {
        let index = self.links.len() as u32;
        let next = match self.vertices[vertex].first {
            NO_LINK => std::mem::replace(&mut self.vertices[vertex].first, index),
            first => std::mem::replace(&mut self.links[first as usize].next, index),
        };
        self.links.push(Link { before, child, next });
    }

    fn links(&self, vertex: VertexId) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.links.get(self.vertices[vertex].first as usize), |link| {
            self.links.get(link.next as usize)
        })
    }

    pub fn trees(&self, root: VertexId, tokens: &[Token]) -> Result<(Tree, TreeCount)> {
        let (tree, is_ambiguous) = self.tree(root, tokens, false)?;
        if !is_ambiguous {
            return Ok((tree, TreeCount { number: Some(BigUint::from(1_u8)), second: None }));
        }
        let number = self.count(root)?;
        let (second, _) = self.tree(root, tokens, true)?;
        Ok((tree, TreeCount { number, second: Some(Arc::new(second)) }))
    }

    /// The tree of first links, and whether it passed a second one. With `strays`, it takes the first such.
    fn tree(&self, root: VertexId, tokens: &[Token], mut strays: bool) -> Result<(Tree, bool)> {
        let most_nodes = super::most_nodes(super::input_bytes(tokens));
        let mut tokens = tokens.iter();
        let mut tree = Tree::default();
        let mut has_fork = false;
        let mut pending = vec![Task::Visit(Child::Rule(root))];
        while let Some(task) = pending.pop() {
            match task {
                Task::Close { rule, first } => tree.push(Label::Rule(rule), first),
                Task::Visit(Child::None) => {}
                Task::Visit(Child::Token) => {
                    let token = tokens.next().expect("a tree has a leaf for each token");
                    tree.push_leaf(Label::Token(*token));
                }
                Task::Visit(Child::Rule(mut vertex)) => {
                    pending.push(Task::Close { rule: self.vertices[vertex].rule, first: tree.len() });
                    // Links lead from the last child back to the first, which so ends up on top.
                    while let Some(mut link) = self.links(vertex).next() {
                        if let Some(second) = self.links(vertex).nth(1) {
                            has_fork = true;
                            if strays {
                                link = second;
                                strays = false;
                            }
                        }
                        pending.push(Task::Visit(link.child));
                        vertex = link.before;
                    }
                }
            }
            if tree.len() > most_nodes {
                return Err(limits::TREE_NODES.exceeded());
            }
        }
        Ok((tree, has_fork))
    }

    /// Every vertex has a finite derivation, so a cycle that the root reaches means infinitely many.
    fn count(&self, root: VertexId) -> Result<Option<BigUint>> {
        // Zero stands for a vertex that is not counted yet.
        let mut counts = vec![BigUint::ZERO; self.vertices.len()];
        let mut is_open = vec![false; self.vertices.len()];
        let mut all_bits = 0;
        let mut pending = vec![Tally::Open(root)];
        while let Some(task) = pending.pop() {
            match task {
                Tally::Open(vertex) if is_open[vertex] => return Ok(None),
                Tally::Open(vertex) if counts[vertex] != BigUint::ZERO => {}
                Tally::Open(vertex) => {
                    is_open[vertex] = true;
                    pending.push(Tally::Sum(vertex));
                    for link in self.links(vertex) {
                        let below = [link.before].into_iter().chain(link.rule());
                        pending
                            .extend(below.filter(|&below| counts[below] == BigUint::ZERO).map(Tally::Open));
                    }
                }
                Tally::Sum(vertex) => {
                    let ways = |link: &Link| match link.rule() {
                        Some(rule) => &counts[link.before] * &counts[rule],
                        None => counts[link.before].clone(),
                    };
                    // An item that has read nothing has no link, and one derivation.
                    let count = self.links(vertex).map(ways).sum::<BigUint>().max(BigUint::from(1_u8));
                    // Many numbers just under the limit would fill the memory too.
                    all_bits += count.bits();
                    limits::COUNT_BITS.check(count.bits().max(all_bits / 4096) as usize)?;
                    counts[vertex] = count;
                    is_open[vertex] = false;
                }
            }
        }
        Ok(Some(std::mem::take(&mut counts[root])))
    }
}

#[test]
fn the_worked_example() {
    let parser = super::Parser::earley(crate::net::Net::of_text("E -> E '+' E | n ;")).unwrap();
    let parse = parser.parse("n + n + n", Default::default()).unwrap();
    let count = parse.count.unwrap();
    assert_eq!(count.number, Some(BigUint::from(2_u8)));
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "E⟨E⟨E⟨n⟩ + E⟨n⟩⟩ + E⟨n⟩⟩");
    assert_eq!(parser.bracketed(&count.second.unwrap()), "E⟨E⟨n⟩ + E⟨E⟨n⟩ + E⟨n⟩⟩⟩");
}
