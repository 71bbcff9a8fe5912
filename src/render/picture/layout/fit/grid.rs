//! All that has been placed so far: exactly, for labels and tags, and on a grid, for routing.

use super::RoutedArc;
use crate::render::picture::scene::rect::Rect;
use crate::render::picture::scene::{ARROW, Point};

/// The distance between the lines that arcs run along.
pub(super) const GRID: f64 = 10.0;
/// How far arcs keep from a box, which leaves room for an arrowhead, and from a label or a tag.
pub(super) const BOX_CLEARANCE: f64 = 13.0;
const CLEARANCE: f64 = 6.0;
/// How far the grid reaches beyond the boxes.
const BORDER: f64 = 50.0;
/// How far a label is from its own arc.
const LABEL_GAP: f64 = 3.0;

/// A label that is nearer than this to another arc could be taken for that one's.
const DOUBTFUL: f64 = 14.0;

/// What a point of the grid holds.
pub(super) const BLOCKED: u8 = 1;
pub(super) const ACROSS: u8 = 2;
pub(super) const DOWN: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    East,
    South,
    West,
    North,
}

impl Heading {
    pub const ALL: [Self; 4] = [Self::East, Self::South, Self::West, Self::North];

    pub fn turned(self, quarters: usize) -> Self {
        Self::ALL[(self as usize + quarters) % 4]
    }

    pub fn is_across(self) -> bool {
        matches!(self, Self::East | Self::West)
    }

    pub fn from(self, (x, y): Point, length: f64) -> Point {
        match self {
            Self::East => (x + length, y),
            Self::South => (x, y + length),
            Self::West => (x - length, y),
            Self::North => (x, y - length),
        }
    }

    /// The extent of something of this size in this direction.
    pub fn extent(self, size: Point) -> f64 {
        if self.is_across() { size.0 } else { size.1 }
    }
}

/// A point on the border of a box, on a line of the grid.
#[derive(Clone, Copy)]
pub(super) struct Port {
    pub at: Point,
    pub outwards: Heading,
    /// How far it is from the middle of its side.
    pub off_centre: f64,
}

pub(super) fn ports(area: Rect) -> Vec<Port> {
    let lines = |from: f64, to: f64| {
        (1..).map(move |step| from + f64::from(step) * GRID).take_while(move |&at| at <= to - 6.0)
    };
    let (x, y) = area.centre();
    let mut ports = Vec::new();
    for at in lines(area.top, area.bottom) {
        ports.push(Port { at: (area.right, at), outwards: Heading::East, off_centre: (at - y).abs() });
        ports.push(Port { at: (area.left, at), outwards: Heading::West, off_centre: (at - y).abs() });
    }
    for at in lines(area.left, area.right) {
        ports.push(Port { at: (at, area.bottom), outwards: Heading::South, off_centre: (at - x).abs() });
        ports.push(Port { at: (at, area.top), outwards: Heading::North, off_centre: (at - x).abs() });
    }
    ports
}

pub(super) fn segments(points: &[Point]) -> impl Iterator<Item = Rect> + '_ {
    points.windows(2).map(|pair| Rect::between(pair[0], pair[1]))
}

/// The room of the arrowhead at the end of some points.
fn head(points: &[Point]) -> Rect {
    let (before, tip) = (points[points.len() - 2], points[points.len() - 1]);
    let part = ARROW / 2.0 / (tip.0 - before.0).hypot(tip.1 - before.1);
    Rect::around((tip.0 + (before.0 - tip.0) * part, tip.1 + (before.1 - tip.1) * part), (ARROW, ARROW))
}

/// A label of this size beside a line, at `at`, on the side `side`.
pub(super) fn beside(at: Point, side: Heading, size: Point) -> Rect {
    Rect::around(side.from(at, LABEL_GAP + side.extent(size) / 2.0), size)
}

pub(super) struct Grid {
    origin: Point,
    pub width: usize,
    height: usize,
    pub cells: Vec<u8>,
    /// Boxes, stub groups, labels and tags; and the straight parts of arcs.
    solids: Vec<Rect>,
    lines: Vec<Rect>,
    pub bounds: Rect,
    pub crossings: usize,
    /// Space for routing: the cost of reaching each point in each heading, or `u32::MAX`.
    pub costs: Vec<u32>,
}

/// What lies near one place. Trying many positions against this is quicker than against the whole grid.
pub(super) struct Surroundings {
    solids: Vec<Rect>,
    lines: Vec<Rect>,
}

impl Grid {
    /// `blocks` are the boxes with their stub groups.
    pub fn new(boxes: &[Rect], blocks: &[Rect]) -> Self {
        let bounds = blocks.iter().copied().reduce(Rect::union).unwrap_or_default();
        let area = bounds.grown(BORDER);
        let (width, height) = ((area.size().0 / GRID) as usize + 1, (area.size().1 / GRID) as usize + 1);
        let mut grid = Self {
            origin: area.corner(),
            width,
            height,
            cells: vec![0; width * height],
            solids: boxes.to_vec(),
            lines: Vec::new(),
            bounds,
            crossings: 0,
            costs: vec![u32::MAX; width * height * 4],
        };
        // A blocked rim spares routing all checks of the edges.
        for cell in 0..grid.cells.len() {
            let (column, row) = (cell % width, cell / width);
            if column == 0 || row == 0 || column + 1 == width || row + 1 == height {
                grid.cells[cell] = BLOCKED;
            }
        }
        for &rect in boxes {
            grid.mark(rect.grown(BOX_CLEARANCE), BLOCKED);
        }
        grid
    }

