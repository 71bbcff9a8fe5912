//! The scene of a syntax tree, whole or growing move by move. It needs no Graphviz.

use super::scene::{FONT, LINE, Point, Scene, measure};
use super::theme::Style;
use crate::diagnostic::{Result, limits, shorten};
use crate::net::Net;
use crate::parser::trace::Moves;
use crate::parser::{Label, Tree};
use crate::render::markup::rich::{Face, Rich};
use crate::render::parse::moves::{action, counted, stack};
use crate::render::parse::tree;
use crate::render::words::names::m_state;

const GAP: f64 = 14.0;
const LEVEL: f64 = 52.0;

pub(crate) struct TreeFigure<'a> {
    pub net: &'a Net,
    /// After a rejection this may be several trees.
    pub tree: &'a Tree,
    pub input: &'a str,
}

impl TreeFigure<'_> {
    /// A node's text, and a remark to go under it.
    pub(super) fn caption(&self, node: u32) -> (Rich, Rich) {
        let label = self.tree.label(node);
        let (text, remark) = tree::caption(&self.net.grammar, label, self.input);
        let face = if label.symbol().rule().is_some() { Face::Rule } else { Face::Terminal };
        (Rich::of(face, shorten(&text, 40)), Rich::from(shorten(&remark, 40)))
    }

    pub fn scene(&self) -> Result<Scene> {
        Ok(self.draw(|_| 0)?.finish(&[]))
    }

    /// A frame for each move, with the move and the stack before it written above the tree.
    pub fn frames(&self, moves: &Moves) -> Result<Scene> {
        let steps: Vec<_> = counted(self.net, moves).collect();
        limits::FRAMES.check(steps.len())?;
        let mut scene = Scene { frames: Some(steps.len()), ..Scene::default() };
        for (frame, step) in steps.iter().enumerate() {
            let element = |element: &crate::parser::trace::Element| {
                element.symbol.map_or(Rich::default(), |s| self.net.symbol(s) + " ")
                    + m_state(element.m_state)
            };
            let stack = Rich::from("stack:  ") + Rich::join(stack(moves, step).into_iter().map(element), " ");
            let next = Rich::of(
                Face::Terminal,
                shorten(
                    &crate::diagnostic::visible(crate::render::parse::rejection::found(
                        &self.net.grammar,
                        step.lookahead,
                        self.input,
                    )),
                    20,
                ),
            );
            let action =
                Rich::from(format!("move {}, on ", frame + 1)) + next + ":  " + action(self.net, moves, step);
            for (line, (text, style)) in [(stack, Style::Text), (action, Style::Name)].into_iter().enumerate()
            {
                scene.size.0 = scene.size.0.max(text.width() * FONT);
                scene.text((0.0, (line as f64 + 0.5) * (LINE + 3.0)), text, style).frames = frame..frame + 1;
            }
        }
        let tree = self.growing(moves)?;
        let left = (scene.size.0 - tree.size.0).max(0.0) / 2.0;
        scene.place(tree, (left, 3.0 * LINE));
        Ok(scene.finish(&[]))
    }

    /// The tree alone, each node seen from the move that builds it.
    pub(in crate::render) fn growing(&self, moves: &Moves) -> Result<Scene> {
        let sizes: Vec<u32> = counted(self.net, moves).map(|step| step.nodes).collect();
        self.draw(|node| sizes.partition_point(|&size| size <= node))
    }

    /// Each subtree gets a strip as wide as it needs, and its root stands over its children.
    fn draw(&self, first_frame: impl Fn(u32) -> usize) -> Result<Scene> {
        let (tree, count) = (self.tree, self.tree.len() as usize);
        limits::PICTURE_SIZE.check(count)?;
        let captions: Vec<(Rich, Rich)> = (0..tree.len()).map(|node| self.caption(node)).collect();
        let own_width = |node: u32| {
            (captions[node as usize].0.width() * FONT)
                .max(measure(std::slice::from_ref(&captions[node as usize].1), Style::Remark).0)
                + GAP
        };
        let mut widths = vec![0.0; count];
        let below =
            |widths: &[f64], node: u32| tree.children(node).map(|child| widths[child as usize]).sum::<f64>();
        for node in 0..tree.len() {
            widths[node as usize] = own_width(node).max(below(&widths, node)).max(2.0 * GAP);
        }
        let roots: Vec<u32> =
            std::iter::successors(tree.len().checked_sub(1), |&root| tree.first(root).checked_sub(1))
                .collect();
        let mut corners: Vec<Point> = vec![(0.0, 0.0); count];
        let spread = |corners: &mut [Point], nodes: &mut dyn Iterator<Item = u32>, mut corner: Point| {
            nodes.for_each(|node| {
                (corners[node as usize], corner.0) = (corner, corner.0 + widths[node as usize])
            });
        };
        spread(&mut corners, &mut roots.iter().rev().copied(), (0.0, LINE / 2.0));
        for node in (0..tree.len()).rev() {
            let (left, top) = corners[node as usize];
            spread(
                &mut corners,
                &mut tree.children(node),
                (left + (widths[node as usize] - below(&widths, node)) / 2.0, top + LEVEL),
            );
        }
        let (mut scene, mut centres) = (Scene::default(), Vec::<Point>::new());
        for (node, (text, remark)) in (0..).zip(&captions) {
            let ((left, y), width, children) =
                (corners[node as usize], widths[node as usize], tree.children(node).collect::<Vec<u32>>());
            let over = children
                .first()
                .zip(children.last())
                .map(|(&a, &b)| (centres[a as usize].0 + centres[b as usize].0) / 2.0);
            let half = own_width(node) / 2.0;
            let x = over.unwrap_or(left + width / 2.0).min(left + width - half).max(left + half);
            centres.push((x, y));
            scene.since = first_frame(node);
            let label = tree.label(node);
            let is_sound = matches!(label, Label::Token(_) | Label::Rule(_));
            scene.centred((x, y), text.clone(), if label.is_leaf() { Style::Text } else { Style::Name });
            let mut bottom = y + LINE / 2.0 + 1.0;
            if !remark.is_empty() {
                scene.centred(
                    (x, y + LINE - 2.0),
                    remark.clone(),
                    if is_sound { Style::Remark } else { Style::Warning },
                );
                bottom += LINE - 4.0;
            }
            let mut ends: Vec<Point> = children.iter().map(|&child| centres[child as usize]).collect();
            if ends.is_empty() && !label.is_leaf() {
                ends.push((x, y + LEVEL));
                scene.centred(ends[0], Rich::from("ε"), Style::Text);
            }
            for end in &ends {
                scene.line((x, bottom), (end.0, end.1 - LINE / 2.0 - 2.0), Style::Arc);
            }
            scene.size = (
                scene.size.0.max(left + width),
                scene.size.1.max(ends.first().map_or(bottom, |end| end.1 + LINE / 2.0)),
            );
        }
        Ok(scene)
    }
}
