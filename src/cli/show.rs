//! The commands that show one thing: `net`, `pilot`, `sets`, `table`, `classify`, `transform`, `generate`.

use std::sync::Arc;

use super::arguments::{self, Format, Way};
use super::check::Finding;
use super::job::{Job, rules_named};
use super::output::{PICTURES, TABLES};
use super::{Status, terminal, usage};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::explain::{self, TopDownVerdict};
use crate::net::Guides;
use crate::notation::write_native;
use crate::parser::Lexer;
use crate::pilot::Method;
use crate::render::picture::{self, Focus, NetDrafter, PilotDrafter, PilotView};
use crate::render::stream::Json;
use crate::render::table::ParsingTable;
use crate::render::{classes, fix, json, listing, rust, steps};

fn graph_formats() -> Vec<Format> {
    [&[Format::Text, Format::Json][..], &PICTURES].concat()
}

pub(super) fn net(job: &mut Job<'_>, arguments: &arguments::Net) -> Result<Status> {
    let (output, theme) = (&arguments.output, arguments.look.theme);
    let format = output.format(&graph_formats())?;
    let net = job.net_to_analyse(&arguments.analysis)?;
    let guides = matches!(arguments.analysis.method, Way::TopDown(_))
        .then(|| Guides::new(Arc::clone(&net)))
        .transpose()?;
    limits::LISTING.check(guides.as_ref().map_or(0, Guides::size))?;
    let rules = if arguments.rule.is_empty() {
        net.grammar.rule_ids().collect()
    } else {
        rules_named(&net.grammar, &arguments.rule)?
    };
    let drafter = NetDrafter::new(&net, guides.as_ref(), &rules);
    let path = output.output.as_ref();
    match format {
        Format::Text => job.emit(path, |out| listing::net(&net, guides.as_ref(), &rules, out)),
        Format::Json => job.emit(path, |out| json::net(&net, &rules, out)),
        Format::Dot => job.emit(path, |out| drafter.dot(theme, out)),
        _ => {
            let help = "`--rule` draws chosen machines, and `--format dot` has no limit";
            job.emit_scene(
                &drafter.figure().scene().map_err(|error| error.help(help))?,
                output,
                format,
                theme,
                "net",
            )
        }
    }
}

pub(super) fn pilot(job: &mut Job<'_>, arguments: &arguments::Pilot) -> Result<Status> {
    let (output, theme) = (&arguments.output, arguments.look.theme);
    let format = output.format(&match (arguments.steps, arguments.frames, arguments.blank) {
        (true, ..) => vec![Format::Text, Format::Markdown, Format::Latex],
        (_, true, _) => PICTURES[1..].to_vec(),
        (.., true) => [&PICTURES[1..], &PICTURES[..1]].concat(),
        _ => graph_formats(),
    })?;
    if let Way::TopDown(_) = arguments.analysis.method {
        return Err(usage("a top-down method has no pilot")
            .help("`elr net --method ell1` shows the guide sets, and `elr table` the predictive table"));
    }
    let pilot = job.pilot(job.net_to_analyse(&arguments.analysis)?, arguments.analysis.options())?;
    if arguments.focus.is_none() && !PICTURES.contains(&format) {
        let size = |id| {
            pilot.kernel(id).arcs.len()
                + pilot.items(id).map(|item| 1 + pilot.sets.len(item.lookahead)).sum::<usize>()
        };
        let help = "`--focus I7` shows a part, and `--pilot compact` is smaller";
        limits::LISTING
            .check(pilot.ids().map(size).sum::<usize>() * if arguments.steps { 8 } else { 1 })
            .map_err(|error| error.help(help))?;
    }
    if arguments.steps {
        return job.emit(output.output.as_ref(), |out| output.set(&steps::construction(&pilot), format, out));
    }
    let shown = match arguments.focus {
        None => pilot.ids().collect(),
        Some(focus) => picture::focus(&pilot, focus).ok_or_else(|| match focus {
            Focus::Conflicts => usage("the pilot has no conflicts to focus on"),
            Focus::MState(id) => usage(format!("there is no I{id}: the last is I{}", pilot.len() - 1)),
        })?,
    };
    let merged = job.merged_states(&pilot);
    let view =
        PilotView { is_blank: arguments.blank, is_whole: format == Format::Dot, merged: merged.as_deref() };
    let (path, drafter) = (output.output.as_ref(), PilotDrafter::new(&pilot, &shown, view));
    match format {
        Format::Text => job.emit(path, |out| listing::pilot(&pilot, view.merged, &shown, out)),
        Format::Json => job.emit(path, |out| json::pilot(&pilot, view.merged, &shown, out)),
        Format::Dot => job.emit(path, |out| drafter.dot(theme, out)),
        _ => {
            let within = limits::PICTURE_NODES.check(shown.len());
            let scene = within.and_then(|()| drafter.figure().scene(arguments.frames));
            let help = "`--focus I7` and `--focus conflicts` draw a part, and `--format dot` has no limit";
            job.emit_scene(&scene.map_err(|error| error.help(help))?, output, format, theme, "pilot")
        }
    }
}

