//! Generated parsers for Java and Python, beside tree-sitter's on the same files.

use std::fs::{metadata, read_to_string, write};

use crate::Result;
use crate::measure::{header, in_turn, on_one_core, once, status_of};

/// Compiles the program `tree`, with the parser that `elr generate` writes for some arguments.
pub fn compile_tree(arguments: &str) -> Result<()> {
    once(&format!("./elr generate --quiet {arguments} -o parser.rs"))?;
    once("cp peers/tree.rs .")?;
    once("rustc -C opt-level=3 --edition 2024 tree.rs")?;
    Ok(())
}

/// Does with tree-sitter what `peers/tree.rs` does. A tree with an error does not count.
pub fn tree_sitter(language: &str) -> Result<()> {
    let language = if language == "java" { tree_sitter_java::LANGUAGE } else { tree_sitter_python::LANGUAGE };
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into())?;
    let mut accepted = String::new();
    for path in std::io::read_to_string(std::io::stdin())?.lines() {
        let tree = parser.parse(read_to_string(path)?, None);
        if tree.is_some_and(|tree| !tree.root_node().has_error()) {
            accepted += &format!("{path}\n");
        }
    }
    print!("{accepted}");
    Ok(())
}

pub fn run() -> Result<()> {
    header(&["Files", "Accepted by elr", "By tree-sitter", "Timed", "elr", "tree-sitter", "Times as fast"]);
    let modules =
        once("sh -c 'ls $(python3 -c \"import os; print(os.path.dirname(os.__file__))\")/*.py'")?.output;
    compile_tree("--with peers/python.ebnf data/corpus/pgen/python38.txt --method elr1")?;
    compare("Python's top-level modules", "python", &modules)?;

    if status_of("unzip -q $(ls /usr/lib/jvm/*/lib/src.zip | head -1) 'java.base/java/*' 2>/dev/null")? != 0 {
        println!("\nLeft out: Java, since there are no sources of a JDK.");
        return Ok(());
    }
    compile_tree("data/corpus/antlr/JavaParser.g4 --method glr")?;
    compare("The `java` packages of `java.base`", "java", &once("find java.base -name '*.java'")?.output)
}

/// Times both parsers on those of some files that both accept.
fn compare(title: &str, language: &str, files: &str) -> Result<()> {
    let commands =
        [on_one_core("./tree < files"), on_one_core(&format!("./bench tree-sitter {language} < files"))];
    write("files", files)?;
    let (ours, theirs) = (once(&commands[0])?.output, once(&commands[1])?.output);
    let both: Vec<&str> = ours.lines().filter(|&path| theirs.lines().any(|other| other == path)).collect();
    let bytes: u64 = both.iter().map(|path| metadata(path).map_or(0, |file| file.len())).sum();
    let [all, ours, theirs] = [files, &ours, &theirs].map(|list| list.lines().count());

    write("files", both.join("\n"))?;
    let [elr, peer] = in_turn([&commands[0], &commands[1]])?;
    let (megabytes, ratio) = (bytes as f64 / 1e6, peer.seconds / elr.seconds);
    println!("| {title} | {ours} of {all} | {theirs} | {megabytes:.1} MB | {elr} | {peer} | {ratio:.1} |");
    Ok(())
}
