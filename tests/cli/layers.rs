//! Modules depend one way only, in the order of the tables that describe them.

use std::path::{Path, PathBuf};

use crate::{ROOT, source};

/// The Rust files of a module.
fn files_of(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else { return vec![path.with_extension("rs")] };
    let paths = entries.flatten().map(|entry| entry.path());
    let sources = paths.filter(|path| path.is_dir() || path.extension().is_some_and(|end| end == "rs"));
    sources.flat_map(|path| files_of(&path)).collect()
}

/// The code of a file, without its comments and the tests at its end.
fn code_of(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[test]");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The paths from the crate's root that a file names, with `super` resolved and `{a, b}` expanded.
fn paths_in(file: &Path) -> Vec<Vec<String>> {
    let relative = file.strip_prefix(Path::new(ROOT).join("src")).unwrap().with_extension("");
    let module: Vec<&str> = relative.iter().map(|part| part.to_str().unwrap()).collect();
    let module = module.strip_suffix(&["mod"]).unwrap_or(&module);
    let code = code_of(file);
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let line = code[..at].rsplit('\n').next().unwrap();
        let is_in_string = line.matches('"').count() % 2 == 1;
        if is_in_string || line.ends_with(is_in_path) || line.ends_with("pub(in ") {
            continue;
        }
        let rest = &code[at..];
        let (written, after) = rest.split_at(rest.find(|letter| !is_in_path(letter)).unwrap());
        let members = after.strip_prefix('{').map_or("", |group| group.split('}').next().unwrap());
        for member in members.trim_end().trim_end_matches(',').split(',') {
            let mut path: Vec<String> = module.iter().map(|part| part.to_string()).collect();
            for part in format!("{written}{}", member.trim()).split("::") {
                match part {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    _ => path.push(part.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

#[test]
fn a_module_uses_only_those_above_it() {
    let page = source("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| Module |"));
    let rows = rows.take_while(|line| line.starts_with('|'));
    let modules: Vec<&str> = rows.filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(modules.len(), 16);
    for (index, module) in modules.iter().enumerate().filter(|(_, module)| **module != "bin") {
        for file in files_of(&Path::new(ROOT).join("src").join(module)) {
            for path in paths_in(&file) {
                assert!(modules[..=index].contains(&path[0].as_str()), "{file:?} uses {path:?}");
            }
        }
    }
}

#[test]
fn a_part_of_a_module_uses_only_those_above_it() {
    for module in ["notation", "parser", "render"] {
        let page = source(&format!("src/{module}/mod.rs"));
        let parts: Vec<&str> =
            page.lines().filter_map(|line| line.strip_prefix("//! | [`")?.split('`').next()).collect();
        let folder = Path::new(ROOT).join("src").join(module);
        assert_eq!(parts.len(), folder.read_dir().unwrap().count() - 1, "{module}");
        // A part may not reach a later one through what `mod.rs` exports, either.
        let is_exported = |name: &str| {
            let mut exports = page.split(';').filter(|item| item.contains(" use ") && item.contains("::"));
            exports.any(|item| item.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == name))
        };
        for (index, part) in parts.iter().enumerate() {
            for file in files_of(&folder.join(part)) {
                for path in paths_in(&file).iter().filter(|path| path[0] == module) {
                    let used = path[1].as_str();
                    let is_allowed = parts[..=index].contains(&used);
                    assert!(
                        is_allowed || !parts.contains(&used) && !is_exported(used),
                        "{file:?} uses {path:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_runtime_uses_only_itself() {
    for file in files_of(&Path::new(ROOT).join("src/runtime")) {
        for line in code_of(&file).lines().filter_map(|line| line.trim_start().strip_prefix("use ")) {
            assert!(line.starts_with("std::") || line.starts_with("super::"), "{file:?} uses {line}");
        }
    }
}