    pub fn cell(&self, (x, y): Point) -> usize {
        ((y - self.origin.1) / GRID).round() as usize * self.width
            + ((x - self.origin.0) / GRID).round() as usize
    }

    pub fn point(&self, cell: usize) -> Point {
        (self.origin.0 + (cell % self.width) as f64 * GRID, self.origin.1 + (cell / self.width) as f64 * GRID)
    }

    pub fn next(&self, cell: usize, heading: Heading) -> usize {
        match heading {
            Heading::East => cell + 1,
            Heading::South => cell + self.width,
            Heading::West => cell - 1,
            Heading::North => cell - self.width,
        }
    }

    /// Marks the points of the grid in an area, and returns how many of them an arc was on already.
    fn mark(&mut self, area: Rect, flag: u8) -> usize {
        let lines = |from: f64, to: f64, origin: f64, count: usize| {
            ((from - origin) / GRID).ceil().max(0.0) as usize
                ..(((to - origin) / GRID).floor() + 1.0).clamp(0.0, count as f64) as usize
        };
        let mut crossed = 0;
        for row in lines(area.top, area.bottom, self.origin.1, self.height) {
            for column in lines(area.left, area.right, self.origin.0, self.width) {
                let cell = &mut self.cells[row * self.width + column];
                crossed += usize::from(*cell & (ACROSS | DOWN) != 0);
                *cell |= flag;
            }
        }
        crossed
    }

    pub fn add_solid(&mut self, area: Rect) {
        self.solids.push(area);
        self.mark(area.grown(CLEARANCE), BLOCKED);
        self.bounds = self.bounds.union(area);
    }

    pub fn add(&mut self, routed: &RoutedArc) {
        let mut crossed = 0;
        for line in segments(&routed.points) {
            // A short arc to a tag is not crossed, or it could be taken for a part of the other.
            let flag = if routed.tag.is_some() {
                BLOCKED
            } else if line.top == line.bottom {
                ACROSS
            } else {
                DOWN
            };
            crossed += self.mark(line, flag);
            self.lines.push(line);
            self.bounds = self.bounds.union(line);
        }
        // At each of its corners it has met itself.
        self.crossings += crossed.saturating_sub(routed.points.len() - 2);
        self.lines.push(head(&routed.points).grown(-3.0));
        for area in [routed.label].into_iter().chain(routed.tag) {
            self.add_solid(area);
        }
    }

    /// What lies near an arc that was added, but for the arc and its label.
    pub fn around(&self, routed: &RoutedArc, area: Rect) -> Surroundings {
        let mut near = self.surroundings(area);
        let pieces: Vec<Rect> = segments(&routed.points).chain([head(&routed.points).grown(-3.0)]).collect();
        near.lines.retain(|line| !pieces.contains(line));
        near.solids.retain(|&solid| solid != routed.label);
        near
    }

    /// Once all arcs are routed, so that the grid need not know.
    pub fn move_label(&mut self, routed: &mut RoutedArc, to: Rect) {
        self.solids.retain(|&solid| solid != routed.label);
        self.add_solid(to);
        routed.label = to;
    }

    pub fn surroundings(&self, area: Rect) -> Surroundings {
        let near =
            |all: &[Rect]| all.iter().copied().filter(|rect| rect.grown(DOUBTFUL).meets(area)).collect();
        Surroundings { solids: near(&self.solids), lines: near(&self.lines) }
    }
}

impl Surroundings {
    /// Whether a label or a tag can go here. It keeps further from other arcs than it is from its own.
    pub fn has_room(&self, area: Rect, own_points: &[Point]) -> bool {
        !self.solids.iter().any(|solid| solid.grown(2.5).meets(area))
            && !self.lines.iter().any(|line| line.grown(CLEARANCE).meets(area))
            && !segments(own_points).any(|line| line.grown(LABEL_GAP - 0.5).meets(area))
            && !head(own_points).grown(-1.0).meets(area)
    }

    pub fn is_doubtful(&self, label: Rect) -> bool {
        self.lines.iter().any(|line| line.grown(DOUBTFUL).meets(label))
    }

    /// Whether a line from the box `home` can go here, meeting nothing.
    pub fn is_free(&self, line: Rect, home: Rect) -> bool {
        !self.solids.iter().any(|&solid| solid != home && solid.grown(CLEARANCE - 1.0).meets(line))
            && !self.lines.iter().any(|other| other.grown(CLEARANCE + 2.0).meets(line))
    }

    pub fn has_room_for_tag(&self, tag: Rect) -> bool {
        !self.solids.iter().chain(&self.lines).any(|other| other.grown(CLEARANCE).meets(tag))
    }
}
