//! Where results go.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Folder, command, elr, piped, source};

#[test]
fn the_extension_implies_the_format() {
    let folder = Folder::with(&[("g", &source("nets/parens.ebnf"))]);
    for (line, file, opening) in [
        ("net", "n.dot", "digraph"),
        ("check", "c.json", "{"),
        ("table", "deep/t.md", "r1"),
        ("classify", "t.tex", "\\begin{tabular}"),
    ] {
        assert_eq!(folder.elr(&format!("{line} g -o {file}")).status(0).out, "");
        assert!(folder.read(file).starts_with(opening), "{file}");
    }
    folder.elr("sets g -o c.svg").status(2).stderr_has("`--format` can be text, json, markdown or latex");
}

#[test]
fn nothing_is_written_over_an_input_or_by_halves() {
    let folder = Folder::with(&[("g", "S -> a ;"), ("input", "a"), ("old", "kept")]);
    folder.elr("transform g -o ./g").status(2).stderr_has("is an input");
    folder.elr("parse g input -o input").status(2).stderr_has("is an input");
    folder.elr("parse g input missing -o old").status(2);
    folder.elr("transform g --inline S -o old").status(2);
    assert_eq!(["g", "input", "old"].map(|name| folder.read(name)), ["S -> a ;", "a", "kept"]);
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 3);
}

#[test]
#[cfg_attr(not(feature = "layout"), ignore = "needs Graphviz")]
fn no_name_leads_a_report_out_of_its_folder() {
    let folder = Folder::with(&[("...ebnf", "%start <../../x>\n<../../x> -> a ;")]);
    folder.elr("report ...ebnf").status(0);
    assert_eq!(
        [folder.path("."), folder.path("out"), folder.path("out/stdin")]
            .map(|path| path.read_dir().unwrap().count()),
        [2, 1, 5]
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command(crate::ROOT.as_ref(), "pilot nets/pascal.ebnf --steps")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn watching_runs_again_when_the_grammar_is_saved() {
    let folder = Folder::with(&[("g", "S -> a ;")]);
    let mut child = command(folder.0.path(), "check g --watch")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut verdicts = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap)
        .filter(|line| line.starts_with("The grammar is "));
    let first = verdicts.next();
    std::fs::write(folder.path("g"), "S -> S S | a ;").unwrap();
    let second = verdicts.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.unwrap().contains("is ELR(1)") && second.unwrap().contains("is not ELR(1)"));
}

#[test]
fn shells_get_completions() {
    elr("completions bash").status(0).stdout_has("--prefer-shift");
}

#[test]
fn standard_input_is_not_written_over() {
    let folder = Folder::with(&[("g.ebnf", "S -> a ;")]);
    let grammar = std::fs::File::open(folder.path("g.ebnf")).unwrap();
    let output = command(folder.0.path(), "check - -o g.ebnf").stdin(grammar).output().unwrap();
    assert_eq!((output.status.code(), folder.read("g.ebnf").as_str()), (Some(2), "S -> a ;"));
}

#[test]
fn watching_sees_a_new_lexer_and_a_save_by_renaming() {
    let parser = |rule: &str| format!("parser grammar P; options {{ tokenVocab = L; }} s : {rule:20} ;");
    let folder = Folder::with(&[("P.g4", &parser("A A | A")), ("next", &parser("t | A ; t : A"))]);
    let mut watch = command(folder.0.path(), "check P.g4 --watch");
    let mut child = watch.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut verdicts = lines.filter(|line| line.starts_with("The grammar is "));
    let mut seen = vec![verdicts.next()];

    std::fs::write(folder.path("L.g4"), "lexer grammar L; A : 'a' ;").unwrap();
    seen.push(verdicts.next());

    // The new version has the length and the time of the old one.
    let time = folder.path("P.g4").metadata().unwrap().modified().unwrap();
    std::fs::File::options().write(true).open(folder.path("next")).unwrap().set_modified(time).unwrap();
    std::fs::rename(folder.path("next"), folder.path("P.g4")).unwrap();
    seen.push(verdicts.next());

    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(
        seen.iter().flatten().map(|line| line.contains("is not")).collect::<Vec<_>>(),
        [false, false, true]
    );
}

#[test]
#[cfg(unix)]
fn an_endless_answer_meets_the_limit_of_answers() {
    piped("grade - /dev/zero", "S -> a ;").status(2).stderr_has("bytes in an answer");
}
