//! Pictures of nets, pilots and trees.
//!
//! A *figure* says what to draw, and DOT is written straight from it. Graphviz's layout turns a figure
//! into a *scene* of boxes, curves and texts, which SVG, TikZ, PNG and PDF all paint alike.

mod dot;
mod figure;
mod layout;
mod net;
mod pilot;
mod placed;
mod scene;
mod select;
mod svg;
mod theme;
mod tikz;
mod tree;

pub(crate) use figure::{NetDrafter, PilotDrafter, PilotView};
pub(crate) use layout::{Placer, built_in};
pub(crate) use scene::Scene;
pub use select::Focus;
pub(crate) use select::{focus, machines_for_report, pilot_for_report};
pub use theme::Theme;
pub(crate) use tree::TreeFigure;
