//! The way of an arc from one box to another: A* along the grid, in which bends and crossings count as detours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::board::{ACROSS, BLOCKED, BOX_CLEARANCE, Board, DOWN, GRID, Heading, Port, ports};
use super::{Link, Wire, label};
use crate::render::picture::rect::Rect;
use crate::render::picture::scene::Point;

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
struct Gate {
    port: Port,
    cell: usize,
    cost: u32,
}

fn gates(board: &Board, own: Rect) -> Vec<Gate> {
    let near = board.surroundings(own.grown(BOX_CLEARANCE + GRID));
    let gate = |port: Port| {
        let cell = board.cell(port.outwards.from(port.at, BOX_CLEARANCE + GRID / 2.0 + 0.01));
        let is_open = board.cells[cell] == 0 && near.is_free(Rect::between(port.at, board.point(cell)), own);
        is_open.then_some(Gate { port, cell, cost: (port.off_centre / GRID).min(6.0) as u32 })
    };
    ports(own).into_iter().filter_map(gate).collect()
}

/// An arc of at most `reach` steps with a place for its label, if there is one.
pub(super) fn find(board: &mut Board, from: Rect, to: Rect, link: Link, reach: u32) -> Option<Wire> {
    let most = STEP * reach * if link.is_main { 2 } else { 1 };
    let (across, down) = from.gaps(to);
    if (across.max(0.0) + down.max(0.0)) / GRID * f64::from(STEP) > f64::from(most) {
        return None;
    }
    let mut starts = gates(board, from);
    let ends: FxHashMap<usize, Gate> = gates(board, to).into_iter().map(|gate| (gate.cell, gate)).collect();
    for _ in 0..TRIES {
        let points = search(board, &starts, &ends, to, most)?;
        if let Some(label) = label::place(board, &points, link.label) {
            return Some(Wire { points, label, tag: None });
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

struct Search<'a> {
    board: &'a mut Board,
    /// The ends lie on the border of this.
    goal: Rect,
    most: u32,
    visits: Vec<Visit>,
    queue: BinaryHeap<Reverse<(u32, usize)>>,
}

fn search(
    board: &mut Board,
    starts: &[Gate],
    ends: &FxHashMap<usize, Gate>,
    target: Rect,
    most: u32,
) -> Option<Vec<Point>> {
    let goal = target.grown(BOX_CLEARANCE + GRID);
    let mut search = Search { board, goal, most, visits: Vec::new(), queue: BinaryHeap::new() };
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
        if visit.cost > search.board.costs[visit.index()] {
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
        search.board.costs[visit.index()] = u32::MAX;
    }
    best.map(|(last, port)| search.corners(last, port.at))
}

impl Search<'_> {
    fn offer(&mut self, visit: Visit) {
        if visit.cost >= self.board.costs[visit.index()] {
            return;
        }
        let at = self.board.point(visit.cell);
        let (across, down) = Rect::between(at, at).gaps(self.goal);
        let estimate = visit.cost + STEP * ((across.max(0.0) + down.max(0.0)) / GRID) as u32;
        if estimate < self.most {
            self.board.costs[visit.index()] = visit.cost;
            self.queue.push(Reverse((estimate, self.visits.len())));
            self.visits.push(visit);
        }
    }

    fn expand(&mut self, index: usize) {
        let Visit { cell, heading, cost, .. } = self.visits[index];
        // On another arc it can only go straight on.
        let turns: &[usize] = if self.board.cells[cell] == 0 { &[0, 1, 3] } else { &[0] };
        for &quarters in turns {
            let heading = heading.turned(quarters);
            let (board, along) = (&*self.board, if heading.is_across() { ACROSS } else { DOWN });
            let next = board.next(cell, heading);
            if board.cells[next] & (BLOCKED | along) != 0 {
                continue;
            }
            let beside_another =
                [1, 3].iter().any(|&side| board.cells[board.next(next, heading.turned(side))] & along != 0);
            let at = board.point(next);
            let is_outside = !board.bounds.meets(Rect::between(at, at));
            let cost = cost
                + STEP
                + BEND * u32::from(quarters != 0)
                + CROSSING * u32::from(board.cells[next] != 0)
                + CROWDED * (u32::from(beside_another) + u32::from(is_outside));
            self.offer(Visit { cell: next, heading, cost, before: Before::Visit(index) });
        }
    }

    /// The two ends of a route, and the points between at which it turns.
    fn corners(&self, mut last: usize, end: Point) -> Vec<Point> {
        let mut points = vec![end];
        loop {
            points.push(self.board.point(self.visits[last].cell));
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
