//! The programs in `examples/`.

use std::process::Command;

fn run(name: &str, arguments: &[&str]) -> (bool, String) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--example", name, "--"]).args(arguments);
    let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn the_calculator_computes_and_points_at_faults() {
    for (text, value) in
        [("2 * (3 + 4) ^ 2", "98"), ("10 - 4 - 3", "3"), ("2^3^2", "512"), ("-2 ^ 2 + 15", "11")]
    {
        assert_eq!(run("calculator", &[text]), (true, format!("{text} = {value}\n")));
    }
    assert_eq!(
        run("calculator", &["1 + 2 / (3 - 3)"]),
        (false, "error: `2 / (3 - 3)` has no value\n".to_owned())
    );
    let (succeeds, said) = run("calculator", &["1 + é"]);
    assert!(!succeeds && said.contains("found `é`") && said.contains("input:1:5"), "{said}");
}

#[test]
fn the_linter_prints_causes_with_their_places() {
    assert_eq!(run("lint", &["nets/json.ebnf"]), (true, String::new()));
    let (succeeds, said) = run("lint", &["nets/trailing-comma.ebnf"]);
    assert!(!succeeds && said.starts_with("nets/trailing-comma.ebnf:3:6: error: before `c`"), "{said}");
    assert!(said.contains(r#"nets/trailing-comma.ebnf:2:8: help: replace "L" by "(n (c n)*)""#), "{said}");
}
