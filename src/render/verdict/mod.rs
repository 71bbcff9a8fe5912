//! Verdicts with their reasons, as text and as JSON.

pub(crate) mod cause;
pub(crate) mod classes;
pub(crate) mod examples;
pub(crate) mod fix;
pub(crate) mod heading;
mod json;
mod need;
pub(crate) mod remark;
pub(crate) mod summary;
pub(crate) mod top_down;

use std::io;

use heading::Heading;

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
            Grounds::BottomUp { explanation, .. } => explanation.total == 0,
            Grounds::TopDown { verdict, .. } => verdict.holds(),
        }
    }

    pub fn net(self) -> &'a Net {
        match self.grounds {
            Grounds::BottomUp { pilot, .. } => &pilot.net,
            Grounds::TopDown { guides, .. } => &guides.net,
        }
    }

    /// How many causes there are, explained or not.
    pub fn cause_count(self) -> usize {
        match self.grounds {
            Grounds::BottomUp { explanation, .. } => explanation.total,
            Grounds::TopDown { verdict, .. } => verdict.reason_count(),
        }
    }

    /// Those of the causes that are explained.
    pub fn headings(self) -> Vec<Heading> {
        match self.grounds {
            Grounds::BottomUp { pilot, explanation } => {
                explanation.causes.iter().map(|own| cause::heading(&pilot.net, own)).collect()
            }
            Grounds::TopDown { guides, verdict, most } => {
                verdict.reasons().take(most).map(|reason| top_down::heading(guides, reason)).collect()
            }
        }
    }

    /// What comes after the causes that are explained.
    pub fn afterword(self, voice: Voice) -> String {
        match self.grounds {
            Grounds::BottomUp { explanation, .. } => cause::afterword(explanation, voice),
            Grounds::TopDown { guides, verdict, most } => {
                top_down::afterword(&guides.net, verdict, most, voice)
            }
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
