//! `elr transform`.

use elr::{Grammar, Mending, Notation, Transformation};

use super::arguments::Transform;
use super::format::DOCUMENTS;
use super::job::Job;
use super::{Result, Status, terminal, usage};

pub(super) fn transform(job: &mut Job<'_>, arguments: &Transform) -> Result<Status> {
    if arguments.steps && !arguments.left_recursion && !arguments.left_factor {
        return Err(usage("`--steps` goes with `--left-recursion` and `--left-factor`"));
    }
    let file_name = arguments.output.output.as_ref().map(|path| path.to_string_lossy());
    if let Some(notation) = file_name.and_then(|name| Notation::of_file_name(&name)) {
        let message = format!(
            "the result is in the native notation, but this file's name asks for `{}`",
            notation.name()
        );
        return Err(usage(message).with_help("give the file the extension `.ebnf`"));
    }
    let mut grammar: Grammar = job.grammar.inlined(&arguments.inline)?;
    if arguments.fix {
        let mending = grammar.mend()?;
        for applied in mending.applied() {
            job.note(applied);
        }
        job.note(&outcome(&mending));
        grammar = mending.grammar().clone();
    }
    if arguments.to_bnf {
        grammar = grammar.to_bnf()?;
    }
    if arguments.steps {
        let all = [
            (arguments.left_recursion, Transformation::LeftRecursion),
            (arguments.left_factor, Transformation::LeftFactor),
        ];
        let chosen: Vec<Transformation> =
            all.into_iter().filter(|choice| choice.0).map(|choice| choice.1).collect();
        let target = arguments.output.target(&DOCUMENTS)?;
        grammar.notes().for_each(|note| job.note(note));
        return job.emit(&grammar.steps(&chosen, &target.options)?, &target, "steps");
    }
    if arguments.left_recursion {
        grammar = grammar.without_left_recursion()?;
    }
    if arguments.left_factor {
        grammar = grammar.left_factored()?;
        if let Some(rule) = grammar.common_beginning() {
            job.note(&format!(
                "two alternatives of `{rule}` can still begin with the same terminal, through other rules; `--inline` those rules first"
            ));
        }
    }
    grammar.notes().for_each(|note| job.note(note));
    if arguments.trim && grammar.rules_left_out() == 0 {
        job.note("the grammar has no useless rules");
    }
    let text = grammar.to_native()?;
    job.write(arguments.output.plain("--steps")?, |out| out.write_all(text.as_bytes()))
}

fn outcome(mending: &Mending) -> String {
    let left = terminal::count(mending.causes_left(), "cause");
    match mending.causes_left() {
        0 if mending.applied().len() == 0 => "the grammar has no conflicts to fix".to_owned(),
        0 => "the result is ELR(1)".to_owned(),
        _ if mending.is_cut_short() => {
            format!("stopped with {left} left; run `--fix` on the result to continue")
        }
        _ => format!("no checked fix was found for {left}; `elr check` says why"),
    }
}
