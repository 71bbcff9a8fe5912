//! The scene of a tree: of an input, whole or growing move by move, or of an example.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Result, limits, shorten};
use crate::grammar::Symbol;
use crate::net::Net;
use crate::parser::bottom_up::trace::Moves;
use crate::parser::{Label, Tree};
use crate::render::markup::rich::{Face, Rich};
use crate::render::parse::moves::counted;
use crate::render::parse::tree;
use crate::render::picture::scene::theme::Style;
use crate::render::picture::scene::{FONT, LINE, Point, Scene};
use crate::runtime::postorder::{Node, Postorder};

const GAP: f64 = 14.0;
const LEVEL: f64 = 52.0;

/// A node of a tree that is to be drawn.
#[derive(Clone, Default)]
pub(crate) struct DrawnNode {
    pub text: Rich,
    /// What stands under the text, and whether that tells of an error.
    pub remark: Rich,
    pub is_faulty: bool,
    /// Whether it stands out, with the lines to its children.
    pub is_marked: bool,
    /// Where its subtree begins, unless it is a leaf.
    pub first: Option<u32>,
    pub first_frame: usize,
}

impl Node for DrawnNode {
    fn first(&self) -> Option<u32> {
        self.first
    }
}

impl DrawnNode {
    fn width(&self) -> f64 {
        (self.text.width() * FONT).max(self.remark.width() * Style::Remark.font_size()) + GAP
    }

    /// Draws it with lines to some children, and gives the lowest that it reaches.
    fn draw(&self, (x, y): Point, mut children: Vec<Point>, scene: &mut Scene) -> f64 {
        scene.since = self.first_frame;
        let mut bottom = y + LINE / 2.0 + 1.0;
        if self.is_marked {
            scene.pill(
                (x, y),
                ((self.text.width() * FONT + GAP - 2.0).max(LINE + 3.0), LINE + 3.0),
                Style::Mark,
            );
        }
        scene.centred(
            (x, y),
            self.text.clone(),
            if self.first.is_none() { Style::Text } else { Style::Name },
        );
        if !self.remark.is_empty() {
            let style = if self.is_faulty { Style::Warning } else { Style::Remark };
            scene.centred((x, y + LINE - 2.0), self.remark.clone(), style);
            bottom += LINE - 4.0;
        }
        if children.is_empty() && self.first.is_some() {
            children.push((x, y + LEVEL));
            scene.centred(children[0], Rich::from("ε"), Style::Text);
        }
        let style = if self.is_marked { Style::Rival } else { Style::Arc };
        for child in &children {
            scene.line((x, bottom), (child.0, child.1 - LINE / 2.0 - 2.0), style);
        }
        children.first().map_or(bottom, |child| child.1 + LINE / 2.0)
    }
}

/// One tree, or several side by side. Each subtree gets a strip as wide as it needs, and its root
/// stands over its children.
pub(crate) fn draw(tree: &Postorder<DrawnNode>) -> Scene {
    let mut widths: Vec<f64> = Vec::new();
    let below =
        |widths: &[f64], node: u32| tree.children(node).map(|child| widths[child as usize]).sum::<f64>();
    for (node, drawn_node) in (0..).zip(&tree.nodes) {
        widths.push(drawn_node.width().max(below(&widths, node)).max(2.0 * GAP));
    }

    // The left end of each strip, and the height of its root.
    let mut corners: Vec<Point> = vec![(0.0, 0.0); widths.len()];
    let spread = |corners: &mut [Point], nodes: &mut dyn Iterator<Item = u32>, mut corner: Point| {
        for node in nodes {
            corners[node as usize] = corner;
            corner.0 += widths[node as usize];
        }
    };
    let roots: Vec<u32> =
        std::iter::successors(tree.len().checked_sub(1), |&root| tree.first(root).checked_sub(1)).collect();
    spread(&mut corners, &mut roots.into_iter().rev(), (0.0, LINE / 2.0));
    for node in (0..tree.len()).rev() {
        let (left, top) = corners[node as usize];
        let indent = (widths[node as usize] - below(&widths, node)) / 2.0;
        spread(&mut corners, &mut tree.children(node), (left + indent, top + LEVEL));
    }

    let mut scene = Scene::default();
    let mut centres: Vec<Point> = Vec::new();
    for (node, drawn_node) in (0..).zip(&tree.nodes) {
        let ((left, y), width) = (corners[node as usize], widths[node as usize]);
        let children: Vec<Point> = tree.children(node).map(|child| centres[child as usize]).collect();
        let over = children.first().zip(children.last()).map(|(first, last)| first.0.midpoint(last.0));
        let half = drawn_node.width() / 2.0;
        let x = over.unwrap_or(left + width / 2.0).min(left + width - half).max(left + half);
        centres.push((x, y));
        let bottom = drawn_node.draw((x, y), children, &mut scene);
        scene.size = (scene.size.0.max(left + width), scene.size.1.max(bottom));
    }
    scene
}

/// The syntax tree of an input.
pub(crate) struct TreeFigure<'a> {
    pub net: &'a Net,
    /// After a rejection this may be several trees.
    pub tree: &'a Tree,
    pub input: &'a str,
}

impl TreeFigure<'_> {
    /// A node's text, and a remark to go under it.
    pub(crate) fn caption(&self, node: u32) -> (Rich, Rich) {
        let label = self.tree.label(node);
        let (text, remark) = tree::caption(&self.net.grammar, label, self.input);
        let face = if label.symbol().rule().is_some() { Face::Rule } else { Face::Terminal };
        (Rich::of(face, shorten(&text, 40)), Rich::from(shorten(&remark, 40)))
    }

    pub fn scene(&self) -> Result<Scene> {
        Ok(self.draw(|_| 0, |_| false)?.finish(&[]))
    }

    /// The tree, with a mark on each node that `other` lacks. A node is known by its rule, its text and its children's
    /// symbols.
    pub fn compared_with(&self, other: &Tree) -> Result<Scene> {
        limits::PICTURE_SIZE.check(other.len() as usize)?;
        let identity = |tree: &Tree, node: u32| {
            let children: Vec<Symbol> = tree.children(node).map(|child| tree.label(child).symbol()).collect();
            (tree.label(node).symbol(), tree.span(node), children)
        };
        let shared: FxHashSet<_> = (0..other.len()).map(|node| identity(other, node)).collect();
        Ok(self.draw(|_| 0, |node| !shared.contains(&identity(self.tree, node)))?.finish(&[]))
    }

    /// The tree with a frame for each move, as it is before that move.
    pub(in crate::render) fn growing(&self, moves: &Moves) -> Result<Scene> {
        let sizes_after: Vec<u32> = counted(self.net, moves).map(|step| step.nodes).collect();
        self.draw(|node| sizes_after.partition_point(|&size| size <= node) + 1, |_| false)
    }

    fn draw(&self, first_frame: impl Fn(u32) -> usize, is_marked: impl Fn(u32) -> bool) -> Result<Scene> {
        limits::PICTURE_SIZE.check(self.tree.len() as usize)?;
        let drawn_node = |node: u32| {
            let (text, remark) = self.caption(node);
            DrawnNode {
                text,
                remark,
                is_faulty: !matches!(self.tree.label(node), Label::Token(_) | Label::Rule(_)),
                is_marked: is_marked(node),
                first: (!self.tree.is_leaf(node)).then(|| self.tree.first(node)),
                first_frame: first_frame(node),
            }
        };
        Ok(draw(&Postorder { nodes: (0..self.tree.len()).map(drawn_node).collect() }))
    }
}
