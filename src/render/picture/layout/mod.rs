//! The coordinates of a machine, from Graphviz's `dot`, which is given only boxes of fixed sizes and no user's text.

pub(crate) mod fit;
pub(crate) mod split;

use std::collections::VecDeque;

use graphviz_rust::dot_structures::Stmt;
use rustc_hash::FxHashMap;

use super::automata::figure::Edge;
use super::formats::dot::{attributes, edge, html, node, print};
use super::scene::theme::Style;
use super::scene::{ARROW, Form, Point, Scene, measure};
use crate::diagnostic::{Diagnostic, Result, limits};

const POINTS_PER_INCH: f64 = 72.0;
/// Above this many arcs, `dot` is told to spend less on crossings and on straightness.
const MANY_ARCS: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub size: Point,
    pub is_round: bool,
}

pub(super) struct Route {
    points: Vec<Point>,
    label: Point,
}

pub(super) struct Layout {
    pub size: Point,
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
}

/// Turns a graph in DOT into the `plain` output of Graphviz's `dot`.
pub(crate) type Engine<'a> = &'a (dyn Fn(&str) -> Result<String> + Sync);

#[cfg(feature = "layout")]
pub(crate) fn built_in(source: &str) -> Result<String> {
    let laid_out = graphviz_pure::render_dot(source, "dot", "plain");
    laid_out
        .map(|rendered| rendered.into_output())
        .map_err(|error| Diagnostic::error("layout", format!("the layout failed: {error}")))
}

#[cfg(not(feature = "layout"))]
pub(crate) fn built_in(_: &str) -> Result<String> {
    let error = Diagnostic::error("layout", "this build has no engine of its own to lay out nets");
    Err(error.help("turn on the feature `layout`, or give one in `ShowOptions::layout`"))
}

/// How pictures are laid out.
#[derive(Clone, Copy)]
pub(crate) struct Placer<'a> {
    pub engine: Engine<'a>,
    /// Whether the machines of a net may be laid out side by side.
    pub threads: bool,
}

impl Placer<'_> {
    pub(super) fn lay_out(self, blocks: &[Block], edges: &[Edge]) -> Result<Layout> {
        limits::PICTURE_NODES.check(blocks.len())?;
        limits::PICTURE_ARCS.check(edges.len())?;
        let inches = |points: f64| format!("{:.3}", points / POINTS_PER_INCH);
        let effort = [("mclimit", "0.2"), ("nslimit", "1"), ("nslimit1", "1"), ("searchsize", "10")];
        let settings = [("rankdir", "LR"), ("nodesep", "0.25"), ("ranksep", "0.3")];
        let mut statements: Vec<Stmt> = attributes(&settings).into_iter().map(Stmt::Attribute).collect();
        statements
            .extend(attributes(&effort).into_iter().filter(|_| edges.len() > MANY_ARCS).map(Stmt::Attribute));
        for (index, block) in blocks.iter().enumerate() {
            let (width, height, shape) =
                (inches(block.size.0), inches(block.size.1), if block.is_round { "ellipse" } else { "box" });
            let settings = [
                ("shape", shape),
                ("fixedsize", "true"),
                ("label", ""),
                ("width", &width),
                ("height", &height),
            ];
            statements.push(node(&index.to_string(), attributes(&settings)));
        }
        for link in edges {
            let (width, height) = measure(&link.label, Style::Text);
            let label = format!(
                "<table border=\"0\" cellpadding=\"0\" cellspacing=\"0\"><tr><td width=\"{:.0}\" height=\"{:.0}\"></td></tr></table>",
                width + 8.0,
                height + 2.0
            );
            let mut settings = attributes(&[("arrowsize", &format!("{}", ARROW / 10.0 - 0.1))]);
            settings.extend((!link.label.is_empty()).then(|| html("label", &label)));
            statements.push(edge(&link.from.to_string(), &link.to.to_string(), settings));
        }
        let layout = read(&(self.engine)(&print("layout", statements))?, blocks.len(), edges);
        let mut layout =
            layout.ok_or_else(|| Diagnostic::error("layout", "Graphviz gave no usable layout"))?;
        layout.draw_labels_in(blocks, edges);
        Ok(layout)
    }
}

