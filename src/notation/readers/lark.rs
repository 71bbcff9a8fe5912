//! Lark's grammars, with the files that they import.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Dialect, Shape, take};
use super::lark_patterns::{common, translate};
use super::lark_templates::{Item, instantiate};
use super::messages::{checked_bounds, missing_file, settled_outside};
use super::strings::{escaped_literal, inside, unescape};
use crate::diagnostic::{Diagnostic, Result, Sources, Span, limits};
use crate::grammar::Lexing;
use crate::id::OrderedMap;
use crate::notation::decode::decode_grammar;
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::options::Loader;
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/lark.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

/// What the files of one grammar share.
struct Project<'a> {
    sources: &'a mut Sources,
    load: Loader<'a>,
    warnings: Vec<Diagnostic>,
    /// The definitions of each file that was imported.
    modules: FxHashMap<String, Vec<Item>>,
    size: usize,
}

struct Reader<'a> {
    input: Input<'a>,
    warnings: &'a mut Vec<Diagnostic>,
}

/// The names that a file takes from another, each with the name that it gives it.
struct Import {
    module: String,
    names: Vec<(String, String)>,
    span: Span,
}

pub(super) fn read(input: Input<'_>, sources: &mut Sources, load: Loader<'_>) -> Result<Draft> {
    let mut project = Project { sources, load, warnings: Vec::new(), modules: FxHashMap::default(), size: 0 };
    let mut items = project.file(input, "", 0)?;
    // Among matches of one length, the token with the higher priority wins.
    items.sort_by_key(|item| if item.definition.role == Role::Fragment { -item.priority } else { 0 });
    let mut draft = Draft { exact_space: true, warnings: project.warnings, ..Draft::default() };
    draft.definitions = instantiate(items)?;
    draft.start = draft.names().contains("start").then(|| ("start".to_owned(), Span::NOWHERE));
    draft.lexer.lexing = Some(Lexing::Contextual);
    name_terminals(&mut draft, sources);
    Ok(draft)
}

fn is_terminal(name: &str) -> bool {
    name.rsplit("__").next().unwrap_or(name).trim_start_matches('_').starts_with(char::is_uppercase)
}

