//! Syntax trees.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::grammar::Grammar;
use crate::parser;
use crate::parser::Label;
use crate::render::markup::stream::gather;
use crate::render::parse::tree::sexp;

/// A syntax tree. It displays as an S-expression, and no depth makes that or dropping it overflow.
///
/// A rule's node has a child for each symbol that its machine read, so options, groups and repetitions
/// have no nodes of their own.
///
/// ```
/// use elr::{Grammar, Net, Parser, Pilot};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("L -> '[' (L (',' L)*)? ']' ;")?)?)?)?;
/// assert_eq!(parser.parse("[[], []]")?.to_string(), r#"(L "[" (L "[" "]") "," (L "[" "]") "]")"#);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    pub(super) tree: Arc<parser::Tree>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(grammar: &'a Grammar, text: &'a str, tree: Arc<parser::Tree>) -> Self {
        Self { grammar, text, tree }
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.tree.root() }
    }
}

/// What a [`Node`] is. Only recovery makes the last three.
///
/// ```
/// use elr::{Grammar, Net, NodeKind, Parser, Pilot};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> a T ;  T -> b? ;")?)?)?)?;
/// let tree = parser.parse("a")?;
/// let kinds: Vec<NodeKind> = tree.root().children().map(|child| child.kind()).collect();
/// assert_eq!(kinds, [NodeKind::Token, NodeKind::Rule]);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// A rule, with all that it matched.
    Rule,
    /// A token of the input.
    Token,
    /// A terminal that was missing.
    Inserted,
    /// A token that was passed over. If it is no terminal of the grammar, its name is empty.
    Skipped,
    /// A rule that was closed before its end, with whatever it held by then.
    Broken,
}

/// A rule or a token in a [`Tree`]. It displays as an S-expression. None of its methods allocates.
///
/// ```
/// use elr::{Grammar, Net, Parser, Pilot};
///
/// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> a T ;  T -> b c ;")?)?)?)?;
/// let text = " a b  c ";
/// let tree = parser.parse(text)?;
/// let inner = tree.root().children().last().unwrap();
/// assert_eq!((inner.name(), &text[inner.range()], inner.text()), ("T", "b  c", None));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: u32,
}

impl<'a> Node<'a> {
    /// What it is.
    pub fn kind(&self) -> NodeKind {
        match self.label() {
            Label::Rule(_) => NodeKind::Rule,
            Label::Token(_) => NodeKind::Token,
            Label::Inserted(_) => NodeKind::Inserted,
            Label::Skipped(_) => NodeKind::Skipped,
            Label::Broken(_) => NodeKind::Broken,
        }
    }

    /// The name of its rule or of its terminal.
    pub fn name(&self) -> &'a str {
        let grammar = self.tree.grammar;
        match self.label() {
            Label::Skipped(token) if token.terminal > grammar.end() => "",
            label => grammar.name(label.symbol()),
        }
    }

    /// For a [token](NodeKind::Token), the text that it matched. Other nodes have none.
    pub fn text(&self) -> Option<&'a str> {
        self.span().map(|span| &self.tree.text[span])
    }

    /// For a [token](NodeKind::Token), its bytes in the input. Other nodes have only a [range](Self::range).
    pub fn span(&self) -> Option<Range<usize>> {
        if let Label::Token(token) = self.label() { Some(token.span().range()) } else { None }
    }

    /// Its bytes in the input, from its first token through its last. A rule with no tokens has the
    /// empty range at the end of the token before it, which may lie before its parent's range.
    pub fn range(&self) -> Range<usize> {
        self.tree.tree.span(self.index).range()
    }

    /// Its children, left to right. A token has none.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + use<'a> {
        let tree = self.tree;
        tree.tree.children(self.index).map(move |index| Node { tree, index })
    }

    /// All the nodes under it and then itself, each after its children, as a bottom-up parser makes them.
    /// Unlike recursion on [`children`](Self::children), this needs no stack however deep the tree is.
    ///
    /// ```
    /// use elr::{Grammar, Net, Parser, Pilot};
    ///
    /// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> a T d ;  T -> b c ;")?)?)?)?;
    /// let tree = parser.parse("a b c d")?;
    /// let names: Vec<&str> = tree.root().postorder().map(|node| node.name()).collect();
    /// assert_eq!(names, ["a", "b", "c", "T", "d", "S"]);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn postorder(&self) -> impl DoubleEndedIterator<Item = Node<'a>> + ExactSizeIterator + use<'a> {
        let tree = self.tree;
        (tree.tree.first(self.index)..self.index + 1).map(move |index| Node { tree, index })
    }

    fn label(&self) -> Label {
        self.tree.tree.label(self.index)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tree { grammar, text, tree } = self.tree;
        out.write_str(&gather(|to| sexp(grammar, tree, self.index, text, to)))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), out)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