pub(super) fn sets(job: &mut Job<'_>, arguments: &arguments::Sets) -> Result<Status> {
    let (output, format) = (&arguments.output, arguments.output.format(&TABLES)?);
    if arguments.method.method() != Method::Elr1 {
        job.reading.grammar = Arc::new(job.reading.grammar.to_bnf()?);
    }
    let (machines, trees) =
        (Guides::new(job.net(Method::Elr1)?)?, Guides::new(Method::Lr1.net(&job.reading.grammar)?)?);
    let prospects: usize =
        machines.net.states.iter().map(|state| machines.sets.len(machines.follow[state.rule])).sum();
    limits::LISTING.check(3 * (2 * machines.size() + trees.size() + prospects))?;
    job.emit(output.output.as_ref(), |out| match format {
        Format::Json => crate::render::sets::json(&machines, &trees).write_pretty(out),
        _ => output.set(&crate::render::sets::document(&machines, &trees), format, out),
    })
}

pub(super) fn table(job: &mut Job<'_>, arguments: &arguments::Table) -> Result<Status> {
    let (output, format) = (&arguments.output, arguments.output.format(&TABLES)?);
    let net = job.net_to_analyse(&arguments.analysis)?;
    let (pilot, guides);
    let (table, method) = if let Way::TopDown(_) = arguments.analysis.method {
        guides = Guides::new(net)?;
        (ParsingTable::predictive(&guides)?, crate::render::top_down::method(&guides).0)
    } else {
        pilot = job.pilot(net, arguments.analysis.options())?;
        (ParsingTable::bottom_up(&pilot)?, pilot.method.name())
    };
    job.emit(output.output.as_ref(), |out| match format {
        Format::Json => table.json(method).write_pretty(out),
        _ => output.set(&table.document(), format, out),
    })
}

pub(super) fn classify(job: &mut Job<'_>, arguments: &arguments::Classify) -> Result<Status> {
    let (output, format, grammar) =
        (&arguments.output, arguments.output.format(&TABLES)?, &job.reading.grammar);
    let found = terminal::with_progress(job.source.quiet, |progress| {
        explain::classify(grammar, arguments.size.options(Method::Elr1), progress)
    })?;
    job.emit(output.output.as_ref(), |out| match format {
        Format::Json => Json::from(classes::json(&found)).write_pretty(out),
        _ => output.set(&classes::document(&found, grammar.is_bnf()), format, out),
    })
}

pub(super) fn transform(job: &mut Job<'_>, arguments: &arguments::Transform) -> Result<Status> {
    let mut grammar = job.reading.grammar.inline(&rules_named(&job.reading.grammar, &arguments.inline)?)?;
    if arguments.fix {
        let mended = explain::mend(&Arc::new(grammar))?;
        fix::applied(&job.reading, &mended).iter().for_each(|note| job.note(note));
        grammar = Arc::unwrap_or_clone(mended.grammar);
    }
    if arguments.to_bnf {
        grammar = grammar.to_bnf()?;
    }
    if arguments.left_recursion {
        grammar = grammar.without_left_recursion()?;
    }
    if arguments.left_factor {
        grammar = grammar.left_factor()?;
        if let Some(rule) = explain::hidden_common_prefix(&grammar) {
            job.note(&format!(
                "two alternatives of `{}` still begin alike through other rules; `--inline` those first",
                grammar.rules[rule].name
            ));
        }
    }
    if arguments.trim && job.reading.rule_count == job.reading.grammar.rules.len() {
        job.note("the grammar has no useless rules");
    }
    job.emit_bytes(arguments.output.as_ref(), write_native(&grammar)?)
}

/// The guide sets of a net that a predictive parser can be built on.
pub(super) fn disjoint_guides(job: &Job<'_>, method: Method) -> Result<Guides> {
    let guides = Guides::new(job.net(method)?)?;
    let finding = Finding::TopDown(&guides, TopDownVerdict::new(&guides, false)?);
    if finding.holds() {
        return Ok(guides);
    }
    let (conclusion, name) = (finding.conclusion(job), crate::render::top_down::method(&guides).0);
    let message =
        conclusion.lines().next().unwrap_or_default().trim_end_matches('.').replacen("The", "the", 1);
    let error =
        Diagnostic::error("conflicts", message).help(format!("`elr check --method {name}` shows where"));
    Err(error.help("`elr transform --left-recursion --left-factor` may help"))
}

pub(super) fn generate(job: &mut Job<'_>, arguments: &arguments::Generate) -> Result<Status> {
    let guides = disjoint_guides(job, Method::Elr1)?;
    limits::LISTING.check(3 * guides.size())?;
    job.emit_bytes(arguments.output.as_ref(), rust::parser(&guides, &Lexer::new(&guides.net.grammar)?))
}
