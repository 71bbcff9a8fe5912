//! The shared forest of a general parse, and two of its trees.
//!
//! A vertex is an item or a finished rule, and its links are the ways to derive it. The machines are
//! deterministic, so different choices of links are different trees. A vertex's first link leads
//! only to older vertices, so following first links always ends. Most vertices have no other, and are
//! stored as just that link.
//!
//! # Worked example
//!
//! With `E -> E '+' E | n`, the input `n + n + n` ends in one final item that spans it all. That item has
//! two links: its last `E` is `n`, or is `n + n`. Every other vertex has one, so there are two trees.

use std::sync::Arc;

use super::counting::count;
use crate::diagnostic::{Result, Span, limits};
use crate::grammar::RuleId;
use crate::id::id;
use crate::lexer::Token;
use crate::parser::tree::{Label, Tree, TreeCount};

id!(
    /// An index into the vertices of a [`Forest`].
    VertexId
);

impl VertexId {
    /// Every item that has read nothing.
    pub const START: Self = Self(0);
}

/// What a link does to the vertex before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkKind {
    /// An item reads a token, or a rule.
    Token,
    Rule(VertexId),
    /// A rule is made of a final item, or of just one other rule.
    Finish(RuleId),
    /// A rule ends several others at once. The vertex is the first cell of a list of them, from the
    /// innermost out. A cell links a `Finish` of the item before the call with the next cell, or with `START`.
    Chain(VertexId),
}

const INDEX_BITS: u32 = 30;
/// A forest has no more vertices than this.
pub(crate) const MOST_VERTICES: usize = 1 << INDEX_BITS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub before: VertexId,
    /// The variant in the top bits.
    step: u32,
}

impl Link {
    #[inline]
    pub fn new(before: VertexId, step: LinkKind) -> Self {
        let (variant, index) = match step {
            LinkKind::Token => (0, 0),
            LinkKind::Rule(vertex) => (1, vertex.0),
            LinkKind::Finish(rule) => (2, rule.0),
            LinkKind::Chain(cell) => (3, cell.0),
        };
        Self { before, step: variant << INDEX_BITS | index }
    }

    #[inline]
    fn step(self) -> LinkKind {
        let index = self.step & (MOST_VERTICES as u32 - 1);
        match self.step >> INDEX_BITS {
            0 => LinkKind::Token,
            1 => LinkKind::Rule(VertexId(index)),
            2 => LinkKind::Finish(RuleId(index)),
            _ => LinkKind::Chain(VertexId(index)),
        }
    }

    /// The vertices whose derivations combine in it. Where there is only one, `START` stands for the other.
    #[inline]
    pub fn factors(self) -> [VertexId; 2] {
        match self.step() {
            LinkKind::Rule(vertex) | LinkKind::Chain(vertex) => [self.before, vertex],
            LinkKind::Token | LinkKind::Finish(_) => [self.before, VertexId::START],
        }
    }
}

pub(crate) struct Forest {
    firsts: Vec<Link>,
    /// The other links, with their vertices. They are sorted, and marked here, once the forest is whole.
    others: Vec<(VertexId, Link)>,
    has_others: Vec<u64>,
}

impl Default for Forest {
    fn default() -> Self {
        Self {
            firsts: vec![Link::new(VertexId::START, LinkKind::Token)],
            others: Vec::new(),
            has_others: Vec::new(),
        }
    }
}

/// What is left to do in taking a tree out.
enum Task {
    Token,
    Vertex(VertexId),
    /// The nodes of a rule begin here, and end there.
    Open,
    Close(RuleId),
}

/// A tree being taken out.
struct Descent<'a> {
    forest: &'a Forest,
    pending: Vec<Task>,
    /// Whether the next vertex with a second link is to be left by that, and whether there has been any.
    strays: bool,
    has_fork: bool,
}

impl Forest {
    pub fn vertices(&self) -> usize {
        self.firsts.len()
    }

    pub fn links(&self) -> usize {
        self.firsts.len() + self.others.len()
    }

    /// Its vertices and its links.
    pub fn size(&self) -> usize {
        self.vertices() + self.links()
    }

    #[inline]
    pub fn add(&mut self, first: Link) -> VertexId {
        self.firsts.push(first);
        VertexId(self.firsts.len() as u32 - 1)
    }

    /// Adds one more way to derive `vertex`.
    pub fn link(&mut self, vertex: VertexId, link: Link) {
        self.others.push((vertex, link));
    }

    #[inline]
    pub fn first(&self, vertex: VertexId) -> Link {
        self.firsts[vertex]
    }

    #[inline]
    pub fn others(&self, vertex: VertexId) -> &[(VertexId, Link)] {
        if self.has_others[vertex.index() / 64] >> (vertex.0 % 64) & 1 == 0 {
            return &[];
        }
        let rest = &self.others[self.others.partition_point(|other| other.0 < vertex)..];
        &rest[..rest.iter().take_while(|other| other.0 == vertex).count()]
    }

