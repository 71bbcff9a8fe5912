//! Where the label of an arc goes.

use super::RoutedArc;
use super::grid::{GRID, Grid, Heading, Surroundings, beside};
use crate::render::picture::scene::Point;
use crate::render::picture::scene::rect::Rect;

/// How much further along its arc a label would go to get clear of another.
const DOUBT: f64 = 120.0;

/// All that a label beside some points could meet lies in this.
fn reach(points: &[Point], size: Point) -> Rect {
    let whole = points.iter().map(|&point| Rect::between(point, point)).reduce(Rect::union);
    whole.unwrap_or_default().grown(size.0.max(size.1) + GRID)
}

/// A free place beside a new arc.
pub(super) fn place(grid: &Grid, points: &[Point], size: Point) -> Option<Rect> {
    best_place(grid, &grid.surroundings(reach(points, size)), points, size)
}

/// Moves a label that later arcs have come close to, if there is a clear place. Says whether it is clear.
pub(super) fn clarify(grid: &mut Grid, routed: &mut RoutedArc) -> bool {
    let size = routed.label.size();
    let near = grid.around(routed, reach(&routed.points, size));
    if !near.is_doubtful(routed.label) {
        return true;
    }
    let is_better = |&label: &Rect| !near.is_doubtful(label) && grid.bounds.growth_for(label) == 0.0;
    let Some(label) = best_place(grid, &near, &routed.points, size).filter(is_better) else { return false };
    grid.move_label(routed, label);
    true
}

/// The best place is soon after the arc has left its box.
fn best_place(grid: &Grid, near: &Surroundings, points: &[Point], size: Point) -> Option<Rect> {
    let length_of = |pair: &[Point]| (pair[1].0 - pair[0].0).abs() + (pair[1].1 - pair[0].1).abs();
    let total: f64 = points.windows(2).map(length_of).sum();
    let mut best: Option<(f64, Rect)> = None;
    let mut behind = 0.0;
    for pair in points.windows(2) {
        let length = length_of(pair);
        let is_across = pair[0].1 == pair[1].1;
        let sides = if is_across { [Heading::North, Heading::South] } else { [Heading::East, Heading::West] };
        let ideal = ((total - 6.0) / 2.0).min(24.0 + if is_across { size.0 } else { size.1 } / 2.0);
        for along in (1..).map(|step| f64::from(step) * 3.0).take_while(|&along| along < length - 2.0) {
            let part = along / length;
            let at = (pair[0].0 + (pair[1].0 - pair[0].0) * part, pair[0].1 + (pair[1].1 - pair[0].1) * part);
            for (rank, side) in (0..).zip(sides) {
                let label = beside(at, side, size);
                let cost = (behind + along - ideal).abs()
                    + 12.0 * f64::from(rank)
                    + 4.0 * grid.bounds.growth_for(label);
                let beats = |cost: f64| best.is_none_or(|(least, _)| cost < least);
                if beats(cost) && near.has_room(label, points) {
                    let cost = cost + if near.is_doubtful(label) { DOUBT } else { 0.0 };
                    if beats(cost) {
                        best = Some((cost, label));
                    }
                }
            }
        }
        behind += length;
    }
    best.map(|(_, label)| label)
}
