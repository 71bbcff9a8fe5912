//! The report: a verdict, with pictures and a page to explore.

use std::cell::LazyCell;
use std::sync::Arc;

use super::pilot::Origins;
use super::{Classes, Error, Format, Guides, Net, Output, Pilot, ShowOptions, Verdict, Warning};
use crate::diagnostic::{count, thousands, with_room};
use crate::grammar::RuleId;
use crate::parser::{ParseOptions, Parser};
use crate::pilot::{MStateId, Method, PilotOptions};
use crate::render::automata::table::ParsingTable;
use crate::render::html::{self, LARGEST_TABLE, Sample};
use crate::render::picture::{
    NetDrafter, Paging, PilotDrafter, PilotView, Scene, machines_for_report, pilot_for_report,
};
use crate::render::verdict::Grounds;

/// What a [`Report`] is about. The default is ELR(1), with ten causes explained.
///
/// ```
/// let mut options = elr::ReportOptions::default();
/// options.top_down = true;
/// let net = elr::Net::new(&elr::Grammar::new("E -> E '+' n | n ;")?)?;
/// assert!(!elr::Report::new(&net, &options, &|_| {})?.verdict().holds());
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The pilot to build.
    pub pilot: PilotOptions,
    /// Whether the verdict and the table are those of the top-down method on the pilot's net.
    pub top_down: bool,
    /// How many causes to explain.
    pub most_causes: usize,
    /// Inputs to step through on the page. Any conflicts are settled as [`Parser::prefer_shift`](super::Parser::prefer_shift) does.
    pub inputs: Vec<String>,
    /// Whether they are parsed with the pure stack.
    pub pure_stack: bool,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self {
            pilot: PilotOptions::default(),
            top_down: false,
            most_causes: 10,
            inputs: Vec::new(),
            pure_stack: false,
        }
    }
}

/// Every analysis of a grammar, for one page that needs no network, with its pictures beside it.
///
/// ```
/// use elr::{Grammar, Net, Report, ReportOptions, ShowOptions};
///
/// let net = Net::new(&Grammar::new("E -> T* ;  T -> a | '(' E ')' ;")?)?;
/// let report = Report::new(&net, &ReportOptions::default(), &|_| {})?;
/// assert!(report.verdict().holds());
/// # #[cfg(feature = "layout")] {
/// let files = report.files(&ShowOptions::default())?;
/// let (_, page) = files.iter().find(|(name, _)| *name == "index.html").unwrap();
/// assert!(page.to_string().starts_with("<!DOCTYPE html>"));
/// # }
/// # Ok::<(), elr::Error>(())
/// ```
pub struct Report {
    pilot: Pilot,
    guides: Guides,
    is_top_down: bool,
    verdict: Verdict,
    /// Other methods may pass a limit that this one does not.
    classes: Result<Classes, Error>,
    origins: Origins,
    samples: Vec<Sample>,
    /// What the pictures have room for.
    machines: Vec<RuleId>,
    m_states: Vec<MStateId>,
}

impl Report {
    /// Runs the analyses. `progress` is told now and then how many m-states the pilot has so far.
    pub fn new(net: &Net, options: &ReportOptions, progress: &dyn Fn(usize)) -> Result<Self, Error> {
        // The classes come first, so that their pilots are gone before the others are built.
        let classes = Classes::with_progress(&net.grammar, options.pilot, &|_| {});
        let pilot = Pilot::with_progress(net, options.pilot, progress)?;
        let guides = Guides::new(&pilot.net)?;
        let most = options.most_causes;
        let verdict = if options.top_down { guides.verdict(most)? } else { pilot.verdict(most)? };
        let causes = match verdict.finding().grounds {
            Grounds::BottomUp { explanation, .. } => &explanation.causes[..],
            Grounds::TopDown { .. } => &[],
        };
        let at_fault = causes.iter().flat_map(|cause| cause.rules.iter().copied());
        Ok(Self {
            machines: machines_for_report(&pilot.net.net, at_fault),
            m_states: pilot_for_report(&pilot.pilot),
            origins: pilot.origins(),
            samples: samples(&pilot, options),
            is_top_down: options.top_down,
            pilot,
            guides,
            verdict,
            classes,
        })
    }

