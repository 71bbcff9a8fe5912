//! Verdicts with their reasons, as text and as JSON.

pub(crate) mod cause;
pub(crate) mod classes;
pub(crate) mod examples;
pub(crate) mod fix;
pub(crate) mod heading;
mod json;
pub(crate) mod summary;
pub(crate) mod top_down;

use std::io;

use crate::diagnostic::Voice;
use crate::explain::{Explanation, TopDownVerdict};
use crate::net::{Guides, Net};
use crate::notation::Reading;
use crate::pilot::Pilot;
use crate::render::markup::stream::Out;

/// A verdict with its reasons.
#[derive(Clone, Copy)]
pub(crate) struct Finding<'a> {
    pub reading: &'a Reading,
    pub grounds: Grounds<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Grounds<'a> {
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
        match self.grounds {
            Grounds::BottomUp { pilot, .. } => pilot.is_deterministic(),
            Grounds::TopDown { verdict, .. } => verdict.holds(),
        }
    }

    pub fn net(self) -> &'a Net {
        match self.grounds {
            Grounds::BottomUp { pilot, .. } => &pilot.net,
            Grounds::TopDown { guides, .. } => &guides.net,
        }
    }

    /// What was read and built.
    pub fn opening(self) -> String {
        let read = summary::what_was_read(self.reading, self.net());
        match self.grounds {
            Grounds::BottomUp { pilot, .. } => read + &pilot.net.convention().sizes(pilot) + "\n",
            Grounds::TopDown { .. } => read,
        }
    }

    pub fn reasons(self, voice: Voice) -> String {
        match self.grounds {
            Grounds::BottomUp { pilot, explanation } => {
                cause::causes(self.reading, pilot, explanation, voice)
            }
            Grounds::TopDown { guides, verdict, most } => top_down::reasons(guides, verdict, most, voice),
        }
    }

    pub fn conclusion(self, voice: Voice) -> String {
        match self.grounds {
            Grounds::BottomUp { pilot, explanation } => {
                summary::conclusion(self.reading, pilot, explanation, voice)
            }
            Grounds::TopDown { guides, verdict, .. } => top_down::conclusion(self.reading, guides, verdict),
        }
    }

    pub fn text(self, voice: Voice) -> String {
        let gap = if self.holds() { "" } else { "\n" };
        self.opening() + gap + &self.reasons(voice) + &self.conclusion(voice)
    }

    pub fn json(self, voice: Voice, out: Out<'_>) -> io::Result<()> {
        match self.grounds {
            Grounds::BottomUp { pilot, explanation } => {
                json::bottom_up(self.reading, pilot, explanation, voice, out)
            }
            Grounds::TopDown { guides, verdict, .. } => {
                json::top_down(self.reading, guides, verdict, voice, out)
            }
        }
    }
}
