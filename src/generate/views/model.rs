//! The types of the typed views, with their names.

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use super::fields::Count;
use super::fields::{Field, Key, fields};
use super::parts::{Content, Parts, Shape};
use crate::generate::names::{Names, Taken, camel, method, plural, without_brackets, words};
use crate::grammar::{Alternative, Grammar, RuleId, Symbol, TerminalKind};
use crate::id::{OrderedMap, OrderedSet};
use crate::notation::labels::Labels;
use crate::regular::Expr;

/// The most symbols in the name of an alternative or of a choice of tokens.
const MOST_IN_A_NAME: usize = 3;

/// The type that an accessor gives, or that a variant holds.
#[derive(Clone)]
pub(crate) enum Value {
    Token,
    Named(String),
}

pub(crate) struct Accessor {
    pub name: String,
    pub count: Count,
    pub value: Value,
}

/// What a variant of a rule's enum holds.
pub(crate) enum Payload {
    Nothing,
    /// The only child of the alternative.
    Child(Value),
    View(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Rule,
    Alternative,
    Group,
}

pub(crate) enum Body {
    /// Each has the number of its field.
    Accessors(Role, Vec<Accessor>),
    /// A rule with several alternatives: the name of its enum, and the variants.
    Alternatives(String, Vec<(String, Payload)>),
    /// An enum of one child: each variant with its symbol.
    Choice(Vec<(String, Symbol, Value)>),
}

pub(crate) struct Type {
    pub name: String,
    /// The rule that it is, or that it is a part of.
    pub rule: RuleId,
    pub body: Body,
}

pub(crate) struct Model<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    pub(super) parts: Parts<'a>,
    /// The shape of each rule.
    pub(super) shapes: Vec<Shape>,
    pub types: Vec<Type>,
    pub(super) taken: Taken,
}

impl<'a> Model<'a> {
    pub fn new(grammar: &'a Grammar, names: &'a Names, labels: &'a Labels<'a>) -> Self {
        let taken = Taken::of(names.types.iter().map(String::as_str).chain(["Self"]));
        let parts = Parts { labels, list: Vec::new() };
        let mut model = Self { grammar, names, parts, shapes: Vec::new(), types: Vec::new(), taken };
        for rule in grammar.rule_ids() {
            let shape = model.rule(rule);
            model.shapes.push(shape);
        }
        model
    }

    fn rule(&mut self, id: RuleId) -> Shape {
        let (rule, name) = (&self.grammar.rules[id], self.names.types[id].clone());
        let shape = match &rule.alternatives[..] {
            // A drawn machine has no text to follow, so each of its symbols may come any number of times.
            [] => {
                let symbols: OrderedSet<Symbol> = rule.symbols().map(|(symbol, _)| symbol).collect();
                Expr::choice(
                    symbols.into_iter().map(|symbol| self.parts.add(None, Content::Symbols(vec![symbol]))),
                )
                .star()
            }
            [only] => self.parts.shape(&only.expr, None),
            _ => return self.alternatives(id, name),
        };
        self.scope(id, name, Role::Rule, &shape);
        shape
    }

    /// Makes a rule's enum. Alternatives with one label are one variant.
    fn alternatives(&mut self, rule: RuleId, name: String) -> Shape {
        let alternatives = &self.grammar.rules[rule].alternatives;
        let users = users(alternatives);
        // By their label, or with none by their index.
        let mut variants: OrderedMap<Result<&str, usize>, Vec<Shape>> = OrderedMap::default();
        let mut branches = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let shape = self.parts.shape(&alternative.expr, None);
            let entry = variants.entry(self.parts.labels.of_alternative(rule, alternative).ok_or(index));
            branches.push(self.parts.add(None, Content::Group(shape.clone())));
            self.parts.list.last_mut().expect("it was just added").field = entry.index() as u32;
            entry.or_default().push(shape);
        }