impl Project<'_> {
    /// The definitions of a file in `folder`, with those that it imports.
    fn file(&mut self, input: Input<'_>, folder: &str, depth: usize) -> Result<Vec<Item>> {
        let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
        let mut imports: OrderedMap<String, Import> = OrderedMap::default();
        for import in
            pairs.iter().filter(|pair| pair.as_rule() == Rule::import).map(|pair| import(input, pair.clone()))
        {
            match imports.get_mut(&import.module) {
                Some(earlier) => earlier.names.extend(import.names),
                None => _ = imports.insert(import.module.clone(), import),
            }
        }
        let mut imported = Vec::new();
        for import in imports.values() {
            imported.extend(self.imported(import, folder, depth)?);
        }

        let mut items: Vec<Item> = Vec::new();
        // For each name that is overridden, the index of the definition that replaces all before it.
        let mut overridden: FxHashMap<String, usize> = FxHashMap::default();
        let mut reader = Reader { input, warnings: &mut self.warnings };
        for pair in pairs {
            let span = input.span(&pair);
            match pair.as_rule() {
                Rule::declare => {
                    let declared = pair
                        .into_inner()
                        .map(|name| Definition::new(name.as_str(), input.span(&name), Role::External));
                    items.extend(declared.map(Item::from));
                }
                Rule::ignore => {
                    let body = reader.node(take(&mut pair.into_inner()), 0)?;
                    items.push(Definition::new("", span, Role::Skip).with(body).into());
                }
                Rule::rule => {
                    let overrides = pair.as_str().starts_with("%override");
                    let item = reader.rule(pair)?;
                    overridden.extend(overrides.then(|| (item.definition.name.clone(), items.len())));
                    items.push(item);
                }
                _ => {}
            }
        }
        let is_current = |(index, item): &(usize, Item)| {
            overridden.get(&item.definition.name).is_none_or(|first| index >= first)
        };
        let kept = items.into_iter().enumerate().filter(is_current).map(|(_, item)| item);
        Ok(kept
            .chain(imported.into_iter().filter(|item| !overridden.contains_key(&item.definition.name)))
            .collect())
    }

    /// What an import brings: the named definitions, and under new names those that they use.
    fn imported(&mut self, import: &Import, folder: &str, depth: usize) -> Result<Vec<Item>> {
        if import.module == "common" || import.module == "unicode" {
            let token = |(name, alias): &(String, String)| {
                let body = Node::new(Kind::Regex(common(&import.module, name)?.to_owned()), import.span);
                Some(Definition::new(alias, import.span, Role::Fragment).with(body).into())
            };
            return Ok(import.names.iter().filter_map(token).collect());
        }
        let path = format!("{folder}{}.lark", import.module.trim_start_matches('.').replace('.', "/"));
        if !self.modules.contains_key(&path) {
            self.load_module(&path, import.span, depth)?;
        }
        let module = &self.modules[&path];
        let mut by_name: FxHashMap<&str, Vec<&Item>> = FxHashMap::default();
        module.iter().for_each(|item| by_name.entry(&item.definition.name).or_default().push(item));
        let aliases: FxHashMap<&str, &str> =
            import.names.iter().map(|(name, alias)| (name.as_str(), alias.as_str())).collect();
        let prefix = import.module.trim_start_matches('.').replace('.', "__");
        let renamed = |name: &str| {
            aliases.get(name).map_or_else(|| format!("{prefix}__{name}"), |alias| (*alias).to_owned())
        };

        let mut pending: Vec<&str> = import.names.iter().rev().map(|(name, _)| name.as_str()).collect();
        let (mut seen, mut items) = (FxHashSet::default(), Vec::new());
        while let Some(name) = pending.pop() {
            for &item in by_name.get(name).filter(|_| seen.insert(name)).into_iter().flatten() {
                pending.extend(item.definition.nodes().filter_map(Node::as_name));
                self.size += item.definition.nodes().count() + name.len();
                limits::EXPANSION.check(self.size).map_err(|error| error.at(import.span))?;
                items.push(item.renamed(&renamed));
            }
        }
        Ok(items)
    }

    fn load_module(&mut self, path: &str, span: Span, depth: usize) -> Result<()> {
        limits::NESTING.check(depth).map_err(|error| error.at(span))?;
        // A file that imports itself finds nothing there.
        self.modules.insert(path.to_owned(), Vec::new());
        let Some((name, bytes)) = (self.load)(path) else {
            self.warnings.push(missing_file(path, span));
            return Ok(());
        };
        let text = decode_grammar(&name, &bytes, &mut self.warnings)?;
        let input = Input { text: &text, offset: self.sources.add(&name, &text) };
        let items = self.file(input, &path[..path.rfind('/').map_or(0, |slash| slash + 1)], depth + 1)?;
        self.modules.insert(path.to_owned(), items);
        Ok(())
    }
}

fn import(input: Input<'_>, pair: Pair<'_, Rule>) -> Import {
    let span = input.span(&pair);
    let mut parts = pair.into_inner();
    let path = take(&mut parts).as_str();
    let (module, name) = path.rsplit_once('.').unwrap_or(("", path));
    let (module, names) = match parts.next() {
        Some(list) if list.as_rule() == Rule::members => (
            path,
            list.into_inner().map(|name| (name.as_str().to_owned(), name.as_str().to_owned())).collect(),
        ),
        alias => (module, vec![(name.to_owned(), alias.map_or(name, |alias| alias.as_str()).to_owned())]),
    };
    Import { module: module.to_owned(), names, span }
}

