//! The way of an arc from one box to another: A* along the grid, in which bends and crossings count as detours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::grid::{ACROSS, BLOCKED, BOX_CLEARANCE, DOWN, GRID, Grid, Heading, Port, ports};
use super::{Link, RoutedArc, label};
use crate::render::picture::scene::Point;
use crate::render::picture::scene::rect::Rect;

/// The costs of a route.
const STEP: u32 = 4;
const BEND: u32 = 14;
const CROSSING: u32 = 44;
/// For each step right beside another arc, or outside what the picture covers so far.
const CROWDED: u32 = 3;
/// How many routes are tried for one that has room for its label.
const TRIES: usize = 4;

/// A port, and the first point of the grid outside it.
#[derive(Clone, Copy)]
struct Exit {
    port: Port,
    cell: usize,
    cost: u32,
}

fn gates(grid: &Grid, home: Rect) -> Vec<Exit> {
    let near = grid.surroundings(home.grown(BOX_CLEARANCE + GRID));
    let gate = |port: Port| {
        let cell = grid.cell(port.outwards.from(port.at, BOX_CLEARANCE + GRID / 2.0 + 0.01));
        let is_open = grid.cells[cell] == 0 && near.is_free(Rect::between(port.at, grid.point(cell)), home);
        is_open.then_some(Exit { port, cell, cost: (port.off_centre / GRID).min(6.0) as u32 })
    };
    ports(home).into_iter().filter_map(gate).collect()
}

/// An arc of at most `reach` steps with a place for its label, if there is one.
pub(super) fn find(grid: &mut Grid, from: Rect, to: Rect, link: Link, reach: u32) -> Option<RoutedArc> {
    let most = STEP * reach * if link.is_main { 2 } else { 1 };
    let (across, down) = from.gaps(to);
    if (across.max(0.0) + down.max(0.0)) / GRID * f64::from(STEP) > f64::from(most) {
        return None;
    }
    let mut starts = gates(grid, from);
    let ends: FxHashMap<usize, Exit> = gates(grid, to).into_iter().map(|gate| (gate.cell, gate)).collect();
    for _ in 0..TRIES {
        let points = search(grid, &starts, &ends, to, most)?;
        if let Some(label) = label::place(grid, &points, link.label) {
            return Some(RoutedArc { points, label, tag: None });
        }
        starts.retain(|gate| (gate.port.at.0 - points[0].0).hypot(gate.port.at.1 - points[0].1) > 1.5 * GRID);
    }
    None
}

/// A point of the grid that is reached in some heading.
#[derive(Clone, Copy)]
struct Visit {
    cell: usize,
    heading: Heading,
    cost: u32,
    before: Before,
}

#[derive(Clone, Copy)]
enum Before {
    Port(Point),
    Visit(usize),
}

impl Visit {
    fn index(&self) -> usize {
        self.cell * 4 + self.heading as usize
    }
}

struct RouteSearch<'a> {
    grid: &'a mut Grid,
    /// The ends lie on the border of this.
    goal: Rect,
    most: u32,
    visits: Vec<Visit>,
    queue: BinaryHeap<Reverse<(u32, usize)>>,
}

fn search(
    grid: &mut Grid,
    starts: &[Exit],
    ends: &FxHashMap<usize, Exit>,
    target: Rect,
    most: u32,
) -> Option<Vec<Point>> {
    let goal = target.grown(BOX_CLEARANCE + GRID);
    let mut search = RouteSearch { grid, goal, most, visits: Vec::new(), queue: BinaryHeap::new() };
    for gate in starts {
        search.offer(Visit {
            cell: gate.cell,
            heading: gate.port.outwards,
            cost: gate.cost,
            before: Before::Port(gate.port.at),
        });
    }
    let mut best: Option<(usize, Port)> = None;
    while let Some(Reverse((estimate, index))) = search.queue.pop() {
        let visit = search.visits[index];
        if estimate >= search.most {
            break;
        }
        if visit.cost > search.grid.costs[visit.index()] {
            continue;
        }
        if let Some(gate) = ends.get(&visit.cell).filter(|gate| gate.port.outwards != visit.heading) {
            let is_straight = gate.port.outwards == visit.heading.turned(2);
            let cost = visit.cost + gate.cost + if is_straight { 0 } else { BEND };
            // Only a better end is worth looking for from now on.
            if cost < search.most {
                search.most = cost;
                best = Some((index, gate.port));
            }
        }
        search.expand(index);
    }
    for visit in &search.visits {
        search.grid.costs[visit.index()] = u32::MAX;
    }
    best.map(|(last, port)| search.corners(last, port.at))
}

impl RouteSearch<'_> {
    fn offer(&mut self, visit: Visit) {
        if visit.cost >= self.grid.costs[visit.index()] {
            return;
        }
        let at = self.grid.point(visit.cell);
        let (across, down) = Rect::between(at, at).gaps(self.goal);
        let estimate = visit.cost + STEP * ((across.max(0.0) + down.max(0.0)) / GRID) as u32;
        if estimate < self.most {
            self.grid.costs[visit.index()] = visit.cost;
            self.queue.push(Reverse((estimate, self.visits.len())));
            self.visits.push(visit);
        }
    }

    fn expand(&mut self, index: usize) {
        let Visit { cell, heading, cost, .. } = self.visits[index];
        // On another arc it can only go straight on.
        let turns: &[usize] = if self.grid.cells[cell] == 0 { &[0, 1, 3] } else { &[0] };
        for &quarters in turns {
            let heading = heading.turned(quarters);
            let (grid, along) = (&*self.grid, if heading.is_across() { ACROSS } else { DOWN });
            let next = grid.next(cell, heading);
            if grid.cells[next] & (BLOCKED | along) != 0 {
                continue;
            }
            let beside_another =
                [1, 3].iter().any(|&side| grid.cells[grid.next(next, heading.turned(side))] & along != 0);
            let at = grid.point(next);
            let is_outside = !grid.bounds.meets(Rect::between(at, at));
            let cost = cost
                + STEP
                + BEND * u32::from(quarters != 0)
                + CROSSING * u32::from(grid.cells[next] != 0)
                + CROWDED * (u32::from(beside_another) + u32::from(is_outside));
            self.offer(Visit { cell: next, heading, cost, before: Before::Visit(index) });
        }
    }

    /// The two ends of a route, and the points between at which it turns.
    fn corners(&self, mut last: usize, end: Point) -> Vec<Point> {
        let mut points = vec![end];
        loop {
            points.push(self.grid.point(self.visits[last].cell));
            match self.visits[last].before {
                Before::Visit(earlier) => last = earlier,
                Before::Port(start) => {
                    points.push(start);
                    break;
                }
            }
        }
        let mut corners: Vec<Point> = Vec::new();
        for point in points.into_iter().rev() {
            if let [.., a, b] = corners[..]
                && (a.0 == b.0 && b.0 == point.0 || a.1 == b.1 && b.1 == point.1)
            {
                corners.pop();
            }
            corners.push(point);
        }
        corners
    }
}
