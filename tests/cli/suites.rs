//! `elr test`.

use serde_json::json;

use crate::Folder;

fn suite() -> Folder {
    Folder::with(&[
        ("g", "S -> '(' S* ')' ;"),
        ("good/one", "()"),
        ("good/deep/two", "(())"),
        ("good/.hidden", "junk"),
        ("bad/open", "("),
        ("mixed/fine", "()"),
        ("mixed/wrong", "(\n ))"),
    ])
}

#[test]
fn a_suite_passes_with_a_summary() {
    let run = suite().elr("test g --accept good mixed/fine --reject bad").status(0);
    assert_eq!(run.out, "4 files: 3 accepted and 1 rejected as expected, no unexpected results.\n");
    assert_eq!(suite().elr("test g --reject bad --method earley --quiet").status(0).out, "");
}

#[test]
fn each_surprise_has_a_line() {
    let run = suite().elr("test g --accept mixed --reject good/one").status(1);
    assert_eq!(
        run.out.replace('\\', "/"),
        "good/one: accepted, but it should be rejected\n\
         mixed/wrong:2:3: rejected: expected the end of the input, but found `)`\n\
         3 files: 1 accepted and 0 rejected as expected, 2 unexpected results.\n"
    );
    let surprise = json!({
        "file": "bad/open", "expected": "accepted", "outcome": "rejected", "line": 1, "column": 2,
        "message": "expected `(` or `)`, but found the end of the input",
    });
    assert_eq!(
        suite().elr("test g --accept bad/open good --format json").status(1).json(),
        json!({ "passed": false, "files": 3, "accepted": 2, "rejected": 0, "surprises": [surprise] })
    );
}

#[test]
fn the_nearer_path_says_what_is_expected() {
    suite().elr("test g --accept . --reject bad mixed/wrong").status(0).stdout_has("5 files");
    suite().elr("test g --accept good --reject ./good").status(2).stderr_has("both to be accepted and");
}

#[test]
fn a_suite_that_is_not_there_does_not_pass() {
    let folder = suite();
    std::fs::create_dir(folder.path("empty")).unwrap();
    folder.elr("test g --accept good --reject empty").status(2).stderr_has("no files to test");
    folder.elr("test g --reject absent").status(2).stderr_has("cannot read `absent`");
    folder.elr("test g").status(2).stderr_has("--accept");
    folder.elr("test g --accept good -o good/one").status(2);
}

#[test]
fn bytes_that_are_no_text_are_rejected() {
    let folder = suite();
    std::fs::write(folder.path("bad/bytes"), b"(\xFF)").unwrap();
    folder.elr("test g --reject bad --encoding utf-8").status(0);
    folder.elr("test g --accept bad/bytes --encoding utf-8").status(1).stdout_has("is not UTF-8");
}
