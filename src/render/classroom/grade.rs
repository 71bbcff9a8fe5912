//! The mistakes of an answer in words, and as JSON.

use serde_json::{Value, json};

use super::items::base;
use crate::classroom::marking::{Claim, Fault, Grade, ItemSource, Mistake, Unknown};
use crate::diagnostic::{count, shorten, visible};
use crate::grammar::Symbol;
use crate::net::{Net, WrittenItem};
use crate::pilot::{MStateId, Pilot};
use crate::render::markup::document::{Block, Document};
use crate::render::markup::rich::{Face, Rich, typed};

/// A stable name, for JSON.
pub(crate) fn kind(fault: &Fault) -> &'static str {
    match fault {
        Fault::Unknown(_) => "unknown-name",
        Fault::ExtraItem(_) => "extra-item",
        Fault::MissingItem(..) => "missing-item",
        Fault::ExtraLookahead(..) => "extra-lookahead",
        Fault::MissingLookahead(..) => "missing-lookahead",
        Fault::WrongPart(_) | Fault::NotFinal(_) => "wrong-label",
        Fault::ExtraArc { .. } => "extra-arc",
        Fault::MissingArc { .. } => "missing-arc",
        Fault::WrongArc { .. } => "wrong-arc",
        Fault::Merged { .. } => "merged-m-states",
        Fault::MissingMState { .. } => "missing-m-state",
        Fault::Split { .. } => "split-m-state",
        Fault::ExtraMState => "extra-m-state",
        Fault::FalseConflict(_) => "false-conflict",
    }
}

fn numbered(number: u32) -> Rich {
    Rich::indexed("I", number)
}

pub(crate) struct Marking<'a> {
    pub pilot: &'a Pilot,
    pub grade: &'a Grade,
    /// The name of the answer's file.
    pub name: &'a str,
    /// Whether names stand in backquotes, as they do where there is only one face.
    pub quotes: bool,
}

