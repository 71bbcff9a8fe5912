//! A train that follows the tracks of a diagram can spell just the strings that the rule matches.

use std::collections::BTreeSet;

use super::*;
use crate::grammar::{Grammar, RuleId};
use crate::net::{Net, StateId};
use crate::properties::read;
use crate::render::picture::Railroad;

/// A point, with whether a train that is there heads for the right.
type Place = (i64, i64, bool);

/// A stretch of track, with the name of the box that it runs through, if it does.
struct Track {
    from: Place,
    to: Place,
    name: Option<String>,
    is_straight: bool,
}

fn place((x, y): Point, heads_right: bool) -> Place {
    ((x * 16.0).round() as i64, (y * 16.0).round() as i64, heads_right)
}

/// Every curve and every box, each in both directions. A train cannot turn round.
fn tracks(scene: &Scene) -> Vec<Track> {
    let mut tracks = Vec::new();
    let mut add = |(from, leaves_right): (Point, bool),
                   (to, arrives_right): (Point, bool),
                   name: Option<String>,
                   is_straight: bool| {
        tracks.push(Track {
            from: place(to, !arrives_right),
            to: place(from, !leaves_right),
            name: name.clone(),
            is_straight,
        });
        tracks.push(Track {
            from: place(from, leaves_right),
            to: place(to, arrives_right),
            name,
            is_straight,
        });
    };
    for (index, shape) in scene.shapes.iter().enumerate() {
        match (&shape.form, area(shape)) {
            (Form::Box { .. }, Some(rect)) => {
                let name = text_of(&scene.shapes[index + 1]).unwrap().to_string();
                add(
                    ((rect.left, rect.centre().1), true),
                    ((rect.right, rect.centre().1), true),
                    Some(name),
                    false,
                );
            }
            (Form::Curve { tip: None, .. }, _) => {
                let points = along(shape);
                let (first, last) = (points[0], points[points.len() - 1]);
                let second = points.iter().find(|point| (point.0 - first.0).abs() > 0.01);
                let before = points.iter().rfind(|point| (point.0 - last.0).abs() > 0.01);
                // The buffers at the two ends are upright.
                let (Some(second), Some(before)) = (second, before) else { continue };
                add(
                    (first, second.0 > first.0),
                    (last, last.0 > before.0),
                    None,
                    points.iter().all(|point| (point.1 - first.1).abs() < 0.01),
                );
            }
            _ => {}
        }
    }
    tracks
}

fn is_behind(a: Place, b: Place) -> bool {
    (a.1 - b.1).abs() <= 1 && a.2 == b.2 && if a.2 { a.0 <= b.0 + 1 } else { b.0 <= a.0 + 1 }
}

/// Where a train that is at `at` can get to on one stretch. Others branch off a straight one anywhere.
fn ride(at: Place, track: &Track, all: &[Track]) -> Vec<Place> {
    if track.is_straight && is_behind(track.from, at) && is_behind(at, track.to) {
        let starts = all.iter().map(|other| other.from).chain([track.to]);
        return starts.filter(|&start| is_behind(at, start) && is_behind(start, track.to)).collect();
    }
    if is_behind(at, track.from) && is_behind(track.from, at) { vec![track.to] } else { Vec::new() }
}

/// All that can be reached from some places without passing a box.
fn coast(mut pending: Vec<Place>, tracks: &[Track]) -> BTreeSet<Place> {
    let mut reached = BTreeSet::new();
    while let Some(at) = pending.pop() {
        if reached.insert(at) {
            let open = tracks.iter().filter(|track| track.name.is_none());
            pending.extend(open.flat_map(|track| ride(at, track, tracks)));
        }
    }
    reached
}

/// Walks the rule's machine and the tracks together, to the end of both.
fn assert_same_strings(net: &Net, rule: RuleId, scene: &Scene, what: &str) {
    let tracks = tracks(scene);
    let rightwards = || tracks.iter().filter(|track| track.to.2 && track.from.2);
    let start = rightwards().map(|track| track.from).min().unwrap();
    let end = rightwards().map(|track| track.to).max().unwrap();
    let mut seen: BTreeSet<(StateId, BTreeSet<Place>)> = BTreeSet::new();
    let mut pending = vec![(net.initial(rule), coast(vec![start], &tracks))];
    while let Some((state, places)) = pending.pop() {
        if !seen.insert((state, places.clone())) {
            continue;
        }
        assert_eq!(places.contains(&end), net.states[state].is_final(), "{what}");
        let is_entered = |track: &&Track| places.iter().any(|&at| !ride(at, track, &tracks).is_empty());
        let boxes: Vec<&Track> =
            tracks.iter().filter(|track| track.name.is_some()).filter(is_entered).collect();
        let arcs = &net.states[state].arcs;
        let names: BTreeSet<String> =
            arcs.iter().map(|arc| net.grammar.label(arc.symbol).to_string()).collect();
        assert_eq!(
            boxes.iter().filter_map(|track| track.name.clone()).collect::<BTreeSet<_>>(),
            names,
            "{what}"
        );
        for arc in arcs {
            let passed =
                boxes.iter().filter(|track| track.name.as_deref() == Some(&net.grammar.label(arc.symbol)));
            pending.push((arc.to, coast(passed.map(|track| track.to).collect(), &tracks)));
        }
    }
}

fn check(grammar: &std::sync::Arc<Grammar>, room: f64, what: &str) {
    let net = crate::pilot::Method::Elr1.net(grammar).unwrap();
    for rule in grammar.rule_ids() {
        let scene = Railroad::new(grammar, &[]).of_rule(rule, room, &|_| false).finish(&[]);
        assert_no_overlap(&scene, None, what);
        assert_no_crossing(&scene, None, what);
        assert_same_strings(&net, rule, &scene, what);
    }
}

#[test]
fn the_tracks_spell_the_rule() {
    for (index, (text, grammar)) in grammars(22, &[GrammarShape::Ebnf], 40).into_iter().enumerate() {
        check(&grammar, [900.0, 200.0][index % 2], &text);
    }
}

#[test]
fn long_rules_are_folded_and_wide_choices_set_in_columns() {
    let words =
        |separator: &str| (0..24).map(|number| format!("w{number}")).collect::<Vec<_>>().join(separator);
    let text = format!("S -> a (({}) | b)* c? (ε | ({})+ d)? e ;", words(" "), words(" | "));
    let grammar = read(&text).unwrap();
    check(&grammar, 600.0, &text);
    let (width, height) = Railroad::new(&grammar, &[]).of_rule(RuleId(0), 600.0, &|_| false).size;
    assert!(width <= 600.0 && height < 24.0 * 35.0, "{width} by {height}");
}