    /// The tree of first links, and how many there are. `finish` has the last word on each tree.
    pub fn trees(
        mut self,
        root: VertexId,
        tokens: &[Token],
        finish: impl Fn(Tree) -> Tree,
    ) -> Result<(Tree, TreeCount)> {
        self.others.sort_by_key(|other| other.0);
        self.has_others = vec![0; self.firsts.len().div_ceil(64)];
        for (vertex, _) in &self.others {
            self.has_others[vertex.index() / 64] |= 1 << (vertex.0 % 64);
        }
        let (tree, is_ambiguous) = self.tree(root, tokens, false)?;
        if !is_ambiguous {
            return Ok((finish(tree), TreeCount::one()));
        }
        let number = count(&self, root);
        let (second, _) = self.tree(root, tokens, true)?;
        let place = difference(&tree, &second);
        Ok((finish(tree), TreeCount { number, second: Some((Arc::new(finish(second)), place)) }))
    }

    /// The tree of first links, and whether it passed a second one. With `strays`, it takes the first such.
    fn tree(&self, root: VertexId, tokens: &[Token], strays: bool) -> Result<(Tree, bool)> {
        let most_nodes = crate::parser::tree::most_nodes(crate::parser::tokens::input_bytes(tokens));
        let mut tokens = tokens.iter();
        let (mut tree, mut open) = (Tree::default(), Vec::new());
        let mut descent =
            Descent { forest: self, pending: vec![Task::Vertex(root)], strays, has_fork: false };
        while let Some(task) = descent.pending.pop() {
            match task {
                Task::Token => {
                    tree.push_leaf(Label::Token(*tokens.next().expect("a tree has a leaf for each token")))
                }
                Task::Vertex(vertex) => descent.unfold(vertex),
                Task::Open => open.push(tree.len()),
                Task::Close(rule) => tree.push(Label::Rule(rule), open.pop().expect("it was opened")),
            }
            if tree.len() > most_nodes {
                return Err(limits::TREE_NODES.exceeded());
            }
        }
        Ok((tree, descent.has_fork))
    }
}

impl Descent<'_> {
    #[inline]
    fn choose(&mut self, vertex: VertexId) -> Link {
        let second = self.forest.others(vertex).last();
        self.has_fork |= second.is_some();
        match second {
            Some(&(_, link)) if std::mem::take(&mut self.strays) => link,
            _ => self.forest.first(vertex),
        }
    }

    /// Plans the nodes of a vertex. Links lead from the last child back to the first, which so ends up on top.
    fn unfold(&mut self, mut vertex: VertexId) {
        while vertex != VertexId::START {
            let link = self.choose(vertex);
            match link.step() {
                LinkKind::Token => self.pending.push(Task::Token),
                LinkKind::Rule(child) => self.pending.push(Task::Vertex(child)),
                LinkKind::Finish(rule) => {
                    return self.pending.extend([Task::Close(rule), Task::Vertex(link.before), Task::Open]);
                }
                LinkKind::Chain(cell) => return self.unfold_chain(link.before, cell),
            }
            vertex = link.before;
        }
    }

    fn unfold_chain(&mut self, innermost: VertexId, mut cell: VertexId) {
        let mut finishes: Vec<Link> = Vec::new();
        while cell != VertexId::START {
            let [finish, next] = self.forest.first(cell).factors();
            finishes.push(self.forest.first(finish));
            cell = next;
        }
        let close = |finish: &Link| {
            if let LinkKind::Finish(rule) = finish.step() { Some(Task::Close(rule)) } else { None }
        };
        self.pending.extend(finishes.iter().rev().filter_map(close));
        self.pending.push(Task::Vertex(innermost));
        self.pending.extend(finishes.iter().flat_map(|finish| [Task::Vertex(finish.before), Task::Open]));
    }
}

/// The text under the nodes that two trees of one input do not share at their beginnings or their ends.
fn difference(a: &Tree, b: &Tree) -> Span {
    let shared = a.nodes.iter().zip(&b.nodes).take_while(|(a, b)| a == b).count() as u32;
    let is_alike = |&(x, y): &(u32, u32)| a.label(x) == b.label(y) && a.span(x) == b.span(y);
    let last_shared =
        (shared..a.len()).rev().zip((shared..b.len()).rev()).take_while(is_alike).count() as u32;
    let differing =
        [a, b].into_iter().flat_map(|tree| (shared..tree.len() - last_shared).map(|node| tree.span(node)));
    let widest =
        differing.reduce(|all, span| Span { start: all.start.min(span.start), end: all.end.max(span.end) });
    widest.unwrap_or_else(|| a.span(shared.min(a.root())))
}

#[test]
fn the_worked_example() {
    use crate::parser::Count;
    let parser = crate::parser::Parser::earley(crate::net::Net::of_text("E -> E '+' E | n ;")).unwrap();
    let parse = parser.parse("n + n + n", Default::default()).unwrap();
    let count = parse.count.unwrap();
    assert_eq!(count.number, Count::Exact(2_u8.into()));
    assert_eq!(parser.bracketed(&parse.tree.unwrap()), "E⟨E⟨E⟨n⟩ + E⟨n⟩⟩ + E⟨n⟩⟩");
    assert_eq!(parser.bracketed(&count.second.unwrap().0), "E⟨E⟨n⟩ + E⟨E⟨n⟩ + E⟨n⟩⟩⟩");
}