/// Makes tokens of the patterns in rules. A string or a pattern is the token that is defined as just that.
fn name_terminals(draft: &mut Draft, sources: &Sources) {
    let key = |node: &Node| match &node.kind {
        Kind::Literal(text) => Some(format!("\"{text}")),
        Kind::Regex(regex) => Some(format!("/{regex}")),
        Kind::Class(class) => Some(format!("{class:?}")),
        _ => None,
    };
    let mut tokens: FxHashMap<String, String> = FxHashMap::default();
    let mut literals: FxHashSet<String> = FxHashSet::default();
    for token in draft.definitions.iter().filter(|definition| definition.role == Role::Fragment) {
        let [only] = &token.branches[..] else { continue };
        tokens.extend(key(&only.node).map(|key| (key, token.name.clone())));
        if let Kind::Literal(text) = &only.node.kind {
            literals.insert(token.name.clone());
            draft.lexer.literal_tokens.insert(text.clone(), token.name.clone());
        }
    }
    let mut anonymous = Vec::new();
    for rule in draft.definitions.iter_mut().filter(|definition| definition.role == Role::Syntax) {
        rule.edit_nodes(&mut |node| {
            let Some(key) = key(node) else { return };
            if !tokens.contains_key(&key) && !matches!(node.kind, Kind::Literal(_)) {
                let written =
                    sources.text().get(node.span.range()).filter(|text| text.starts_with(['/', '"']));
                let name = written.map_or_else(|| key.clone(), str::to_owned);
                literals.extend(name.ends_with("\"i").then(|| name.clone()));
                anonymous.push(Definition::new(&name, node.span, Role::Fragment).with(node.clone()));
                tokens.insert(key.clone(), name);
            }
            if let Some(name) = tokens.get(&key) {
                if let Kind::Literal(text) = &node.kind {
                    draft.lexer.written_as.insert(name.clone(), text.clone());
                }
                *node = Node::name(name, node.span);
            }
        });
    }
    draft.definitions.extend(anonymous);
    // As in Lark, a keyword beats a pattern that matches it too.
    draft.definitions.sort_by_key(|definition| !literals.contains(&definition.name));
}

impl Reader<'_> {
    fn rule(&mut self, pair: Pair<'_, Rule>) -> Result<Item> {
        let mut item = Item::from(Definition::new("", Span::NOWHERE, Role::Syntax));
        for part in pair.into_inner() {
            let span = self.input.span(&part);
            match part.as_rule() {
                Rule::name => {
                    let role = if is_terminal(part.as_str()) { Role::Fragment } else { Role::Syntax };
                    item.definition = Definition::new(part.as_str(), span, role);
                }
                Rule::parameters => {
                    item.parameters = part.into_inner().map(|name| name.as_str().to_owned()).collect()
                }
                Rule::priority if item.definition.role == Role::Syntax => {
                    self.warnings.push(settled_outside("priority", span));
                }
                Rule::priority => {
                    item.priority = part.as_str()[1..].trim().parse::<i32>().map_or(0, i64::from)
                }
                Rule::choice => {
                    let body = self
                        .node(part, 0)
                        .map_err(|error| error.in_rule(&item.definition.name, item.definition.span))?;
                    item.definition = item.definition.with(body);
                }
                _ => {}
            }
        }
        Ok(item)
    }

    /// An item with `~ n` or `~ n..m` after it.
    fn counted(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let mut parts = pair.into_inner();
        let node = self.node(take(&mut parts), depth)?;
        let Some(copies) = parts.next() else { return Ok(node) };
        let span = self.input.span(&copies);
        let bounds = Self::bounds(&copies.as_str().replace(['~', ' ', '\t'], "").replace("..", "*"));
        let (min, max) = checked_bounds(bounds, span)?;
        Ok(node.repeat(min, max, span))
    }
}

impl Dialect for Reader<'_> {
    type Rule = Rule;

    fn input(&self) -> Input<'_> {
        self.input
    }

    fn shape(kind: Rule) -> Shape {
        match kind {
            Rule::choice => Shape::Choice,
            Rule::sequence => Shape::Sequence,
            Rule::term => Shape::Term,
            Rule::group => Shape::Group,
            Rule::optional => Shape::Optional,
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question => Shape::Question,
            Rule::bar | Rule::alias | Rule::close_paren | Rule::close_bracket | Rule::close_brace => {
                Shape::Ignored
            }
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        Ok(match pair.as_rule() {
            Rule::counted => self.counted(pair, depth)?,
            Rule::range => self.range(pair, depth)?,
            Rule::literal => escaped_literal(text, span)?,
            Rule::caseless => {
                let word = unescape(inside(&text[..text.len() - 1]), span)?;
                Node::new(Kind::Regex(format!("(?i:{})", regex_syntax::escape(&word))), span)
            }
            Rule::pattern => Node::new(Kind::Regex(translate(text, span, self.warnings)), span),
            Rule::call => Item::call(self.nodes(pair, depth + 1)?, span),
            _ => Node::name(text, span),
        })
    }
}
