//! The shared forest of an Earley parse: counting its trees, and taking two of them out.
//!
//! A vertex is an item or a finished rule, and its links are the ways to derive it. The machines are
//! deterministic, so different choices of links are different trees. A vertex's first link leads
//! only to older vertices, so following first links always ends.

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
    before: VertexId,
    child: Child,
    next: u32,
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
    pub second: Option<Tree>,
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

    pub fn link(&mut self, vertex: VertexId, before: VertexId, child: Child) {
        let (index, first) = (self.links.len() as u32, &mut self.vertices[vertex].first);
        let next = std::mem::replace(
            self.links.get_mut(*first as usize).map_or(first, |link| &mut link.next),
            index,
        );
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
        Ok((tree, TreeCount { number: self.count(root)?, second: Some(self.tree(root, tokens, true)?.0) }))
    }

    /// The tree of first links, and whether it passed a second one. `stray` takes the first such.
    fn tree(&self, root: VertexId, tokens: &[Token], mut stray: bool) -> Result<(Tree, bool)> {
        let most_nodes = super::most_nodes(tokens.last().map_or(0, |end| end.end as usize));
        let (mut tree, mut tokens, mut has_fork) = (Tree::default(), tokens.iter(), false);
        // A child to visit, or a rule to close above the nodes from some index on.
        let mut pending: Vec<(Child, Option<u32>)> = vec![(Child::Rule(root), None)];
        while let Some(task) = pending.pop() {
            match task {
                (Child::Rule(vertex), Some(first)) => {
                    tree.push(Label::Rule(self.vertices[vertex].rule), first)
                }
                (Child::Rule(mut vertex), None) => {
                    pending.push((Child::Rule(vertex), Some(tree.len())));
                    while let Some(first) = self.links(vertex).next() {
                        let second = self.links(vertex).nth(1);
                        has_fork |= second.is_some();
                        let link = second.filter(|_| std::mem::take(&mut stray)).unwrap_or(first);
                        pending.push((link.child, None));
                        vertex = link.before;
                    }
                }
                (Child::Token, _) => {
                    tokens.next().into_iter().for_each(|&token| tree.push_leaf(Label::Token(token)))
                }
                (Child::None, _) => {}
            }
            if tree.len() > most_nodes {
                return Err(limits::TREE_NODES.exceeded());
            }
        }
        Ok((tree, has_fork))
    }

    /// Every vertex has a finite derivation, so a cycle that the root reaches means infinitely many.
    fn count(&self, root: VertexId) -> Result<Option<BigUint>> {
        let mut counts = vec![BigUint::ZERO; self.vertices.len()];
        let mut is_open = vec![false; self.vertices.len()];
        let (mut pending, mut bits) = (vec![(root, false)], 0);
        let rule_of = |link: &Link| if let Child::Rule(vertex) = link.child { Some(vertex) } else { None };
        while let Some((vertex, is_ready)) = pending.pop() {
            if is_ready {
                let ways = |link: &Link| {
                    rule_of(link).map_or_else(
                        || counts[link.before].clone(),
                        |rule| &counts[link.before] * &counts[rule],
                    )
                };
                let count = self.links(vertex).map(ways).sum::<BigUint>().max(BigUint::from(1_u8));
                bits += count.bits() as usize;
                limits::COUNT_BITS.check((count.bits() as usize).max(bits / 4096))?;
                (counts[vertex], is_open[vertex]) = (count, false);
            } else if is_open[vertex] {
                return Ok(None);
            } else if counts[vertex] == BigUint::ZERO {
                is_open[vertex] = true;
                pending.push((vertex, true));
                let below = self.links(vertex).flat_map(|link| [Some(link.before), rule_of(link)]).flatten();
                pending.extend(
                    below.filter(|&below| counts[below] == BigUint::ZERO).map(|below| (below, false)),
                );
            }
        }
        Ok(Some(std::mem::take(&mut counts[root])))
    }
}
