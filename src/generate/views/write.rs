//! The Rust of the typed views.

use super::model::{Accessor, Body, Count, Model, Payload, Role, Type, Value};
use super::program::{Program, Step};
use crate::generate::names::Names;
use crate::generate::text::{fill, indented, packed, rule_lines, slice};
use crate::grammar::{Grammar, Symbol};
use crate::notation::labels::Labels;
use crate::render::say;

pub(in crate::generate) fn views(grammar: &Grammar, names: &Names, labels: &Labels<'_>) -> String {
    let model = Model::new(grammar, names, labels);
    let program = Program::new(&model.shapes, &model.parts.list);
    // A rule may have taken this name.
    let option = if model.taken.has("Option") { "std::option::Option" } else { "Option" };
    let types: Vec<String> =
        model.types.iter().map(|found| declaration(grammar, names, found, option)).collect();
    let parts = [
        ("TYPES", indented(&types.join("\n"))),
        ("SHAPE_OF_RULE", packed(program.rules.iter().map(u32::to_string))),
        ("SHAPES", indented(&packed(program.steps.iter().map(step)))),
    ];
    fill(include_str!("../templates/views.rs.in"), &parts)
}

fn step(step: &Step) -> String {
    let symbol = |symbol: &Symbol| match symbol {
        Symbol::Terminal(terminal) => format!("T({})", terminal.0),
        Symbol::Rule(rule) => format!("R({})", rule.0),
    };
    match step {
        Step::Open { field, next, close } => format!("Open({field}, {next}, {close})"),
        Step::Close { next } => format!("Close({})", next.unwrap_or(0)),
        Step::Read { field, symbols, next } => {
            format!("Read({field}, {}, {next})", slice(symbols.iter().map(symbol)))
        }
        Step::Split { first, second, shortest } => format!("Split({first}, {second}, {shortest})"),
    }
}

fn type_of(value: &Value) -> String {
    match value {
        Value::Token => "syntax::Token<'t>".to_owned(),
        Value::Named(name) => format!("{name}<'t>"),
    }
}

fn declaration(grammar: &Grammar, names: &Names, Type { name, rule, body }: &Type, option: &str) -> String {
    // The rule's text goes into a block of text, so that rustdoc reads no markup and no test in it.
    let of_rule = || {
        let lines: String = rule_lines(grammar, *rule).map(|line| format!("    /// | {line}\n")).collect();
        format!(
            "view! {{\n    rule\n    /// ```text\n{lines}    /// ```\n    {name} = {}\n}}\n",
            names.rules[*rule]
        )
    };
    match body {
        Body::Accessors(role, accessors) => {
            let opening = match role {
                Role::Rule => of_rule(),
                Role::Alternative => format!("view!(alternative {name});\n"),
                Role::Group => format!("view!(group {name});\n"),
            };
            let methods: String =
                (0..).zip(accessors).map(|(field, found)| accessor(field, found, option)).collect();
            if methods.is_empty() {
                opening
            } else {
                format!("{opening}impl<'t> {name}<'t> {{\n{methods}}}\n")
            }
        }
        Body::Alternatives(kind, variants) => of_rule() + &alternatives(name, kind, variants),
        Body::Choice(variants) => choice(name, variants),
    }
}

fn accessor(field: u32, Accessor { name, count, value }: &Accessor, option: &str) -> String {
    let value = type_of(value);
    let (result, function) = match count {
        Count::One => (value, "one"),
        Count::Optional => (format!("{option}<{value}>"), "optional"),
        Count::Many => (format!("impl syntax::Parts<Item = {value}>"), "many"),
    };
    format!("    pub fn {name}(self) -> {result} {{ self.view.{function}({field}) }}\n")
}

/// The pattern of an arm. The last arm takes all that is left.
fn pattern(written: String, index: usize, arms: usize) -> String {
    if index + 1 == arms { "_".to_owned() } else { written }
}

fn alternatives(name: &str, kind: &str, variants: &[(String, Payload)]) -> String {
    let (mut declared, mut arms) = (String::new(), String::new());
    for (index, (variant, payload)) in variants.iter().enumerate() {
        let (holds, made) = match payload {
            Payload::Nothing => (String::new(), String::new()),
            Payload::Child(value) => (format!("({})", type_of(value)), "(view.one(0))".to_owned()),
            Payload::View(view) => (format!("({view}<'t>)"), format!("({view} {{ view }})")),
        };
        say!(declared, "    {variant}{holds},");
        say!(
            arms,
            "            {} => {kind}::{variant}{made},",
            pattern(index.to_string(), index, variants.len())
        );
    }
    let is_all_empty = variants.iter().all(|(_, payload)| matches!(payload, Payload::Nothing));
    let (lifetime, view) = if is_all_empty { ("", "_") } else { ("<'t>", "view") };
    let mut text = format!("/// The alternatives of [`{name}`].\n#[derive(Clone, Copy, Debug)]\n");
    say!(text, "pub enum {kind}{lifetime} {{\n{declared}}}");
    say!(text, "impl<'t> {name}<'t> {{\n    pub fn kind(self) -> {kind}{lifetime} {{");
    say!(text, "        let (number, {view}) = self.view.alternative();");
    text + &format!("        match number {{\n{arms}        }}\n    }}\n}}\n")
}

fn choice(name: &str, variants: &[(String, Symbol, Value)]) -> String {
    let (mut declared, mut arms, mut nodes) = (String::new(), String::new(), String::new());
    for (index, (variant, symbol, value)) in variants.iter().enumerate() {
        let written = match symbol {
            Symbol::Terminal(terminal) => format!("Some(syntax::Symbol::Terminal({}))", terminal.0),
            Symbol::Rule(rule) => format!("Some(syntax::Symbol::Rule({}))", rule.0),
        };
        say!(declared, "    {variant}({}),", type_of(value));
        let written = pattern(written, index, variants.len());
        say!(arms, "            {written} => Self::{variant}(syntax::Typed::of(view)),");
        say!(nodes, "            Self::{variant}(child) => child.syntax(),");
    }
    let mut text = format!("#[derive(Clone, Copy, Debug)]\npub enum {name}<'t> {{\n{declared}}}\n");
    say!(text, "impl<'t> {name}<'t> {{\n    pub fn syntax(self) -> syntax::Node<'t> {{");
    say!(text, "        match self {{\n{nodes}        }}\n    }}\n}}");
    say!(text, "impl<'t> syntax::Typed<'t> for {name}<'t> {{\n    fn of(view: syntax::View<'t>) -> Self {{");
    text + &format!("        match view.node.packed.symbol() {{\n{arms}        }}\n    }}\n}}\n")
}
