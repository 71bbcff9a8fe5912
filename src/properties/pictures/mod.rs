//! Pictures, judged by their scenes alone: what a reader would see.

mod conflicts;
mod pilots;
mod railroads;
mod stacks;

use super::canonical;
use super::random::{Shape as GrammarShape, grammars};
use crate::net::Guides;
use crate::render::markup::rich::Rich;
use crate::render::picture::scene::{Form, Point, Shape};
use crate::render::picture::{NetDrafter, Paging, Placer, Rect, Scene, Style};

#[cfg(feature = "layout")]
const PLACER: Placer<'_> = Placer { engine: &crate::render::picture::built_in, threads: false };
#[cfg(not(feature = "layout"))]
const PLACER: Placer<'_> = Placer {
    engine: &|graph| {
        let plain = graphviz_rust::exec_dot(graph.to_owned(), vec![graphviz_rust::cmd::Format::Plain.into()]);
        Ok(String::from_utf8(plain.unwrap()).unwrap())
    },
    threads: false,
};

fn text_of(shape: &Shape) -> Option<&Rich> {
    if let Form::Text { text, .. } = &shape.form { Some(text) } else { None }
}

/// The room that a text takes, or a box that nothing else may enter.
fn area(shape: &Shape) -> Option<Rect> {
    match &shape.form {
        Form::Text { at, text, is_centred } => {
            let size = (text.width() * shape.style.font_size(), shape.style.font_size());
            Some(Rect::around((at.0 + if *is_centred { 0.0 } else { size.0 / 2.0 }, at.1), size))
        }
        Form::Box { corner, size, .. } => {
            let solid = [Style::State, Style::MState, Style::Tag, Style::Terminal, Style::Rule];
            solid.contains(&shape.style).then(|| Rect::at(*corner, *size))
        }
        Form::Curve { .. } => None,
    }
}

fn holds(outer: Rect, inner: Rect) -> bool {
    outer.grown(0.01).union(inner) == outer.grown(0.01)
}

/// Points along a curve, a few apart, through the tip of its arrow.
fn along(shape: &Shape) -> Vec<Point> {
    let Form::Curve { points, tip } = &shape.form else { return Vec::new() };
    let mut all = Vec::new();
    for curve in points.windows(4).step_by(3) {
        let steps = ((curve[3].0 - curve[0].0).hypot(curve[3].1 - curve[0].1) / 4.0).ceil().max(1.0);
        for step in 0..=steps as usize {
            let (t, s) = (step as f64 / steps, 1.0 - step as f64 / steps);
            let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
            all.push(
                curve
                    .iter()
                    .zip(weights)
                    .fold((0.0, 0.0), |sum, (at, w)| (sum.0 + w * at.0, sum.1 + w * at.1)),
            );
        }
    }
    all.extend(tip);
    all
}

/// Everything is on the page, and nothing overlaps but a text and the box that it is in.
fn assert_no_overlap(scene: &Scene, frame: Option<usize>, what: &str) {
    let page = Rect::at((0.0, 0.0), scene.size_of(frame));
    let areas: Vec<(Rect, &Shape)> =
        scene.shapes_in(frame).filter_map(|shape| Some((area(shape)?, shape))).collect();
    for (index, &(first, a)) in areas.iter().enumerate() {
        assert!(holds(page, first), "{a:?} is off the page in {what}");
        for &(second, b) in &areas[index + 1..] {
            let is_inside = text_of(a).is_none() && text_of(b).is_some() && holds(first, second);
            assert!(!first.meets(second) || is_inside, "{a:?} and {b:?} overlap in {what}");
        }
    }
}

/// No arc or track runs through a box or a text.
fn assert_no_crossing(scene: &Scene, frame: Option<usize>, what: &str) {
    let page = Rect::at((0.0, 0.0), scene.size_of(frame));
    let areas: Vec<Rect> = scene.shapes_in(frame).filter_map(area).map(|area| area.grown(-0.6)).collect();
    for curve in scene.shapes_in(frame).filter(|shape| shape.style != Style::Divider) {
        let points: Vec<Rect> = along(curve).into_iter().map(|point| Rect::between(point, point)).collect();
        let Some(bounds) = points.iter().copied().reduce(Rect::union) else { continue };
        assert!(holds(page, bounds), "{curve:?} leaves the page in {what}");
        for area in areas.iter().filter(|area| area.meets(bounds)) {
            assert!(
                !points.iter().any(|&point| area.meets(point)),
                "{curve:?} runs through {area:?} in {what}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(feature = "layout"), ignore = "needs Graphviz")]
fn the_labels_of_nets_stay_clear() {
    let samples = [
        include_str!("../../../nets/json.ebnf"),
        include_str!("../../../nets/pascal.ebnf"),
        include_str!("../../../nets/parens.ebnf"),
    ];
    let samples = samples.map(|text| (text.to_owned(), super::read(text).unwrap()));
    for (text, grammar) in grammars(20, &[GrammarShape::Ebnf], 40).into_iter().chain(samples) {
        let (pilot, rules) = (canonical(&grammar), grammar.rule_ids().collect::<Vec<_>>());
        let guides = Guides::new(pilot.net.clone()).unwrap();
        for guides in [None, Some(&guides)] {
            let figure = NetDrafter::new(&pilot.net, guides, &rules).figure();
            assert_no_overlap(&figure.scene(PLACER, Paging::default()).unwrap(), None, &text);
        }
    }
}
