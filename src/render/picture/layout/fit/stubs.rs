//! The arcs that stay beside their own box: loops, arcs to tags, and stub groups.

use super::grid::{GRID, Grid, Heading, Port, beside, ports, segments};
use super::{Link, Problem, RoutedArc};
use crate::render::picture::scene::rect::Rect;
use crate::render::picture::scene::{ARROW, Point};

/// How far a loop reaches out, and how wide it is.
const LOOP: Point = (20.0, 2.0 * GRID);
/// The shortest arc to a tag.
const STUB: f64 = 24.0;

/// The one of some routes from the box `home` that has room and costs least. Making the picture larger costs most.
fn best_of(
    grid: &Grid,
    home: Rect,
    reach: f64,
    candidates: impl Iterator<Item = (f64, RoutedArc)>,
) -> Option<RoutedArc> {
    let near = grid.surroundings(home.grown(reach));
    let mut best: Option<(f64, RoutedArc)> = None;
    for (cost, routed) in candidates {
        let area = segments(&routed.points).chain(routed.tag).fold(routed.label, Rect::union);
        let cost = cost + 6.0 * grid.bounds.growth_for(area);
        if best.as_ref().is_none_or(|(least, _)| cost < *least)
            && routed.tag.is_none_or(|tag| near.has_room_for_tag(tag) && !tag.grown(1.0).meets(routed.label))
            && near.has_room(routed.label, &routed.points)
            && segments(&routed.points).all(|line| near.is_free(line, home))
        {
            best = Some((cost, routed));
        }
    }
    best.map(|(_, routed)| routed)
}

pub(super) fn self_loop(grid: &Grid, home: Rect, link: Link) -> Option<RoutedArc> {
    let ports = ports(home);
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
            RoutedArc { points: points.clone(), label: beside(middle, port.outwards, link.label), tag: None };
        let flank = port.outwards.turned(2).from(far(back), 7.0);
        let aside = RoutedArc { points, label: beside(along.from(flank, 1.5), along, link.label), tag: None };
        Some([(cost, outside), (cost + 5.0, aside)])
    };
    best_of(
        grid,
        home,
        2.0 * LOOP.0 + link.label.0.max(link.label.1),
        ports.iter().filter_map(candidate).flatten(),
    )
}

/// A short arc to a tag, if it can be on the side that faces the `target`.
pub(super) fn tag(grid: &Grid, home: Rect, target: Option<Rect>, link: Link) -> Option<RoutedArc> {
    let candidates = ports(home).into_iter().flat_map(|port| {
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
            let routed =
                RoutedArc { points: vec![port.at, tip], label: beside(at, side, link.label), tag: Some(tag) };
            (cost + 10.0 * f64::from(rank), routed)
        })
    });
    best_of(grid, home, 2.0 * STUB + link.label.0.max(link.label.1) + link.tag.0, candidates)
}

/// A line down from a box, with a branch to the right for each of some arcs. A branch ends in a tag.
#[derive(Clone, Default)]
pub(super) struct StubGroup {
    links: Vec<usize>,
    /// The length of a branch.
    branch: f64,
    size: Point,
}

/// The room from one branch down to the next, whose label is above it.
fn pitch(link: &Link) -> f64 {
    link.label.1.max(link.tag.1) + 6.0
}

/// The stub group of each box. Most are empty.
pub(super) fn stub_groups(problem: &Problem<'_>, in_comb: &[bool]) -> Vec<StubGroup> {
    let mut stub_groups = vec![StubGroup::default(); problem.boxes.len()];
    for (index, link) in problem.links.iter().enumerate().filter(|&(index, _)| in_comb[index]) {
        let stub_group = &mut stub_groups[link.from];
        stub_group.links.push(index);
        stub_group.branch = stub_group.branch.max(link.label.0 + ARROW + 16.0);
    }
    for stub_group in &mut stub_groups {
        let links = || stub_group.links.iter().map(|&index| &problem.links[index]);
        if let Some(widest) = links().map(|link| link.tag.0).reduce(f64::max) {
            let below_last = links().next_back().map_or(0.0, |last| last.tag.1 / 2.0);
            stub_group.size =
                (GRID + stub_group.branch + widest, links().map(pitch).sum::<f64>() + below_last);
        }
    }
    stub_groups
}

impl StubGroup {
    /// The size of a box together with this stub group.
    pub fn block(&self, size: Point) -> Point {
        (size.0.max(self.size.0), size.1 + self.size.1)
    }

    pub fn draw(&self, links: &[Link], home: Rect, grid: &mut Grid, routed_arcs: &mut [Option<RoutedArc>]) {
        if self.links.is_empty() {
            return;
        }
        grid.add_solid(Rect::at((home.left, home.bottom), self.size));
        let (x, mut y) = (home.left + GRID, home.bottom);
        for &index in &self.links {
            let link = &links[index];
            y += pitch(link);
            let label = beside((x + 9.0 + link.label.0 / 2.0, y), Heading::North, link.label);
            let tag = Rect::at((x + self.branch, y - link.tag.1 / 2.0), link.tag);
            let points = vec![(x, home.bottom), (x, y), (x + self.branch, y)];
            routed_arcs[index] = Some(RoutedArc { points, label, tag: Some(tag) });
        }
    }
}