        let (place, kind) = (self.types.len(), self.taken.take(&format!("{name}Kind")));
        let labels = variants.keys().flatten().map(|label| camel(label));
        let mut taken = Taken::of(["Self"]);
        let mut labels = labels.map(|label| taken.take(&label)).collect::<Vec<String>>().into_iter();
        let mut listed = Vec::new();
        for (key, shapes) in variants {
            let variant = match key {
                Ok(_) => labels.next().expect("each label has a name"),
                Err(index) => taken.take(&self.name_of_alternative(&alternatives[index], &users)),
            };
            let shape = Expr::choice(shapes);
            let payload = match self.parts.only_symbol(&shape) {
                Some(symbol) => Payload::Child(self.value(symbol)),
                None if shape.is_empty() => Payload::Nothing,
                None => {
                    let view = self.taken.take(&format!("{name}{variant}"));
                    self.scope(rule, view.clone(), Role::Alternative, &shape);
                    Payload::View(view)
                }
            };
            listed.push((variant, payload));
        }
        self.types.insert(place, Type { name, rule, body: Body::Alternatives(kind, listed) });
        Expr::Choice(branches)
    }

    /// Its first symbol if no other alternative has that, or else such a terminal or rule, or else its first symbols.
    fn name_of_alternative(&self, alternative: &Alternative, users: &FxHashMap<Symbol, usize>) -> String {
        let symbols = || alternative.expr.leaves().map(|(symbol, _)| symbol);
        let is_own = |symbol: &Symbol| users[symbol] == 1;
        let own_terminal = symbols().filter(is_own).find(|symbol| symbol.terminal().is_some());
        match symbols().next().filter(is_own).or(own_terminal).or(symbols().find(is_own)) {
            Some(own) => self.name(own).to_owned(),
            None if alternative.expr.leaves().next().is_none() => "Empty".to_owned(),
            None => symbols().take(MOST_IN_A_NAME).map(|symbol| self.name(symbol)).collect(),
        }
    }

    /// Makes the type of a scope, and those of its parts.
    fn scope(&mut self, rule: RuleId, name: String, role: Role, shape: &Shape) {
        let (place, fields) = (self.types.len(), fields(shape, &mut self.parts.list));
        let own_methods: &[&str] = if role == Role::Group { &["range"] } else { &["syntax", "cast"] };
        let mut taken = Taken::of(own_methods.iter().copied());
        // Labels get their names first.
        let mut names = vec![String::new(); fields.len()];
        let mut order: Vec<usize> = (0..fields.len()).collect();
        order.sort_by_key(|&index| !matches!(fields[index].key, Key::Label(_)));
        for index in order {
            names[index] = taken.take(&method(self.name_of_field(&fields[index])));
        }
        let accessor = |(field, accessor): (&Field<'a>, String)| {
            let value = self.value_of_field(rule, &name, field);
            Accessor { name: accessor, count: field.count, value }
        };
        let accessors = fields.iter().zip(names).map(accessor).collect();
        self.types.insert(place, Type { name, rule, body: Body::Accessors(role, accessors) });
    }

    fn name_of_field(&self, field: &Field<'_>) -> String {
        let (symbols, number) = match &field.key {
            Key::Label(label) => return words(label).join("_"),
            Key::Symbols(symbols, number) => (symbols, number),
        };
        let snake = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(_) => words(self.grammar.name(symbol)).join("_"),
            Symbol::Rule(_) => words(&without_brackets(self.grammar.name(symbol))).join("_"),
        };
        let is_named = |symbol: &Symbol| {
            symbol
                .terminal()
                .is_none_or(|terminal| self.grammar.terminals[terminal].kind == TerminalKind::Token)
        };
        let mut stem = match &symbols[..] {
            [_, _, ..] if symbols.iter().any(|symbol| symbol.rule().is_some()) => "item".to_owned(),
            [first, ..] if symbols.len() > MOST_IN_A_NAME => snake(first) + "_or_other",
            _ => symbols.iter().map(snake).collect::<Vec<String>>().join("_or_"),
        };
        if stem != "item" && !symbols.iter().all(is_named) {
            stem += "_token";
        }
        match number {
            Some(number) => format!("{stem}{number}"),
            None if field.count == Count::Many => plural(&stem),
            None => stem,
        }
    }

    fn value_of_field(&mut self, rule: RuleId, owner: &str, field: &Field<'a>) -> Value {
        let stem = if let Key::Label(label) = field.key { camel(label) } else { "Item".to_owned() };
        let mut symbols: OrderedSet<Symbol> = OrderedSet::default();
        for &part in &field.parts {
            let Content::Symbols(own) = &self.parts.list[part].content else {
                return self.group(rule, &format!("{owner}{stem}"), &field.parts);
            };
            symbols.extend(own);
        }
        if symbols.len() == 1 || symbols.iter().all(|symbol| symbol.terminal().is_some()) {
            return self.value(symbols[0]);
        }
        let name = self.taken.take(&format!("{owner}{stem}"));
        let mut taken = Taken::default();
        let variant = |symbol: Symbol| (taken.take(self.name(symbol)), symbol, self.value(symbol));
        let body = Body::Choice(symbols.into_iter().map(variant).collect());
        self.types.push(Type { name: name.clone(), rule, body });
        Value::Named(name)
    }

    /// Makes one type for some parts with one label, of which at least one is a group. All of them become groups.
    fn group(&mut self, rule: RuleId, stem: &str, parts: &[usize]) -> Value {
        let mut shapes = Vec::new();
        for &part in parts {
            let shape = match &self.parts.list[part].content {
                Content::Group(shape) => shape.clone(),
                Content::Symbols(symbols) => self.parts.add(None, Content::Symbols(symbols.clone())),
            };
            self.parts.list[part].content = Content::Group(shape.clone());
            shapes.push(shape);
        }
        let name = self.taken.take(stem);
        self.scope(rule, name.clone(), Role::Group, &Expr::choice(shapes));
        Value::Named(name)
    }

    fn name(&self, symbol: Symbol) -> &'a str {
        match symbol {
            Symbol::Terminal(terminal) => &self.names.kinds[terminal],
            Symbol::Rule(rule) => &self.names.types[rule],
        }
    }

    fn value(&self, symbol: Symbol) -> Value {
        symbol.rule().map_or(Value::Token, |rule| Value::Named(self.names.types[rule].clone()))
    }
}

/// For each symbol, how many of some alternatives have it.
fn users(alternatives: &[Alternative]) -> FxHashMap<Symbol, usize> {
    let mut users = FxHashMap::default();
    for alternative in alternatives {
        for symbol in alternative.expr.leaves().map(|(symbol, _)| symbol).collect::<FxHashSet<Symbol>>() {
            *users.entry(symbol).or_default() += 1;
        }
    }
    users
}
