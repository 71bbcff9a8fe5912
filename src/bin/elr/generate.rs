//! `elr generate`.

use elr::{ErrorKind, Guides, Method, Net, Output, Parser, PilotOptions};

use super::arguments::{Generate, Way};
use super::format::DOCUMENTS;
use super::job::{Job, advise_top_down};
use super::parse::preferring_shift;
use super::{Result, Status, usage};

pub(super) fn generate(job: &mut Job<'_>, arguments: &Generate) -> Result<Status> {
    let net = job.net(Method::Elr1)?;
    if arguments.is_pseudocode {
        return pseudocode(job, &net, arguments);
    }
    let path = arguments.output.plain("--language pseudocode")?;
    let parser = match arguments.method {
        Some(Way::TopDown(method)) => {
            Guides::new(&net)?.generate().map_err(|error| advise_top_down(error, method))?
        }
        Some(_) => bottom_up(job, &net, arguments)?,
        None => match Guides::new(&net)? {
            guides if guides.is_deterministic() => guides.generate()?,
            _ => bottom_up(job, &net, arguments)?,
        },
    };
    job.write(path, |out| parser.write(out))
}

fn pseudocode(job: &Job<'_>, net: &Net, arguments: &Generate) -> Result<Status> {
    if let Some(Way::BottomUp(_)) = arguments.method {
        return Err(usage("pseudocode is that of recursive descent, and so goes with `--method ell1`"));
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
            error.with_help("`elr check` says why, and `--prefer-shift` settles conflicts as yacc does")
        }
        _ => error,
    });
    parser?.generate()
}
