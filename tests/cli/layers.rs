//! Modules depend one way only, in the order of the table in `docs/architecture.md`.

use std::path::Path;

use crate::{ROOT, source};

fn code_in(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.flatten().map(|entry| code_in(&entry.path())).collect(),
        Err(_) => std::fs::read_to_string(path)
            .or_else(|_| std::fs::read_to_string(path.with_extension("rs")))
            .unwrap(),
    }
}

#[test]
fn a_module_uses_only_those_above_it() {
    let page = source("docs/architecture.md");
    let table = page.split("## ").next().unwrap();
    let modules: Vec<&str> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(modules.len(), 12);
    for (index, module) in modules.iter().enumerate() {
        let code = code_in(&Path::new(ROOT).join("src").join(module));
        for path in code.split("crate::").skip(1) {
            let group = path.strip_prefix('{').map(|group| group.split('}').next().unwrap());
            for used in group.unwrap_or_else(|| path.split([':', ';', ')']).next().unwrap()).split(", ") {
                assert!(modules[..=index].contains(&used), "`{module}` uses `{used}`");
            }
        }
    }
}

#[test]
fn a_folder_of_render_uses_only_those_above_it() {
    let page = source("src/render/mod.rs");
    let folders: Vec<&str> =
        page.lines().filter_map(|line| line.strip_prefix("//! | [`")?.split('`').next()).collect();
    assert_eq!(folders.len(), Path::new(ROOT).join("src/render").read_dir().unwrap().count() - 1);
    for (index, folder) in folders.iter().enumerate() {
        let code = code_in(&Path::new(ROOT).join("src/render").join(folder));
        for later in &folders[index + 1..] {
            assert!(!code.contains(&format!("::{later}::")), "`{folder}` uses `{later}`");
        }
    }
}
