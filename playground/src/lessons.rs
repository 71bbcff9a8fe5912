//! What the tab for courses shows: workings, exam forms, recoveries and marks.

use elr::{
    Analysis, AnalysisOptions, Error, Grammar, Guides, Input, Method, Net, ParseOptions, Parser, Pilot,
    Recovery, ReportOptions, Sets, ShowOptions, Transformation,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::request;

#[derive(Deserialize)]
pub struct Lesson {
    name: String,
    /// An answer, a prefix or an input, if the lesson takes one.
    text: String,
    blank: bool,
    useless: bool,
    format: String,
}

pub struct Teacher<'a> {
    pub grammar: &'a Grammar,
    pub net: &'a Net,
    pub analysis: ReportOptions,
    pub options: ShowOptions,
}

impl Teacher<'_> {
    /// `text` is in the lesson's format, and `notes` is plain text to go before it.
    pub fn give(mut self, lesson: &Lesson) -> Result<Value, Error> {
        self.options.format = request::format(&lesson.format);
        self.options.standalone = true;
        self.options.blank = lesson.blank;
        self.options.sync = lesson.name == "sync";
        self.options.interleaved = true;
        let recovery = match lesson.name.as_str() {
            "trace" => Recovery::None,
            "panic" => Recovery::Panic,
            "global" => Recovery::Global,
            _ => return Ok(json!({ "text": self.document(lesson)?, "notes": "" })),
        };
        self.parse(&lesson.text, recovery)
    }

    /// Lessons have one terminal of look-ahead.
    fn analysis(&self) -> Result<Analysis, Error> {
        let mut method = AnalysisOptions::default();
        method.pilot = self.analysis.pilot;
        method.top_down = self.analysis.top_down || self.options.sync;
        Analysis::new(self.net, method)
    }

    fn pilot(&self) -> Result<Pilot, Error> {
        Pilot::with_options(self.net, self.analysis.pilot)
    }

    fn sets(&self, lesson: &Lesson) -> Result<Sets, Error> {
        match (lesson.useless, self.analysis.pilot.method == Method::Elr1) {
            (true, true) => self.grammar.untrimmed().sets(),
            (true, false) => self.grammar.untrimmed().to_bnf()?.sets(),
            (false, true) => Sets::new(self.net),
            (false, false) => Sets::new(&Net::new(&self.grammar.to_classical_bnf()?)?),
        }
    }

    fn table(&self, lesson: &Lesson) -> Result<String, Error> {
        let (untrimmed, pilot, options) = (self.grammar.untrimmed(), self.analysis.pilot, &self.options);
        Ok(match (self.analysis.top_down || options.sync, lesson.useless) {
            (true, true) => untrimmed.predictive_table(pilot.method, options)?.to_string(),
            (false, true) => untrimmed.table(pilot, options)?.to_string(),
            (_, false) => self.analysis()?.table(options)?.to_string(),
        })
    }

    fn document(&self, lesson: &Lesson) -> Result<String, Error> {
        let (net, options) = (self.net, &self.options);
        let grade = || self.pilot()?.grade(&Input::new("answer", &lesson.text));
        Ok(match lesson.name.as_str() {
            "machines" => net.steps(options)?.to_string(),
            "rounds" => self.sets(lesson)?.steps(options)?.to_string(),
            "construction" => self.pilot()?.steps(options)?.to_string(),
            "conditions" => self.analysis()?.conditions(options)?.to_string(),
            "left-recursion" => self.grammar.steps(&[Transformation::LeftRecursion], options)?.to_string(),
            "left-factor" => self.grammar.steps(&[Transformation::LeftFactor], options)?.to_string(),
            "pseudocode" => Guides::new(net)?.pseudocode(options)?.to_string(),
            "pilot" => self.pilot()?.show(options)?.to_string(),
            "sets" => self.sets(lesson)?.show(options)?.to_string(),
            "table" | "sync" => self.table(lesson)?,
            "prefix" => self.pilot()?.valid_items(&lesson.text, options)?.to_string(),
            "hint" => grade()?.hint(options)?.to_string(),
            "numbered" => grade()?.show_pilot(options)?.to_string(),
            "grade" => grade()?.show(options)?.to_string(),
            other => return Err(Error::new("usage", format!("there is no lesson `{other}`"))),
        })
    }

    fn parse(&self, text: &str, recovery: Recovery) -> Result<Value, Error> {
        let parser = match self.analysis()?.parser() {
            Err(_) if recovery == Recovery::Global => Parser::earley(self.net)?,
            other => other?,
        };
        let mut options = ParseOptions::default();
        options.trace = true;
        options.recovery = recovery;
        let input = Input::new("input", text);
        let parse = parser.run(&input, options)?;
        let mut notes: String = parse.errors().map(|error| error.show(&self.options)).collect();
        notes.extend(parse.tree().map(ToString::to_string));
        Ok(json!({ "text": parse.show(&self.options)?.to_string(), "notes": notes }))
    }
}
