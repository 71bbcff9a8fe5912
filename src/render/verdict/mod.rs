//! Verdicts with their reasons, as text and as JSON.

pub(crate) mod cause;
pub(crate) mod classes;
pub(crate) mod examples;
pub(crate) mod fix;
pub(crate) mod heading;
pub(crate) mod json;
mod lookahead;
pub(crate) mod remark;
pub(crate) mod summary;
pub(crate) mod top_down;

use std::io;

use heading::Heading;

use crate::diagnostic::MessageStyle;
use crate::explain::{Explanation, TopDownVerdict};
use crate::net::{Guides, Net};
use crate::notation::Reading;
use crate::pilot::Pilot;
use crate::render::markup::stream::Out;

/// A verdict with its reasons.
#[derive(Clone, Copy)]
pub(crate) struct Finding<'a> {
    pub reading: &'a Reading,
    pub reasons: Reasons<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Reasons<'a> {
    BottomUp {
        pilot: &'a Pilot,
        explanation: &'a Explanation,
    },
    /// Text gives only the first `most` reasons.
    TopDown {
        guides: &'a Guides,
        verdict: &'a TopDownVerdict,
        most: usize,
    },
}

impl<'a> Finding<'a> {
    pub fn holds(self) -> bool {
        match self.reasons {
            Reasons::BottomUp { explanation, .. } => explanation.total == 0,
            Reasons::TopDown { verdict, .. } => verdict.holds(),
        }
    }

    pub fn net(self) -> &'a Net {
        match self.reasons {
            Reasons::BottomUp { pilot, .. } => &pilot.net,
            Reasons::TopDown { guides, .. } => &guides.net,
        }
    }

    /// How many causes there are, explained or not.
    pub fn cause_count(self) -> usize {
        match self.reasons {
            Reasons::BottomUp { explanation, .. } => explanation.total,
            Reasons::TopDown { verdict, .. } => verdict.reason_count(),
        }
    }

    /// Those of the causes that are explained.
    pub fn headings(self) -> Vec<Heading> {
        match self.reasons {
            Reasons::BottomUp { pilot, explanation } => {
                explanation.causes.iter().map(|explained| cause::heading(&pilot.net, explained)).collect()
            }
            Reasons::TopDown { guides, verdict, most } => {
                verdict.reasons().take(most).map(|reason| top_down::heading(guides, reason)).collect()
            }
        }
    }

    /// What comes after the causes that are explained.
    pub fn closing_lines(self, message_style: MessageStyle) -> String {
        match self.reasons {
            Reasons::BottomUp { explanation, .. } => cause::closing_lines(explanation, message_style),
            Reasons::TopDown { guides, verdict, most } => {
                top_down::closing_lines(&guides.net, verdict, most, message_style)
            }
        }
    }

    /// What was read and built.
    pub fn opening(self) -> String {
        let read = summary::what_was_read(self.reading, self.net());
        match self.reasons {
            Reasons::BottomUp { pilot, .. } => read + &pilot.net.convention().sizes(pilot) + "\n",
            Reasons::TopDown { .. } => read,
        }
    }

    pub fn reasons(self, message_style: MessageStyle) -> String {
        match self.reasons {
            Reasons::BottomUp { pilot, explanation } => {
                cause::causes(self.reading, pilot, explanation, message_style)
            }
            Reasons::TopDown { guides, verdict, most } => {
                top_down::reasons(guides, verdict, most, message_style)
            }
        }
    }

    pub fn conclusion(self, message_style: MessageStyle) -> String {
        match self.reasons {
            Reasons::BottomUp { pilot, explanation } => {
                summary::conclusion(self.reading, pilot, explanation, message_style)
            }
            Reasons::TopDown { guides, verdict, .. } => top_down::conclusion(self.reading, guides, verdict),
        }
    }

    pub fn text(self, message_style: MessageStyle) -> String {
        let gap = if self.holds() { "" } else { "\n" };
        self.opening() + gap + &self.reasons(message_style) + &self.conclusion(message_style)
    }

    pub fn json(self, message_style: MessageStyle, out: Out<'_>) -> io::Result<()> {
        match self.reasons {
            Reasons::BottomUp { pilot, explanation } => {
                json::bottom_up(self.reading, pilot, explanation, message_style, out)
            }
            Reasons::TopDown { guides, verdict, .. } => {
                json::top_down(self.reading, guides, verdict, message_style, out)
            }
        }
    }
}
