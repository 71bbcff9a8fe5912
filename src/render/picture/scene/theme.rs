//! The colours and strokes of each part of a picture.

/// The colours of a picture.
///
/// ```
/// use elr::{Format, Grammar, Net, ShowOptions, Theme};
///
/// let mut options = ShowOptions::from(Format::Dot);
/// options.theme = Theme::Dark;
/// let net = Net::new(&Grammar::new("S -> a* ;")?)?;
/// assert!(net.show(&options)?.to_string().contains("#14181F"));
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Theme {
    /// Dark on white.
    #[default]
    Light,
    /// Light on dark.
    Dark,
    /// Black on white.
    Print,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    Paper,
    Ink,
    Faint,
    Fill,
    Band,
    Accent,
    Alarm,
    Glow,
}

impl Colour {
    pub const ALL: [Self; 8] =
        [Self::Paper, Self::Ink, Self::Faint, Self::Fill, Self::Band, Self::Accent, Self::Alarm, Self::Glow];

    pub fn name(self) -> &'static str {
        ["paper", "ink", "faint", "fill", "band", "accent", "alarm", "glow"][self as usize]
    }
}

impl Theme {
    /// Six hexadecimal digits.
    pub(crate) fn hex(self, colour: Colour) -> &'static str {
        let palette = match self {
            Self::Light => ["FFFFFF", "1B2430", "6B7785", "F8FAFD", "DDE7F5", "1F4E96", "C0271D", "FFE9A8"],
            Self::Dark => ["14181F", "E8ECF1", "9AA6B5", "1D242E", "2C3B52", "9CC2FF", "FF8A7E", "5C4B12"],
            Self::Print => ["FFFFFF", "000000", "444444", "FFFFFF", "EEEEEE", "000000", "000000", "DDDDDD"],
        };
        palette[colour as usize]
    }
}

/// What a shape is part of. In TikZ each is a named style, and in SVG a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Style {
    State,
    Final,
    MState,
    Header,
    Divider,
    Arc,
    Convergent,
    Call,
    Conflict,
    ConflictArc,
    /// An arc or a branch that competes with another choice, and a call that does.
    Rival,
    RivalCall,
    /// The name of an m-state that an arc leads to, when the arc is not drawn all the way.
    Tag,
    /// The boxes of a railroad diagram.
    Terminal,
    Rule,
    /// A handle, or the part in which two trees differ.
    Mark,
    /// From an item of the stack to the one that it came from.
    Pointer,
    Current,
    /// An invisible box that the report can light up.
    Item,
    Text,
    Name,
    Remark,
    Warning,
    /// Text of the usual size that is part of a conflict.
    Alarm,
}

pub(crate) struct Look {
    pub stroke: Option<(Colour, f64)>,
    /// For a text, its colour.
    pub fill: Option<Colour>,
    pub is_dashed: bool,
}

impl Style {
    pub fn name(self) -> &'static str {
        let names = [
            "state",
            "final",
            "m-state",
            "header",
            "divider",
            "arc",
            "convergent",
            "call",
            "conflict",
            "conflict-arc",
            "rival",
            "rival-call",
            "tag",
            "terminal",
            "rule",
            "mark",
            "pointer",
            "current",
            "item",
            "text",
            "name",
            "remark",
            "warning",
            "alarm",
        ];
        names[self as usize]
    }

    pub fn look(self) -> Look {
        let (stroke, fill) = match self {
            Self::Terminal => (Some((Colour::Ink, 1.2)), Some(Colour::Band)),
            Self::State | Self::MState | Self::Rule => (Some((Colour::Ink, 1.2)), Some(Colour::Fill)),
            Self::Final => (Some((Colour::Ink, 1.0)), None),
            Self::Header => (None, Some(Colour::Band)),
            Self::Divider => (Some((Colour::Ink, 0.7)), None),
            Self::Arc | Self::Convergent => (Some((Colour::Ink, 1.1)), None),
            Self::Call => (Some((Colour::Faint, 1.1)), None),
            Self::Conflict => (Some((Colour::Alarm, 3.0)), None),
            Self::ConflictArc => (Some((Colour::Alarm, 1.6)), None),
            Self::Rival | Self::RivalCall => (Some((Colour::Alarm, 2.4)), None),
            Self::Tag => (Some((Colour::Accent, 0.9)), Some(Colour::Band)),
            Self::Pointer => (Some((Colour::Accent, 1.3)), None),
            Self::Mark => (Some((Colour::Faint, 0.7)), Some(Colour::Glow)),
            Self::Current => (None, Some(Colour::Glow)),
            Self::Item => (None, None),
            Self::Text => (None, Some(Colour::Ink)),
            Self::Name => (None, Some(Colour::Accent)),
            Self::Remark => (None, Some(Colour::Faint)),
            Self::Warning | Self::Alarm => (None, Some(Colour::Alarm)),
        };
        Look { stroke, fill, is_dashed: self.is_call() }
    }

    /// Whether a curve is drawn as two lines side by side. An arc is in conflict only by converging.
    pub fn is_double(self) -> bool {
        matches!(self, Self::Convergent | Self::ConflictArc)
    }

    pub fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::RivalCall)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Name | Self::Remark | Self::Warning | Self::Alarm)
    }

    /// The style of the label of an arc in this style.
    pub fn label(self) -> Self {
        if matches!(self, Self::Rival | Self::RivalCall | Self::ConflictArc) {
            Self::Alarm
        } else {
            Self::Text
        }
    }

    /// The font size of a text, in points.
    pub fn font_size(self) -> f64 {
        if matches!(self, Self::Remark | Self::Warning) { 12.0 } else { super::FONT }
    }
}
