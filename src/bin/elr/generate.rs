//! `elr generate`.

use std::path::Path;

use elr::{ErrorKind, Guides, Method, Net, Output, Parser, PilotOptions};

use super::arguments::{Generate, ParsingMethod};
use super::format::DOCUMENTS;
use super::job::{Job, advise_top_down};
use super::parse::preferring_shift;
use super::{Result, Status, usage};

/// The extensions of source files that are not Rust.
const OTHER_LANGUAGES: &str = "adb c cc cjs clj cpp cs cxx d dart erl ex exs f90 fs go groovy h hh hpp hs java jl js \
    jsx kt lisp lua m mjs ml mli nim pas php pl pm py r rb rkt scala scm sh swift ts tsx vb zig";

pub(super) fn generate(job: &mut Job<'_>, arguments: &Generate) -> Result<Status> {
    let net = job.net()?;
    if arguments.is_pseudocode {
        return pseudocode(job, &net, arguments);
    }
    let path = arguments.output.plain("--language pseudocode")?;
    check_extension(path)?;
    let parser = match arguments.method {
        Some(ParsingMethod::TopDown(method)) => {
            Guides::new(&net)?.generate().map_err(|error| advise_top_down(error, method))?
        }
        Some(_) => bottom_up(job, &net, arguments)?,
        None => match Guides::new(&net)? {
            guides if guides.is_deterministic() => guides.generate()?,
            _ => bottom_up(job, &net, arguments)?,
        },
    };
    parser.notes().for_each(|note| job.note(note));
    job.write(path, |out| parser.write(out))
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
    if let Some(ParsingMethod::BottomUp(_)) = arguments.method {
        return Err(usage("pseudocode shows recursive descent, so it needs `--method ell1`"));
    }
    let target = arguments.output.target(&DOCUMENTS)?;
    let procedures = Guides::new(net)?.pseudocode(&target.options);
    job.emit(&procedures.map_err(|error| advise_top_down(error, Method::Elr1))?, &target, "procedures")
}

fn bottom_up(job: &Job<'_>, net: &Net, arguments: &Generate) -> Result<Output<'static>> {
    let pilot = job.pilot(net, PilotOptions::default())?;
    if arguments.prefer_shift {
        return preferring_shift(job, &pilot)?.generate();
    }
    let parser = Parser::new(&pilot).map_err(|error| match error.kind() {
        ErrorKind::Conflicts => {
            error.with_help("`elr check` says why, and `--prefer-shift` resolves conflicts as yacc does")
        }
        _ => error,
    });
    parser?.generate()
}
