//! Lark's templates, written out as a rule for each use.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Result, Span, count, limits};
use crate::id::OrderedMap;
use crate::notation::draft::{Definition, Kind, Node};

/// A definition as it is written.
#[derive(Clone)]
pub(super) struct Item {
    pub definition: Definition,
    pub parameters: Vec<String>,
    pub priority: i64,
}

impl From<Definition> for Item {
    fn from(definition: Definition) -> Self {
        Self { definition, parameters: Vec::new(), priority: 0 }
    }
}

impl Item {
    /// The use of a template: its name and then its arguments, as [`Kind::Words`] in a group.
    pub fn call(parts: Vec<Node>, span: Span) -> Node {
        Node::new(Kind::Sequence(vec![Node::new(Kind::Words(parts), span)]), span)
    }

    pub fn renamed(&self, rename: &impl Fn(&str) -> String) -> Self {
        let mut item = self.clone();
        item.definition.name = rename(&item.definition.name);
        item.parameters.iter_mut().for_each(|parameter| *parameter = rename(parameter));
        item.definition.edit_nodes(&mut |node| {
            if let Kind::Name(name) = &mut node.kind {
                *name = rename(name);
            }
        });
        item
    }
}

/// The definitions without parameters, and a rule for each use of a template.
pub(super) fn instantiate(items: Vec<Item>) -> Result<Vec<Definition>> {
    let (templates, plain): (Vec<Item>, Vec<Item>) =
        items.into_iter().partition(|item| !item.parameters.is_empty());
    let mut by_name: FxHashMap<&str, Vec<&Item>> = FxHashMap::default();
    templates
        .iter()
        .for_each(|template| by_name.entry(&template.definition.name).or_default().push(template));
    let mut definitions: Vec<Definition> = plain.into_iter().map(|item| item.definition).collect();
    let mut uses: OrderedMap<String, Vec<Node>> = OrderedMap::default();
    definitions.iter_mut().for_each(|definition| name_uses(definition, &mut uses));

    let (mut next, mut size) = (0, 0);
    while let Some((title, parts)) = uses.get_index(next).map(|(title, parts)| (title.clone(), parts.clone()))
    {
        let (name, arguments) = (parts[0].as_name().unwrap_or(""), &parts[1..]);
        limits::NESTING.check(title.matches('{').count()).map_err(|error| error.at(parts[0].span))?;
        for template in by_name.get(name).into_iter().flatten() {
            if template.parameters.len() != arguments.len() {
                let message = format!("`{name}` takes {}", count(template.parameters.len(), "argument"));
                return Err(Diagnostic::error("syntax", message).at(parts[0].span));
            }
            let mut definition = Definition { name: title.clone(), ..template.definition.clone() };
            size += definition.nodes().count() * (1 + title.len() / 16);
            limits::EXPANSION.check(size).map_err(|error| error.at(parts[0].span))?;
            definition.edit_nodes(&mut |node| {
                if let Some(index) =
                    template.parameters.iter().position(|parameter| node.as_name() == Some(parameter))
                {
                    *node = arguments[index].clone();
                }
            });
            name_uses(&mut definition, &mut uses);
            definitions.push(definition);
        }
        next += 1;
    }
    Ok(definitions)
}

/// Replaces each use of a template by the name of its rule, such as `list{item}`.
fn name_uses(definition: &mut Definition, uses: &mut OrderedMap<String, Vec<Node>>) {
    definition.edit_nodes(&mut |node| {
        let Kind::Words(parts) = &node.kind else { return };
        let arguments: Vec<String> = parts[1..].iter().map(title).collect();
        let name = format!("{}{{{}}}", title(&parts[0]), arguments.join(","));
        uses.entry(name.clone()).or_insert_with(|| parts.clone());
        *node = Node::name(name, node.span);
    });
}

fn title(argument: &Node) -> String {
    match &argument.kind {
        Kind::Name(name) => name.clone(),
        Kind::Literal(text) => format!("{text:?}"),
        Kind::Regex(regex) => format!("/{regex}/"),
        Kind::Sequence(parts) => parts.iter().map(title).collect(),
        _ => format!("@{}", argument.span.start),
    }
}
