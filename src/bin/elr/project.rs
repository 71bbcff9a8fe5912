//! Adding the settings of `elr.toml` to the flags. A flag overrides its setting.

use clap::ArgMatches;
use clap::parser::ValueSource;
use elr::{Project, Settings};

use super::Result;
use super::arguments::{Command, MethodFlags, ParsingMethod, Source};

/// Adds the settings for reading a grammar, and gives all of its settings.
pub(super) fn add_to_source(source: &mut Source) -> Result<Option<Settings>> {
    if source.no_config || source.is_standard_input() {
        return Ok(None);
    }
    let Some(project) = Project::find(&source.grammar)? else { return Ok(None) };
    let Some(settings) = project.settings(&source.grammar) else { return Ok(None) };
    source.add(settings);
    source.project = Some(project.file().path().to_owned());
    Ok(Some(settings.clone()))
}

pub(super) fn add_to_command(command: &mut Command, matches: &ArgMatches) -> Result<()> {
    let Some(settings) = command.source().map(add_to_source).transpose()?.flatten() else { return Ok(()) };
    let Some((_, flags)) = matches.subcommand() else { return Ok(()) };
    let is_given = |flag: &str| flags.value_source(flag) == Some(ValueSource::CommandLine);
    let method = match settings.analysis.top_down {
        true => ParsingMethod::TopDown(settings.analysis.pilot.method),
        false => ParsingMethod::BottomUp(settings.analysis.pilot.method),
    };
    let lookahead = settings.analysis.lookahead as u32;
    // The look-ahead of the project belongs to its method.
    let add = |analysis: &mut MethodFlags, can_look_further: bool| {
        if !is_given("method") {
            analysis.method = method;
        }
        if !is_given("lookahead") && can_look_further && analysis.method == method {
            analysis.size.depth.lookahead = lookahead;
        }
    };
    match command {
        Command::Check(check) => {
            add(&mut check.analysis, !check.steps && check.numbering.numbered_as.is_none());
            // So does its baseline.
            let is_same_check =
                check.analysis.method == method && check.analysis.size.depth.lookahead == lookahead;
            if check.baseline.is_none() && is_same_check && !check.steps {
                check.baseline = settings.baseline;
            }
        }
        Command::Report(report) => add(&mut report.analysis, true),
        Command::Parse(parse) => add(&mut parse.parsing.analysis, parse.numbering.numbered_as.is_none()),
        Command::Test(test) => add(&mut test.parsing.analysis, true),
        Command::Net(net) => add(&mut net.analysis, !net.steps && !net.railroad),
        Command::Pilot(pilot) => {
            let is_plain = !pilot.steps && pilot.prefix.is_none() && pilot.numbering.numbered_as.is_none();
            add(&mut pilot.analysis, is_plain);
        }
        Command::Table(table) => add(&mut table.analysis, false),
        Command::Grade(grade) => add(&mut grade.analysis, false),
        Command::Generate(generate) => {
            let is_same_method = generate.method.is_none_or(|given| given == method);
            let can_look_further = !generate.prefer_shift && !generate.is_pseudocode;
            if !is_given("lookahead") && can_look_further && is_same_method {
                generate.depth.lookahead = lookahead;
            }
        }
        Command::Sets(sets) if !is_given("method") => sets.method = method,
        _ => {}
    }
    Ok(())
}
