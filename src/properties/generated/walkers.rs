//! Rust that calls every accessor of a generated parser.

use crate::generate::names::Names;
use crate::generate::views::model::{Body, Count, Model, Payload, Role, Type, Value};
use crate::notation::Reading;
use crate::notation::labels::Labels;

/// A function `parts` that gives the variant of a node, and its children with the labels that lead to them.
pub fn walkers(reading: &Reading) -> String {
    let (names, labels) = (Names::new(&reading.grammar), Labels::new(&reading.outline, &reading.grammar));
    let model = Model::new(&reading.grammar, &names, &labels);
    let take = |value: &Value, path: &str| match value {
        Value::Named(name) if !names.types.contains(name) => {
            format!("{{ walk_{name}(part, &format!(\"{{path}}{path}\"), out); }}")
        }
        _ => format!("out.push((part.syntax(), format!(\"{{path}}{path}\")))"),
    };
    let function = |Type { name, body, .. }: &Type| {
        let body = match body {
            Body::Accessors(role, accessors) => {
                let calls = accessors.iter().map(|accessor| {
                    let (name, is_label) = (&accessor.name, accessor.name.starts_with('l'));
                    let all = if accessor.count == Count::One {
                        format!("[view.{name}()]")
                    } else {
                        format!("view.{name}()")
                    };
                    format!(
                        "for part in {all} {{ {}; }}\n",
                        take(&accessor.value, &if is_label { format!("{name}@") } else { String::new() })
                    )
                });
                calls.collect::<String>() + if *role == Role::Rule { "\"?\"" } else { "\"\"" }
            }
            Body::Alternatives(kind, variants) => {
                let arms = variants.iter().map(|(variant, payload)| {
                    let label =
                        if variant.starts_with('V') { variant.to_lowercase() } else { "-".to_owned() };
                    let (holds, action) = match payload {
                        Payload::Nothing => ("", String::new()),
                        Payload::Child(value) => ("(part)", take(value, "")),
                        Payload::View(view) => ("(part)", take(&Value::Named(view.clone()), "")),
                    };
                    format!("ast::{kind}::{variant}{holds} => {{ {action}; {label:?} }}\n")
                });
                format!("match view.kind() {{ {} }}", arms.collect::<String>())
            }
            Body::Choice(variants) => {
                let arms = variants.iter().map(|(variant, _, value)| {
                    format!("ast::{name}::{variant}(part) => {},\n", take(value, ""))
                });
                format!("match view {{ {} }} \"\"", arms.collect::<String>())
            }
        };
        format!(
            "fn walk_{name}<'t>(view: ast::{name}<'t>, path: &str, out: &mut Parts<'t>) -> &'static str {{ {body} }}\n"
        )
    };
    let cast =
        |rule: &String| format!(".or(ast::{rule}::cast(node).map(|view| walk_{rule}(view, \"\", out)))");
    let casts: String = names.types.iter().map(cast).collect();
    model.types.iter().map(function).collect::<String>()
        + &format!(
            "fn parts<'t>(node: syntax::Node<'t>, out: &mut Parts<'t>) -> &'static str {{ None{casts}.unwrap() }}\n"
        )
}