    /// Its verdict.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The verdict as text, with a line for each picture that is too large to be drawn whole.
    pub fn summary(&self, options: &ShowOptions) -> Output<'_> {
        let text = self.verdict.finding().text(options.voice()) + &self.abridgements();
        Output::text(text).with_notes(self.origins.note.clone())
    }

    /// Lays the pictures out, and gives each file with its name: `net.dot`, `net.svg`, `pilot.dot`,
    /// `pilot.svg` and `index.html`. The page holds all that it shows, and can stand alone.
    pub fn files(&self, options: &ShowOptions) -> Result<Vec<(&'static str, Output<'_>)>, Error> {
        let (net, pilot, theme) = (&*self.pilot.net.net, &*self.pilot.pilot, options.theme);
        let guides = self.is_top_down.then_some(&*self.guides.guides);
        let view = move |is_whole: bool| PilotView {
            is_blank: false,
            is_whole,
            merged: self.origins.merged.as_deref(),
        };
        let paging = Paging { aspect: options.aspect, splits: false };
        let scenes = options.with_placer(|placer| {
            let net_scene = NetDrafter::new(net, guides, &self.machines).figure().scene(placer, paging)?;
            let pilot_scene = PilotDrafter::new(pilot, &self.m_states, view(false)).scene(false, paging)?;
            Ok((net_scene, pilot_scene))
        });
        let (net_scene, pilot_scene) =
            scenes.map_err(|error| Error::of_drawing(error, &self.pilot.net.grammar))?;
        let page = self.page(&net_scene, &pilot_scene, options)?;

        let rules: Vec<RuleId> = net.grammar.rule_ids().collect();
        let ids: Vec<MStateId> = pilot.ids().collect();
        let svg = ShowOptions { format: Format::Svg, ..options.clone() };
        Ok(vec![
            ("net.dot", Output::stream(move |out| NetDrafter::new(net, guides, &rules).dot(theme, out))),
            ("net.svg", Output::picture(net_scene, &svg)?),
            (
                "pilot.dot",
                Output::stream(move |out| PilotDrafter::new(pilot, &ids, view(true)).dot(theme, out)),
            ),
            ("pilot.svg", Output::picture(pilot_scene, &svg)?),
            ("index.html", Output::text(page)),
        ])
    }

    fn page(&self, net_scene: &Scene, pilot_scene: &Scene, options: &ShowOptions) -> Result<String, Error> {
        let options = ShowOptions { colour: false, ..options.clone() };
        let (net, finding, voice) = (&self.pilot.net, self.verdict.finding(), options.voice());
        let page = html::Report {
            voice,
            finding,
            summary: &(finding.conclusion(voice) + &finding.opening() + &self.abridgements()),
            warnings: &Warning::list(
                net.grammar.warnings().chain(net.warnings()).chain(net.token_warnings()),
                &options,
            ),
            classes: self.classes.as_ref().map(Classes::document).map_err(Error::message),
            table: self.table().map(ParsingTable::into_document),
            guides: &self.guides.as_written()?.guides,
            net_scene,
            pilot_scene,
            parses: &self.samples,
        };
        Ok(with_room(|| page.html()))
    }

    /// The parsing table, if it is small enough for a page.
    fn table(&self) -> Option<ParsingTable<'_>> {
        if ParsingTable::cells(&self.pilot.pilot) > LARGEST_TABLE {
            return None;
        }
        match self.is_top_down {
            true => ParsingTable::predictive(&self.guides.guides).ok(),
            false => ParsingTable::bottom_up(&self.pilot.pilot).ok(),
        }
    }

    fn abridgements(&self) -> String {
        let mut text = String::new();
        if self.machines.len() < self.pilot.net.machines() {
            let (drawn, all) = (thousands(self.machines.len()), count(self.pilot.net.machines(), "machine"));
            text += &format!("The net is large, so its picture has {drawn} of {all}; net.dot is whole.\n");
        }
        if self.m_states.len() < self.pilot.m_states() {
            let part = match self.pilot.is_deterministic() {
                true => "the neighbourhood of I0",
                false => "the neighbourhoods of its conflicts",
            };
            text += &format!("The pilot is large, so its picture has only {part}; pilot.dot is whole.\n");
        }
        text
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Report").field("holds", &self.verdict.holds()).finish_non_exhaustive()
    }
}

/// Traces each input. One that cannot be parsed gets a remark on the page, and does not fail the report.
fn samples(pilot: &Pilot, options: &ReportOptions) -> Vec<Sample> {
    if options.inputs.is_empty() {
        return Vec::new();
    }
    let parser = Parser::bottom_up(Arc::clone(&pilot.pilot)).map(Arc::new);
    let traced = ParseOptions { pure_stack: options.pure_stack, trace: true, ..ParseOptions::default() };
    let earley = LazyCell::new(|| {
        let net = with_room(|| Method::Elr1.net(pilot.net.grammar.model()))?;
        Parser::earley(net)
    });
    let is_sentence = |input: &str| {
        let recognise = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let parse = earley.as_ref().map_err(Clone::clone)?.parse(input, recognise)?;
        Ok(parse.rejections.is_empty())
    };
    let sample = |input: &String| {
        let parsed =
            parser.clone().and_then(|parser| parser.parse(input, traced).map(|parse| (parser, parse)));
        let has_failed = parsed.as_ref().is_ok_and(|(_, parse)| !parse.rejections.is_empty());
        let is_sentence = (has_failed && !pilot.is_deterministic()).then(|| is_sentence(input));
        Sample { input: input.clone(), parsed, is_sentence }
    };
    options.inputs.iter().map(sample).collect()
}
