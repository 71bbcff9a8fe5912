//! The settings in `elr.toml`.

use crate::{Folder, run};

const NEEDS_TWO: &str = "other -> x ;\nS -> A x y | B x z ;  A -> a ;  B -> a ;\n";

#[test]
fn the_nearest_project_counts_and_flags_override_it() {
    let project = "version = 1\nstart = 'S'\n[grammar.'./src/two.ebnf']\nlookahead = 2\n";
    let files = [
        ("elr.toml", project),
        ("src/one.ebnf", NEEDS_TWO),
        ("src/two.ebnf", NEEDS_TWO),
        ("own/g", NEEDS_TWO),
        ("own/elr.toml", ""),
    ];
    let folder = Folder::with(&files);
    folder.elr("check src/one.ebnf").status(1).stdout_has("Used the settings in elr.toml.\n");
    folder.elr("check src/two.ebnf").status(0).stdout_has("ELR(2)");
    folder
        .elr("parse src/two.ebnf --text 'a x z'")
        .status(0)
        .stderr_has("the settings in `elr.toml` are used");
    folder.elr("check src/two.ebnf --format json").status(0).stderr_has("elr.toml").json();
    folder.elr("check src/two.ebnf --lookahead 1").status(1);
    folder.elr("check src/two.ebnf --method lalr1").status(1).stdout_has("not LALR(1)");
    folder.elr("check src/one.ebnf --start other").status(0);
    folder.elr("generate src/two.ebnf").status(0);
    folder.elr("generate src/one.ebnf").status(2);
    folder.elr("table src/two.ebnf").stdout_has("ACTION");
    folder.elr("diff src/one.ebnf own/g").status(1);
    for line in ["check src/one.ebnf --no-config", "check own/g"] {
        assert!(!folder.elr(line).status(0).out.contains("elr.toml"));
    }
    run(&mut crate::command(&folder.path("src"), "check two.ebnf"), b"")
        .status(0)
        .stdout_has("settings in ..");
}

#[test]
fn a_project_has_side_files_and_a_baseline() {
    let project = "method = 'lalr1'\nwith = ['tokens.ebnf']\nbaseline = 'ci/accepted.json'\n";
    let files = [
        ("p/elr.toml", project),
        ("p/tokens.ebnf", "%token N /[0-9]+/"),
        ("p/g.y", "%token N\n%%\ne: e '+' e | N ;"),
        ("p/ci/x", ""),
    ];
    let folder = Folder::with(&files);
    folder.elr("parse p/g.y --prefer-shift --text 1+2").status(0);
    folder.elr("check p/g.y").status(2).stderr_has("`--update-baseline` writes it");
    folder.elr("check p/g.y --update-baseline").status(0);
    folder.elr("check p/g.y").status(0).stdout_has("no cause is new");
    folder.elr("check p/g.y --method elr1").status(1);
    folder.elr("check p/g.y --steps").status(1);
    folder.elr("check p/g.y --no-config --update-baseline").status(2).stderr_has("needs a file");
    folder.elr("transform p/g.y -o p/elr.toml").status(2);
    assert_eq!(folder.read("p/elr.toml"), project);
}

#[test]
fn a_mistake_in_a_project_is_shown_at_its_place() {
    let cases = [
        ("\r\nmetod = 'lr1'", "2:1", "did you mean `method`?"),
        ("method = 'glr'", "1:10", "must be \"elr1\""),
        ("method = 'lr1'\n[grammar.g]\nlookahead = 2", "3:13", "must be 1, unless"),
        ("lookahead = 0", "1:13", "from 1 to 16"),
        ("with = [1]", "1:9", "a text in quotes"),
        ("version = 2\nnew = 1", "1:11", "a later release"),
        ("grammar = 'g'", "1:11", "must be a table"),
        ("start = é", "1:9", "this is not TOML"),
    ];
    for (project, place, message) in cases {
        let folder = Folder::with(&[("elr.toml", project), ("g", "S -> a ;")]);
        folder.elr("check g").status(2).stderr_has(&format!("elr.toml:{place}")).stderr_has(message);
    }
    let folder = Folder::with(&[("elr.toml", "start = 'T'"), ("g", "S -> a ;")]);
    folder.elr("check g").status(2).stderr_has("the settings in `elr.toml` were used");
}
