//! Pictures of nets, pilots, parses, conflicts and rules.
//!
//! A *figure* says what to draw, and the DOT of a graph is written straight from it. Laying it out gives
//! a *scene* of boxes, curves and texts, which SVG, TikZ, PNG and PDF all paint alike. Graphviz's
//! algorithm places the states of a machine ([`layout`]), [`fit`] the m-states of a pilot, and [`page`]
//! whatever comes in rows.

mod card;
mod contrast;
mod dot;
mod figure;
mod fit;
mod layout;
mod legend;
mod net;
mod page;
mod pilot;
mod placed;
mod railroad;
mod rect;
mod run;
pub(crate) mod scene;
mod select;
mod split;
mod stack;
mod svg;
mod theme;
mod tikz;
mod tree;
mod verdict;

pub(crate) use contrast::trees;
pub(crate) use figure::{NetDrafter, PilotDrafter, PilotView};
pub(crate) use layout::{Placer, built_in};
pub use page::Aspect;
pub(crate) use page::Paging;
pub(crate) use railroad::Railroad;
#[cfg(test)]
pub(crate) use rect::Rect;
pub(crate) use run::{RunFigure, vector};
pub(crate) use scene::Scene;
pub use select::Focus;
pub(crate) use select::{focus, machines_for_report, pilot_for_report};
#[cfg(test)]
pub(crate) use theme::Style;
pub use theme::Theme;
pub(crate) use tree::TreeFigure;
pub(crate) use verdict::verdict;
