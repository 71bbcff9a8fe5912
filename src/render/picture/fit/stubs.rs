//! The arcs that stay beside their own box: loops, arcs to tags, and combs.

use super::board::{Board, GRID, Heading, Port, beside, ports, segments};
use super::{Link, Problem, Wire};
use crate::render::picture::rect::Rect;
use crate::render::picture::scene::{ARROW, Point};

/// How far a loop reaches out, and how wide it is.
const LOOP: Point = (20.0, 2.0 * GRID);
/// The shortest arc to a tag.
const STUB: f64 = 24.0;

/// The one of some wires from the box `own` that has room and costs least. Making the picture larger costs most.
fn best_of(
    board: &Board,
    own: Rect,
    reach: f64,
    candidates: impl Iterator<Item = (f64, Wire)>,
) -> Option<Wire> {
    let near = board.surroundings(own.grown(reach));
    let mut best: Option<(f64, Wire)> = None;
    for (cost, wire) in candidates {
        let area = segments(&wire.points).chain(wire.tag).fold(wire.label, Rect::union);
        let cost = cost + 6.0 * board.bounds.growth_for(area);
        if best.as_ref().is_none_or(|(least, _)| cost < *least)
            && wire.tag.is_none_or(|tag| near.has_room_for_tag(tag) && !tag.grown(1.0).meets(wire.label))
            && near.has_room(wire.label, &wire.points)
            && segments(&wire.points).all(|line| near.is_free(line, own))
        {
            best = Some((cost, wire));
        }
    }
    best.map(|(_, wire)| wire)
}

pub(super) fn self_loop(board: &Board, own: Rect, link: Link) -> Option<Wire> {
    let ports = ports(own);
    let candidate = |port: &Port| {
        let along = if port.outwards.is_across() { Heading::South } else { Heading::East };
        let back = along.from(port.at, LOOP.1);
        ports.iter().find(|other| other.at == back && other.outwards == port.outwards)?;
        // Its far side is on the grid, so that other arcs know of it.
        let far = |at: Point| {
            let (x, y) = port.outwards.from(at, LOOP.0 + 2.0);
            ((x / GRID).round() * GRID, (y / GRID).round() * GRID)
        };
        let points = vec![port.at, far(port.at), far(back), back];
        let middle = along.from(far(port.at), LOOP.1 / 2.0);
        let cost = port.off_centre + if port.outwards == Heading::North { 0.0 } else { 15.0 };
        let outside =
            Wire { points: points.clone(), label: beside(middle, port.outwards, link.label), tag: None };
        let flank = port.outwards.turned(2).from(far(back), 7.0);
        let aside = Wire { points, label: beside(along.from(flank, 1.5), along, link.label), tag: None };
        Some([(cost, outside), (cost + 5.0, aside)])
    };
    best_of(
        board,
        own,
        2.0 * LOOP.0 + link.label.0.max(link.label.1),
        ports.iter().filter_map(candidate).flatten(),
    )
}

/// A short arc to a tag, if it can be on the side that faces the `target`.
pub(super) fn tag(board: &Board, own: Rect, target: Option<Rect>, link: Link) -> Option<Wire> {
    let candidates = ports(own).into_iter().flat_map(|port| {
        let outwards = port.outwards;
        let length = STUB.max(outwards.extent(link.label) + ARROW + 5.0);
        let tip = outwards.from(port.at, length);
        let tag = Rect::around(outwards.from(tip, outwards.extent(link.tag) / 2.0), link.tag);
        let at = outwards.from(port.at, (length - ARROW) / 2.0 + 1.5);
        let distance = |from: Point| {
            target.map_or(-from.0, |target| (target.centre().0 - from.0).hypot(target.centre().1 - from.1))
        };
        let cost = 0.3 * port.off_centre + 0.2 * length + 0.1 * distance(tip);
        let sides = if outwards.is_across() {
            [Heading::North, Heading::South]
        } else {
            [Heading::East, Heading::West]
        };
        (0..).zip(sides).map(move |(rank, side)| {
            let wire =
                Wire { points: vec![port.at, tip], label: beside(at, side, link.label), tag: Some(tag) };
            (cost + 10.0 * f64::from(rank), wire)
        })
    });
    best_of(board, own, 2.0 * STUB + link.label.0.max(link.label.1) + link.tag.0, candidates)
}

/// A trunk under a box, with a tooth to the right for each of some arcs. A tooth ends in a tag.
#[derive(Clone, Default)]
pub(super) struct Comb {
    links: Vec<usize>,
    /// The length of a tooth.
    tooth: f64,
    size: Point,
}

/// The room from one tooth down to the next, whose label is above it.
fn pitch(link: &Link) -> f64 {
    link.label.1.max(link.tag.1) + 6.0
}

/// The comb of each box. Most are empty.
pub(super) fn combs(problem: &Problem<'_>, in_comb: &[bool]) -> Vec<Comb> {
    let mut combs = vec![Comb::default(); problem.boxes.len()];
    for (index, link) in problem.links.iter().enumerate().filter(|&(index, _)| in_comb[index]) {
        let comb = &mut combs[link.from];
        comb.links.push(index);
        comb.tooth = comb.tooth.max(link.label.0 + ARROW + 16.0);
    }
    for comb in &mut combs {
        let links = || comb.links.iter().map(|&index| &problem.links[index]);
        if let Some(widest) = links().map(|link| link.tag.0).reduce(f64::max) {
            let below_last = links().next_back().map_or(0.0, |last| last.tag.1 / 2.0);
            comb.size = (GRID + comb.tooth + widest, links().map(pitch).sum::<f64>() + below_last);
        }
    }
    combs
}

impl Comb {
    /// The size of a box together with this comb.
    pub fn block(&self, size: Point) -> Point {
        (size.0.max(self.size.0), size.1 + self.size.1)
    }

    pub fn draw(&self, links: &[Link], own: Rect, board: &mut Board, wires: &mut [Option<Wire>]) {
        if self.links.is_empty() {
            return;
        }
        board.add_solid(Rect::at((own.left, own.bottom), self.size));
        let (x, mut y) = (own.left + GRID, own.bottom);
        for &index in &self.links {
            let link = &links[index];
            y += pitch(link);
            let label = beside((x + 9.0 + link.label.0 / 2.0, y), Heading::North, link.label);
            let tag = Rect::at((x + self.tooth, y - link.tag.1 / 2.0), link.tag);
            let points = vec![(x, own.bottom), (x, y), (x + self.tooth, y)];
            wires[index] = Some(Wire { points, label, tag: Some(tag) });
        }
    }
}
