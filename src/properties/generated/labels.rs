//! Random labels for a grammar, and a judge of the labels that typed views give to children.

use fastrand::Rng;

use crate::api::{Grammar, Net, Parser};

pub struct Labelled {
    pub text: String,
    /// For each rule, its name and a right part. Each terminal of that is a symbol with the labels around it.
    paths: Vec<(String, String)>,
}

pub fn with_labels(rng: &mut Rng, text: &str) -> Labelled {
    let mut labelled = Labelled { text: String::new(), paths: Vec::new() };
    for line in text.lines() {
        let Some((rule, right)) = line.split_once(" -> ") else {
            labelled.text += &format!("{line}\n");
            continue;
        };
        let (right, paths) = label_right_part(rng, right);
        labelled.text += &format!("{rule} -> {right}\n");
        labelled.paths.push((rule.to_owned(), paths));
    }
    labelled
}

fn label_right_part(rng: &mut Rng, right: &str) -> (String, String) {
    let (mut text, mut alternatives) = (String::new(), Vec::new());
    // The labels of the open groups, and the paths of the alternative so far.
    let (mut open, mut paths): (Vec<String>, String) = Default::default();
    let mut chars = right.chars();
    while let Some(c) = chars.next() {
        let is_part = c == '(' || c.is_alphabetic();
        let label =
            if is_part && rng.usize(..3) == 0 { format!("l{}@", rng.usize(..3)) } else { String::new() };
        text += &label;
        match c {
            '%' => {
                text.extend(['%'].into_iter().chain(chars.by_ref().take("prec x".len())));
                continue;
            }
            '|' | ';' if open.is_empty() => {
                let variant = rng.bool().then(|| format!("v{}", rng.usize(..3)));
                text.extend(variant.iter().map(|variant| format!("%as {variant} ")));
                alternatives.push(format!(
                    "'{}' {}",
                    variant.as_deref().unwrap_or("-"),
                    std::mem::take(&mut paths)
                ));
            }
            '(' => {
                open.push(label);
                paths.push(c);
            }
            ')' => {
                open.pop();
                paths.push(c);
            }
            _ if is_part => paths += &format!("'{}{label}{c}'", open.concat()),
            _ => paths.push(c),
        }
        text.push(c);
    }
    (text, alternatives.join(" | "))
}

impl Labelled {
    /// A parser of lines such as `S v1 l0@a b`: a rule, its variant or `-`, and the path of each child. A rule with
    /// one alternative has no variant, which is written `?`.
    pub fn judge(&self) -> Parser {
        let without_variants = |paths: &str| {
            ["'v0'", "'v1'", "'v2'", "'-'"]
                .iter()
                .fold(paths.to_owned(), |paths, old| paths.replace(old, "'?'"))
        };
        let rule =
            |(name, paths): &(String, String)| format!("'{name}:' ({paths} | {})", without_variants(paths));
        let rules: Vec<String> = self.paths.iter().map(rule).collect();
        Parser::earley(
            &Net::new(&Grammar::new(&format!("line -> {} ;", rules.join(" | "))).unwrap()).unwrap(),
        )
        .unwrap()
    }
}
