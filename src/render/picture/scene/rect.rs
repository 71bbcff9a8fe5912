//! Upright rectangles. A horizontal or vertical line is one with no height or no width.

use super::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn at((left, top): Point, size: Point) -> Self {
        Self { left, top, right: left + size.0, bottom: top + size.1 }
    }

    pub fn around(centre: Point, size: Point) -> Self {
        Self::at((centre.0 - size.0 / 2.0, centre.1 - size.1 / 2.0), size)
    }

    pub fn between(a: Point, b: Point) -> Self {
        Self { left: a.0.min(b.0), top: a.1.min(b.1), right: a.0.max(b.0), bottom: a.1.max(b.1) }
    }

    pub fn corner(self) -> Point {
        (self.left, self.top)
    }

    pub fn size(self) -> Point {
        (self.right - self.left, self.bottom - self.top)
    }

    pub fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub fn grown(self, by: f64) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    /// Whether they share more than a border.
    pub fn meets(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// How far apart they are across and down. It is negative where one lies beside the other.
    pub fn gaps(self, other: Self) -> Point {
        let across = (other.left - self.right).max(self.left - other.right);
        let down = (other.top - self.bottom).max(self.top - other.bottom);
        (across, down)
    }

    /// By how much its width and its height would have to grow, in all, to hold `other`.
    pub fn growth_for(self, other: Self) -> f64 {
        let (before, after) = (self.size(), self.union(other).size());
        after.0 - before.0 + after.1 - before.1
    }
}