impl Marking<'_> {
    fn net(&self) -> &Net {
        &self.pilot.net
    }

    fn quoted(&self, name: Rich) -> Rich {
        if self.quotes { Rich::from("`") + name + "`" } else { name }
    }

    fn symbol(&self, symbol: Symbol) -> Rich {
        self.quoted(self.net().symbol(symbol))
    }

    fn item(&self, row: WrittenItem) -> Rich {
        let net = self.net();
        let dotted = |production| net.production(production, Some(net.states[row.state].dot));
        self.quoted(row.production.map_or_else(|| net.state(row.state), dotted))
    }

    /// Where an arc should lead: to an m-state of the answer, or else to a base.
    fn target(&self, right: MStateId) -> Rich {
        let unwritten = || {
            Rich::from(format!("a new {} with the base ", self.pilot.noun()))
                + self.quoted(base(self.pilot, right))
        };
        self.grade.numbers[right].map_or_else(unwritten, numbered)
    }

    fn item_from(&self, source_item: ItemSource) -> Rich {
        match source_item {
            ItemSource::Start => Rich::from(", with which the parse starts"),
            ItemSource::Call { caller, .. } => Rich::from(", which ") + self.item(caller) + " calls",
            ItemSource::Shift { from, source, symbol } => {
                Rich::from(", which ")
                    + self.item(source)
                    + " of "
                    + numbered(from)
                    + " moves to on "
                    + self.symbol(symbol)
            }
        }
    }

    fn lookahead_from(&self, source_item: ItemSource) -> Rich {
        match source_item {
            ItemSource::Start => Rich::from(", which follows the start rule"),
            ItemSource::Call { caller, inherited: true } => {
                Rich::from(", which it inherits from ") + self.item(caller)
            }
            ItemSource::Call { caller, .. } => {
                Rich::from(", which can come after the call in ") + self.item(caller)
            }
            ItemSource::Shift { from, source, .. } => {
                Rich::from(", which it brings from ") + self.item(source) + " of " + numbered(from)
            }
        }
    }

    fn unknown(&self, unknown: &Unknown) -> Rich {
        let (text, is_not) = match unknown {
            Unknown::Item(text) => (text, " is not an item of this grammar"),
            Unknown::Terminal(text) => (text, " is not a terminal of this grammar"),
            Unknown::Symbol(text) => (text, " is not a symbol of this grammar"),
        };
        self.quoted(Rich::of(Face::Terminal, visible(&shorten(text, 60)))) + is_not
    }

    fn claim(&self, Claim { kind, by, on }: Claim) -> Rich {
        let part = |word: &str, symbol: Option<Symbol>| {
            symbol.map_or(Rich::default(), |symbol| Rich::from(word) + self.symbol(symbol))
        };
        let kind = kind.map_or(String::new(), |kind| format!("{} ", kind.name()));
        Rich::from(format!(" has no {kind}conflict"))
            + part(" by ", by)
            + part(" on ", on.map(Symbol::Terminal))
    }

    pub fn message(&self, mistake: &Mistake) -> Rich {
        let (net, noun, here) = (self.net(), self.pilot.noun(), numbered(mistake.m_state));
        let within = |row: WrittenItem| Rich::from("in ") + here.clone() + ", " + self.item(row);
        let arc = |symbol: Symbol| Rich::from("the arc of ") + here.clone() + " on " + self.symbol(symbol);
        let unfounded = |row: WrittenItem, of_base: &'static str, of_closure: &'static str| {
            if row.is_base(net) { of_base } else { of_closure }
        };
        match mistake.fault {
            Fault::Unknown(ref unknown) => self.unknown(unknown),
            Fault::ExtraItem(row) => {
                let why = unfounded(
                    row,
                    ": no correct item is shifted to this item",
                    ": no correct item here calls its rule",
                );
                self.item(row) + " does not belong in " + here + why
            }
            Fault::MissingItem(row, source_item) => {
                here + " lacks "
                    + self.item(row)
                    + source_item.map_or(Rich::default(), |source| self.item_from(source))
            }
            Fault::ExtraLookahead(row, terminal) => {
                let why = unfounded(
                    row,
                    ": a shift copies the look-ahead of the item that moves, and adds nothing",
                    ": this terminal cannot follow any call of the rule here",
                );
                within(row)
                    + " should not have the look-ahead "
                    + self.symbol(Symbol::Terminal(terminal))
                    + why
            }
            Fault::MissingLookahead(row, terminal, source_item) => {
                let why = source_item.map_or(Rich::default(), |source| self.lookahead_from(source));
                within(row) + " lacks the look-ahead " + self.symbol(Symbol::Terminal(terminal)) + why
            }
            Fault::WrongPart(row) => {
                within(row)
                    + unfounded(
                        row,
                        " belongs in the base, because its state is not initial",
                        " belongs in the closure, because its state is initial",
                    )
            }
            Fault::NotFinal(row) => within(row) + " is not final",
            Fault::ExtraArc { symbol, is_second: true } => {
                here + " has a second arc on " + self.symbol(symbol)
            }
            Fault::ExtraArc { symbol, .. } => {
                arc(symbol) + " should not be there: no correct item moves on that symbol"
            }
            Fault::MissingArc { symbol, mover, to } => {
                here + " lacks the arc on "
                    + self.symbol(symbol)
                    + " to "
                    + numbered(to)
                    + ", by which "
                    + self.item(mover)
                    + " moves"
            }
            Fault::WrongArc { symbol, to, right } => {
                arc(symbol) + " should lead to " + self.target(right) + ", not to " + numbered(to)
            }
            Fault::Merged { symbol, to, right } => {
                let merged = numbered(to)
                    + format!(" stands for two {noun}s with one kernel and different look-aheads: ");
                merged + arc(symbol) + " should lead to " + self.target(right)
            }
            Fault::MissingMState { symbol, to, right } => {
                let base = self.quoted(base(self.pilot, right));
                match to {
                    Some(to) => {
                        arc(symbol)
                            + " leads to "
                            + numbered(to)
                            + ", which is not written; its base is "
                            + base
                    }
                    None => {
                        here + " lacks the arc on "
                            + self.symbol(symbol)
                            + format!(", and the {noun} with the base ")
                            + base
                    }
                }
            }
            Fault::Split { other } => here + " and " + numbered(other) + format!(" should be one {noun}"),
            Fault::ExtraMState => here + " is not in the pilot: no correct arc leads to it",
            Fault::FalseConflict(claim) => here + self.claim(claim),
        }
    }

    fn place(&self, mistake: &Mistake) -> String {
        format!("{}:{}: ", visible(self.name), mistake.line)
    }

    fn conclusion(&self) -> String {
        let (mistakes, noun) = (&self.grade.mistakes, self.pilot.noun());
        if mistakes.is_empty() {
            let conflicts = count(self.pilot.conflicts.len(), "conflict");
            return format!("The answer is right: {}, with {conflicts}.", count(self.pilot.len(), noun));
        }
        let independent = mistakes.iter().filter(|mistake| mistake.follows.is_none()).count();
        let following = match mistakes.len() - independent {
            0 => String::new(),
            1 => ", and 1 more that follows from an earlier one".to_owned(),
            more => format!(", and {more} more that follow from earlier ones"),
        };
        let sizes = match self.grade.written == self.pilot.len() {
            true => String::new(),
            false => format!(
                " It has {}, and the correct answer has {}.",
                count(self.grade.written, noun),
                self.pilot.len()
            ),
        };
        let at_least = if self.grade.is_cut_short { "at least " } else { "" };
        format!("The answer has {at_least}{}{following}.{sizes}", count(independent, "mistake"))
    }

    pub fn document(&self) -> Document<'static> {
        let line = |mistake: &Mistake| {
            let cause = mistake.follows.map(|index| self.grade.mistakes[index].line);
            let follows = cause.map_or(String::new(), |line| format!(" (follows from line {line})"));
            Rich::from(self.place(mistake)) + self.message(mistake) + follows
        };
        let lines: Vec<Rich> = self.grade.mistakes.iter().map(line).collect();
        let mut document =
            Document((!lines.is_empty()).then(|| Block::Lines(lines.into())).into_iter().collect());
        document.paragraph(self.conclusion());
        document
    }

    pub fn hint(&self) -> Document<'static> {
        let Some(first) = self.grade.mistakes.first() else { return self.document() };
        let hint = Rich::from(self.place(first)) + "the first mistake is here, in " + numbered(first.m_state);
        Document(vec![Block::Paragraph(hint)])
    }

    pub fn json(&self, is_hint: bool) -> Value {
        let place = |mistake: &Mistake| json!({ "line": mistake.line, "m_state": mistake.m_state });
        let whole = |mistake: &Mistake| {
            let mut object = place(mistake);
            object["kind"] = json!(kind(&mistake.fault));
            object["message"] = json!(typed(&self.message(mistake)));
            object["follows"] = json!(mistake.follows);
            object
        };
        let all = self.grade.mistakes.iter();
        let mistakes: Vec<Value> =
            if is_hint { all.take(1).map(place).collect() } else { all.map(whole).collect() };
        json!({ "right": mistakes.is_empty(), "mistakes": mistakes })
    }
}
