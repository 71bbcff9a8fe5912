//! `elr report`: the verdict, the pictures and the page.

use std::sync::Arc;

use super::arguments::{self, Way};
use super::check::Finding;
use super::destination::Written;
use super::job::Job;
use super::{Status, terminal};
use crate::diagnostic::{Result, count, thousands};
use crate::explain::{TopDownVerdict, classify, explain};
use crate::net::Guides;
use crate::parser::{Parser, Settings};
use crate::pilot::{Method, Pilot};
use crate::render::html::{LARGEST_TABLE, Report};
use crate::render::picture::{NetDrafter, PilotDrafter, PilotView, machines_for_report, pilot_for_report};
use crate::render::table::ParsingTable;
use crate::render::{classes, verdict};

pub(super) fn report(job: &mut Job<'_>, arguments: &arguments::Report) -> Result<Status> {
    let (grammar, theme, options) =
        (&job.reading.grammar, arguments.look.theme, arguments.analysis.options());
    let net = job.net_to_analyse(&arguments.analysis)?;
    // The classes come first, so that their pilots are gone before the others are built.
    let classes =
        classify(grammar, options, &|_| {}).map(|found| classes::document(&found, grammar.is_bnf()));
    let classes = classes.map_err(|error| error.message);
    let pilot = Arc::new(job.pilot(Arc::clone(&net), options)?);
    let guides = Guides::new(Arc::clone(&net))?;
    let top_down = matches!(arguments.analysis.method, Way::TopDown(_)).then_some(&guides);
    let finding = match top_down {
        Some(guides) => Finding::TopDown(guides, TopDownVerdict::new(guides, true)?),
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
    let net_scene = NetDrafter::new(&net, top_down, &machines).figure().scene()?;
    let pilot_scene = PilotDrafter::new(&pilot, &m_states, view(false)).figure().scene(false)?;
    let abridged = abridgements(&pilot, machines.len(), m_states.len());

    let parser = (!arguments.text.is_empty()).then(|| Parser::bottom_up(Arc::clone(&pilot)));
    let settings = Settings { pure_stack: arguments.driver.is_pure, trace: true, ..Settings::default() };
    let mut parses = Vec::new();
    for (text, parser) in arguments.text.iter().zip(parser.iter().cycle()) {
        let parsed =
            parser.as_ref().map_err(Clone::clone).and_then(|own| Ok((own, own.parse(text, settings)?)));
        parses.push((text.as_str(), parsed));
    }
    let table = || top_down.map_or_else(|| ParsingTable::bottom_up(&pilot), ParsingTable::predictive).ok();
    let table = (ParsingTable::cells(&pilot) <= LARGEST_TABLE).then(table).flatten();
    let as_written = net.is_classical().then(|| Guides::new(Method::Elr1.net(grammar)?)).transpose()?;
    let warnings = [&job.reading.warnings[..], &net.warnings].concat();
    let page = Report {
        holds: finding.holds(),
        summary: &(finding.conclusion(job) + &finding.opening(job) + &abridged),
        warnings: &verdict::warnings(&warnings, &grammar.sources, job.source.all, false),
        conflicts: &finding.reasons(job, false),
        classes,
        table: table.as_ref().map(ParsingTable::document),
        guides: as_written.as_ref().unwrap_or(&guides),
        net: &net,
        net_scene: &net_scene,
        pilot_scene: &pilot_scene,
        parses: &parses,
    };
    let folder = arguments.out_dir.join(job.stem());
    let (rules, ids): (Vec<_>, Vec<_>) = (net.grammar.rule_ids().collect(), pilot.ids().collect());
    let text = |name: &str, text: String| {
        job.prepare(Some(&folder.join(name)), |out| out.write_all(text.as_bytes()))
    };
    let written = [
        job.prepare(Some(&folder.join("net.dot")), |out| {
            NetDrafter::new(&net, top_down, &rules).dot(theme, out)
        })?,
        job.prepare(Some(&folder.join("pilot.dot")), |out| {
            PilotDrafter::new(&pilot, &ids, view(true)).dot(theme, out)
        })?,
        text("net.svg", net_scene.svg(theme, None))?,
        text("pilot.svg", pilot_scene.svg(theme, None))?,
        text("index.html", page.html())?,
    ];
    written.into_iter().try_for_each(Written::keep)?;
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