impl Layout {
    /// `dot` can leave a label nearer to another arc than to its own. Each is moved towards its own
    /// until it would touch an arc, a node or another label.
    fn draw_labels_in(&mut self, blocks: &[Block], edges: &[Edge]) {
        let samples: Vec<Vec<Point>> = self.routes.iter().map(Route::samples).collect();
        let sizes: Vec<Point> = edges.iter().map(|edge| measure(&edge.label, Style::Text)).collect();
        for index in (0..edges.len()).filter(|&index| !edges[index].label.is_empty()) {
            let (from, size) = (self.routes[index].label, sizes[index]);
            let distance = |point: &Point| (point.0 - from.0).hypot(point.1 - from.1);
            let Some(to) = samples[index].iter().min_by(|a, b| distance(a).total_cmp(&distance(b))) else {
                continue;
            };
            let reach = distance(to) + size.0 + size.1;
            let arcs = samples
                .iter()
                .flatten()
                .filter(|point| distance(point) < reach)
                .map(|&point| (point, (0.0, 0.0)));
            let nodes = self.centres.iter().zip(blocks).map(|(&centre, block)| (centre, block.size));
            let labels = (0..edges.len())
                .filter(|&other| other != index)
                .map(|other| (self.routes[other].label, sizes[other]));
            let obstacles: Vec<(Point, Point)> = arcs.chain(nodes).chain(labels).collect();
            let is_clear = |at: &Point| {
                obstacles.iter().all(|(centre, extent)| {
                    (at.0 - centre.0).abs() * 2.0 > size.0 + extent.0 + 8.0
                        || (at.1 - centre.1).abs() * 2.0 > size.1 + extent.1 + 2.0
                })
            };
            let way = (1..distance(to) as usize).map(|step| step as f64 / distance(to));
            let way = way.map(|part| (from.0 + (to.0 - from.0) * part, from.1 + (to.1 - from.1) * part));
            self.routes[index].label = way.take_while(is_clear).last().unwrap_or(from);
        }
    }
}

/// Reads Graphviz's `plain` output.
fn read(plain: &str, nodes: usize, edges: &[Edge]) -> Option<Layout> {
    let mut layout = Layout { size: (0.0, 0.0), centres: vec![(0.0, 0.0); nodes], routes: Vec::new() };
    let mut routes: FxHashMap<(usize, usize), VecDeque<Route>> = FxHashMap::default();
    for line in plain.replace("\\\n", "").lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let number = |index: usize| words.get(index)?.trim_matches('"').parse::<usize>().ok();
        let length = |index: usize| Some(words.get(index)?.parse::<f64>().ok()? * POINTS_PER_INCH);
        let height = layout.size.1;
        let point = |index: usize| Some((length(index)?, height - length(index + 1)?));
        match words[0] {
            "graph" => layout.size = (length(2)?, length(3)?),
            "node" => *layout.centres.get_mut(number(1)?)? = point(2)?,
            "edge" => {
                let points =
                    (0..number(3)?).map(|index| point(4 + 2 * index)).collect::<Option<Vec<Point>>>()?;
                routes
                    .entry((number(1)?, number(2)?))
                    .or_default()
                    .push_back(Route { points, label: point(words.len() - 4)? });
            }
            _ => {}
        }
    }
    layout.routes =
        edges.iter().map(|edge| routes.get_mut(&(edge.from, edge.to))?.pop_front()).collect::<Option<_>>()?;
    Some(layout)
}

impl Route {
    /// Points along the curve, a few apart.
    fn samples(&self) -> Vec<Point> {
        let segment = |p: &[Point]| {
            let (count, p) = (
                ((p[3].0 - p[0].0).hypot(p[3].1 - p[0].1) / 5.0).clamp(8.0, 100.0) as usize,
                [p[0], p[1], p[2], p[3]],
            );
            (0..=count).map(move |step| {
                let (t, u) = (step as f64 / count as f64, 1.0 - step as f64 / count as f64);
                let weights = [u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t];
                p.iter().zip(weights).fold((0.0, 0.0), |sum, (point, weight)| {
                    (sum.0 + point.0 * weight, sum.1 + point.1 * weight)
                })
            })
        };
        self.points.windows(4).step_by(3).flat_map(segment).collect()
    }

    pub fn draw(&self, edge: &Edge, scene: &mut Scene) {
        let Some(&end) = self.points.last() else { return };
        let before =
            self.points.iter().rev().find(|&&point| point != end).copied().unwrap_or((end.0 - 1.0, end.1));
        let scale = ARROW / (end.0 - before.0).hypot(end.1 - before.1);
        let tip = Some((end.0 + (end.0 - before.0) * scale, end.1 + (end.1 - before.1) * scale));
        scene.add(Form::Curve { points: self.points.clone(), tip }, edge.style);
        scene.label(self.label, &edge.label, edge.style.label());
    }
}
