//! The playground, in a browser.

use crate::{Folder, ROOT};

fn drive(script: &str) {
    let (page, elr) = (format!("{ROOT}/out/playground/index.html"), env!("CARGO_BIN_EXE_elr"));
    let line = format!("node '{ROOT}/tests/browser/{script}' '{page}' '{elr}' '{ROOT}'");
    Folder::with(&[]).tool(&line, "").status(0).stdout_has("ok");
}

#[test]
#[ignore = "needs `playground/build.sh`, Chromium, and `npm ci` in tests/browser"]
fn the_playground_serves_a_student() {
    assert!(std::fs::metadata(format!("{ROOT}/out/playground/index.html")).unwrap().len() < 4_000_000);
    drive("playground.mjs");
}

#[test]
#[ignore = "needs `playground/build.sh`, Chromium, and `npm ci` in tests/browser"]
fn the_playground_agrees_with_the_command() {
    drive("agreement.mjs");
}
