//! `elr report`: the verdict, the pictures and the page.

use std::sync::Arc;

use super::arguments::{self, Way};
use super::check::Finding;
use super::job::Job;
use super::{Status, terminal};
use crate::diagnostic::{Result, count, thousands};
use crate::explain::{TopDownVerdict, classify, explain};
use crate::net::Guides;
use crate::parser::{Parser, Settings};
use crate::pilot::{Method, Pilot};
use crate::render::html::{LARGEST_TABLE, Report};
use crate::render::picture::{NetFigure, PilotFigure, PilotView, machines_for_report, pilot_for_report};
use crate::render::table::ParsingTable;
use crate::render::{classes, verdict};

pub(super) fn report(job: &mut Job<'_>, arguments: &arguments::Report) -> Result<Status> {
    let (grammar, theme, options) =
        (&job.reading.grammar, arguments.look.theme, arguments.analysis.options());
    let net = job.net_to_analyse(&arguments.analysis)?;
    let pilot = Arc::new(job.pilot(Arc::clone(&net), options)?);
    let guides = Guides::new(Arc::clone(&net))?;
    let top_down = matches!(arguments.analysis.method, Way::TopDown(_)).then_some(&guides);
    let finding = match top_down {
        Some(guides) => Finding::TopDown(guides, TopDownVerdict::new(guides, true)),
        None => Finding::BottomUp(&pilot, explain(&job.reading, &pilot, job.most_causes())?),
    };

    let merged = job.merged_states(&pilot);
    let view = |is_whole| PilotView { is_blank: false, is_whole, merged: merged.as_deref() };
    let at_fault =
        if let Finding::BottomUp(_, explanation) = &finding { &explanation.causes[..] } else { &[] };
    let (machines, m_states) = (
        machines_for_report(&net, at_fault.iter().flat_map(|cause| cause.rules.clone())),
        pilot_for_report(&pilot),
    );
    let net_scene = NetFigure::new(&net, top_down, &machines, false).scene()?;
    let pilot_scene = PilotFigure::new(&pilot, &m_states, view(false)).scene(false)?;
    let abridged = abridgements(&pilot, machines.len(), m_states.len());

    let parser = (!arguments.text.is_empty()).then(|| Parser::bottom_up(Arc::clone(&pilot))).transpose()?;
    let settings = Settings { pure_stack: arguments.driver.is_pure, trace: true, ..Settings::default() };
    let parses = parser.iter().flat_map(|parser| {
        arguments.text.iter().map(move |text| Ok((text.as_str(), parser.parse(text, settings)?)))
    });
    let parses = parses.collect::<Result<Vec<_>>>()?;
    let table = || {
        top_down
            .map_or_else(|| ParsingTable::bottom_up(&pilot), ParsingTable::predictive)
            .map(|table| table.document())
    };
    let as_written = net.is_classical().then(|| Guides::new(Method::Elr1.net(grammar)?)).transpose()?;
    let warnings = [&job.reading.warnings[..], &net.warnings].concat();
    let page = Report {
        holds: finding.holds(),
        summary: &(finding.conclusion(job) + &finding.opening(job) + &abridged),
        warnings: &verdict::warnings(&warnings, &grammar.sources, job.source.all, false),
        conflicts: &finding.reasons(job, false),
        classes: classify(grammar, options, &|_| {})
            .map(|found| classes::document(&found, grammar.is_bnf()))
            .map_err(|error| error.message),
        table: (ParsingTable::cells(&pilot) <= LARGEST_TABLE).then(table).transpose()?,
        guides: as_written.as_ref().unwrap_or(&guides),
        net: &net,
        net_scene: &net_scene,
        pilot_scene: &pilot_scene,
        parses: parser.as_ref().map(|parser| (parser, &parses[..])),
    };
    let folder = arguments.out_dir.join(job.stem());
    let files = [
        (
            "net.dot",
            NetFigure::new(&net, top_down, &net.grammar.rule_ids().collect::<Vec<_>>(), true).dot(theme),
        ),
        ("pilot.dot", PilotFigure::new(&pilot, &pilot.ids().collect::<Vec<_>>(), view(true)).dot(theme)),
        ("net.svg", net_scene.svg(theme, None)),
        ("pilot.svg", pilot_scene.svg(theme, None)),
        ("index.html", page.html()?),
    ];
    job.write_files(&files.map(|(name, text)| (folder.join(name), text)))?;
    if !job.source.quiet {
        let wrote =
            format!("Wrote net.dot, net.svg, pilot.dot, pilot.svg and index.html to {}.\n", folder.display());
        terminal::print((finding.text(job, terminal::colours_results()) + &abridged + &wrote).as_bytes())?;
    }
    Ok(Status::Done)
}

/// A line for each picture that is too large to be drawn whole.
fn abridgements(pilot: &Pilot, machines: usize, m_states: usize) -> String {
    let (mut text, all) = (String::new(), pilot.net.grammar.rules.len());
    if machines < all {
        text += &format!(
            "The net is large, so its picture has {} of {}; net.dot is whole.\n",
            thousands(machines),
            count(all, "machine")
        );
    }
    if m_states < pilot.len() {
        let part = if pilot.is_deterministic() {
            "the neighbourhood of I0"
        } else {
            "the neighbourhoods of its conflicts"
        };
        text += &format!("The pilot is large, so its picture has only {part}; pilot.dot is whole.\n");
    }
    text
}
