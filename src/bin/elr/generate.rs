//! `elr generate`.

use std::path::Path;

use elr::{Error, ErrorKind, Guides, Lookahead, Method, Net, Parser, PilotKind, PilotOptions};

use super::arguments::{Generate, ParsingMethod};
use super::format::DOCUMENTS;
use super::job::{Job, advise_top_down};
use super::parse::preferring_shift;
use super::{Result, Status, usage};

/// The extensions of source files that are not Rust.
const OTHER_LANGUAGES: &str = "adb c cc cjs clj cpp cs cxx d dart erl ex exs f90 fs go groovy h hh hpp hs java jl js \
    jsx kt lisp lua m mjs ml mli nim pas php pl pm py r rb rkt scala scm sh swift ts tsx vb zig";

/// What to do about conflicts, with one terminal of look-ahead and with more.
const ONE_TERMINAL: &[&str] = &[
    "`elr check` says why, and whether `--lookahead` helps",
    "`--method glr` follows every action of a conflict, and `--prefer-shift` resolves conflicts as yacc does",
];
const MORE_LOOKAHEAD: &[&str] =
    &["`elr check` with the same flags says why, and `--method glr` follows every action of a conflict"];

pub(super) fn generate(job: &mut Job<'_>, arguments: &Generate) -> Result<Status> {
    let net = job.net()?;
    if arguments.is_pseudocode {
        return pseudocode(job, &net, arguments);
    }
    let path = arguments.output.plain("--language pseudocode")?;
    check_extension(path)?;
    check_flags(arguments)?;
    let terminals = arguments.depth.lookahead as usize;
    let parser = match arguments.method {
        Some(ParsingMethod::TopDown(_)) if terminals > 1 => {
            let parser = Lookahead::new(&net, terminals)?.predictive_parser();
            parser.map_err(|error| advise(error, MORE_LOOKAHEAD))?.generate()?
        }
        Some(ParsingMethod::TopDown(method)) => {
            Guides::new(&net)?.generate().map_err(|error| advise_top_down(error, method))?
        }
        Some(_) => bottom_up(job, &net, arguments)?.generate()?,
        None => match Guides::new(&net)? {
            guides if guides.is_deterministic() => guides.generate()?,
            _ => bottom_up(job, &net, arguments)?.generate()?,
        },
    };
    parser.notes().for_each(|note| job.note(note));
    job.write(path, |out| parser.write(out))
}

fn check_flags(arguments: &Generate) -> Result<()> {
    let (is_glr, looks_ahead) = (arguments.method == Some(ParsingMethod::Glr), arguments.depth.lookahead > 1);
    if is_glr && looks_ahead {
        return Err(usage("`--lookahead` does not go with `glr`, which looks as far ahead as it needs"));
    }
    if arguments.prefer_shift && looks_ahead {
        return Err(
            usage("`--prefer-shift` does not go with `--lookahead`").with_help("`--method glr` does both")
        );
    }
    Ok(())
}

/// Fails if the file is named for another programming language.
fn check_extension(path: Option<&Path>) -> Result<()> {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    if !OTHER_LANGUAGES.split(' ').any(|other| other == extension) {
        return Ok(());
    }
    let error =
        usage(format!("the parser is written in Rust, so it does not belong in a `.{extension}` file"));
    Err(error.with_help("give the file the extension `.rs`"))
}

fn pseudocode(job: &Job<'_>, net: &Net, arguments: &Generate) -> Result<Status> {
    if let Some(ParsingMethod::BottomUp(_) | ParsingMethod::Glr) = arguments.method {
        return Err(usage("pseudocode shows recursive descent, so it needs `--method ell1`"));
    }
    if arguments.depth.lookahead > 1 {
        return Err(usage("pseudocode looks one terminal ahead, so it does not go with `--lookahead`"));
    }
    let target = arguments.output.target(&DOCUMENTS)?;
    let procedures = Guides::new(net)?.pseudocode(&target.options);
    job.emit(&procedures.map_err(|error| advise_top_down(error, Method::Elr1))?, &target, "procedures")
}

fn bottom_up(job: &Job<'_>, net: &Net, arguments: &Generate) -> Result<Parser> {
    let (is_glr, terminals) =
        (arguments.method == Some(ParsingMethod::Glr), arguments.depth.lookahead as usize);
    let mut options = PilotOptions::default();
    if is_glr || terminals > 1 {
        options.kind = PilotKind::Compact;
    }
    let pilot = job.pilot(net, options)?;
    if is_glr {
        Parser::glr(&pilot)
    } else if terminals > 1 {
        Lookahead::new(net, terminals)?.parser(&pilot).map_err(|error| advise(error, MORE_LOOKAHEAD))
    } else if arguments.prefer_shift {
        preferring_shift(job, &pilot)
    } else {
        Parser::new(&pilot).map_err(|error| advise(error, ONE_TERMINAL))
    }
}

/// Adds what to do, if the grammar is refused for its conflicts.
fn advise(error: Error, advice: &[&str]) -> Error {
    let advice = if error.kind() == ErrorKind::Conflicts { advice } else { &[] };
    advice.iter().fold(error, |error, &help| error.with_help(help))
}
