//! Menhir's rules without their parameters: `%inline` written out, and the standard lists made EBNF.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Result, Span, count, limits};
use crate::id::OrderedMap;
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node, Role};

/// A rule as it is written.
pub(super) struct Template {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<String>,
    pub is_inline: bool,
    pub productions: Vec<Production>,
}

pub(super) struct Production {
    pub actuals: Vec<Actual>,
    pub prec: Option<Node>,
    pub span: Span,
}

/// A symbol with its arguments, or a rule without a name.
#[derive(Clone)]
pub(super) struct Actual {
    pub name: String,
    pub arguments: Vec<Actual>,
    pub span: Span,
    /// A rule without a name, and the parameters of the rule that it is written in.
    pub body: Option<(Rc<Template>, Rc<Bindings>)>,
}

pub(super) type Bindings = Vec<(String, Actual)>;

/// One way to write out some actuals.
#[derive(Clone, Default)]
struct Expansion {
    nodes: Vec<Node>,
    prec: Option<Node>,
    /// The last token outside any list or option, which gives Menhir's production its precedence.
    last_token: Option<Node>,
    has_ebnf: bool,
}

struct Expander<'a> {
    /// A name may have several rules, which add up.
    templates: FxHashMap<&'a str, Vec<&'a Template>>,
    tokens: FxHashSet<String>,
    /// The tokens that have a precedence.
    ranked: FxHashSet<String>,
    /// The rules to make, by their names.
    instances: OrderedMap<String, Actual>,
    size: usize,
}

impl Template {
    pub fn anonymous(span: Span, productions: Vec<Production>) -> Self {
        Self { name: String::new(), span, parameters: Vec::new(), is_inline: true, productions }
    }
}

impl Actual {
    pub fn call(name: &str, arguments: Vec<Self>, span: Span) -> Self {
        Self { name: name.to_owned(), arguments, span, body: None }
    }

    pub fn anonymous(template: Template) -> Self {
        let (name, span) = (format!("rule@{}", template.span.start), template.span);
        Self { name, arguments: Vec::new(), span, body: Some((Rc::new(template), Rc::default())) }
    }

    /// Itself with each parameter replaced.
    fn bound(&self, bindings: &Rc<Bindings>) -> Self {
        let arguments = self.arguments.iter().map(|argument| argument.bound(bindings));
        match (&self.body, bindings.iter().find(|(name, _)| *name == self.name)) {
            (Some((template, _)), _) => {
                Self { body: Some((Rc::clone(template), Rc::clone(bindings))), ..self.clone() }
            }
            (None, Some((_, value))) => Self {
                arguments: value.arguments.iter().cloned().chain(arguments).collect(),
                ..value.clone()
            },
            (None, None) => Self::call(&self.name, arguments.collect(), self.span),
        }
    }

    /// Its name with its arguments, as in `pair(a,b)`.
    fn title(&self) -> String {
        let bound = self.body.iter().flat_map(|(_, bindings)| bindings.iter().map(|(_, value)| value));
        let arguments: Vec<String> = self.arguments.iter().chain(bound).map(Self::title).collect();
        if arguments.is_empty() {
            self.name.clone()
        } else {
            format!("{}({})", self.name, arguments.join(","))
        }
    }
}

/// Adds the rules without parameters to a draft that has its tokens and levels, and then those that they call.
pub(super) fn expand(templates: &[Template], draft: &mut Draft) -> Result<()> {
    let tokens = draft.names().into_iter().map(str::to_owned).collect();
    let members = draft.levels.iter().flat_map(|level| &level.members);
    let ranked = members.filter_map(Node::as_name).map(str::to_owned).collect();
    let mut expander = Expander {
        templates: FxHashMap::default(),
        tokens,
        ranked,
        instances: OrderedMap::default(),
        size: 0,
    };
    for template in templates {
        expander.templates.entry(&template.name).or_default().push(template);
        if template.parameters.is_empty() && !template.is_inline {
            expander
                .instances
                .insert(template.name.clone(), Actual::call(&template.name, Vec::new(), template.span));
        }
    }

    let mut next = 0;
    while let Some((name, actual)) =
        expander.instances.get_index(next).map(|(name, actual)| (name.clone(), actual.clone()))
    {
        let span =
            expander.templates.get(actual.name.as_str()).map_or(actual.span, |templates| templates[0].span);
        let mut definition = Definition::new(name, span, Role::Syntax);
        for (expansion, place) in
            expander.body(&actual, 0).map_err(|error| error.in_rule(&actual.name, span))?
        {
            // The tokens in a list must not lend their precedence to the production around it.
            let is_lent = expansion.has_ebnf && !expander.ranked.is_empty();
            let lent_level = is_lent.then(|| expander.mark(&expansion).unwrap_or(Node::empty(place)));
            let prec = expansion.prec.or(lent_level);
            let node = Node::new(Kind::Sequence(expansion.nodes), place);
            definition.branches.push(Branch { node, prec, is_implicit: false });
        }
        draft.definitions.push(definition);
        next += 1;
    }
    Ok(())
}

impl Expansion {
    fn of_ebnf(node: Node) -> Vec<Self> {
        vec![Self { nodes: vec![node], has_ebnf: true, ..Self::default() }]
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            nodes: self.nodes.iter().chain(&next.nodes).cloned().collect(),
            prec: next.prec.clone().or_else(|| self.prec.clone()),
            last_token: next.last_token.clone().or_else(|| self.last_token.clone()),
            has_ebnf: self.has_ebnf || next.has_ebnf,
        }
    }
}

impl Expander<'_> {
    fn grow(&mut self, size: usize) -> Result<()> {
        self.size += size;
        limits::EXPANSION.check(self.size)
    }

    /// The token that gives a production its precedence, if it has any.
    fn mark(&self, expansion: &Expansion) -> Option<Node> {
        let is_ranked = |token: &&Node| token.as_name().is_some_and(|name| self.ranked.contains(name));
        expansion.prec.as_ref().or(expansion.last_token.as_ref().filter(is_ranked)).cloned()
    }

    /// The precedence of the item of a standard list or option. Such a list must stay a rule to keep it.
    fn item_mark(&mut self, actual: &Actual, depth: usize) -> Result<Option<Node>> {
        let is_list =
            actual.name.ends_with("list") || matches!(actual.name.as_str(), "option" | "boption" | "loption");
        let Some(item) = actual.arguments.last().filter(|_| is_list && !self.ranked.is_empty()) else {
            return Ok(None);
        };
        let ways = self.actual(item, depth + 1)?;
        let mut open_ended =
            ways.iter().filter(|way| way.nodes.last().is_some_and(|last| !self.is_token(last)));
        Ok(open_ended.find_map(|way| self.mark(way)))
    }

    fn is_token(&self, node: &Node) -> bool {
        node.as_name().is_some_and(|name| self.tokens.contains(name))
    }

    /// The alternatives of the rule that `actual` calls, each with its place.
    fn body(&mut self, actual: &Actual, depth: usize) -> Result<Vec<(Expansion, Span)>> {
        let definitions = self.templates.get(actual.name.as_str()).cloned().unwrap_or_default();
        if definitions.is_empty() && actual.body.is_none() {
            // A rule of its own for a standard list, or for the `X` of `midrule(X)`.
            let prec = self.item_mark(actual, depth)?;
            let ways = match self.standard(actual, depth)? {
                Some(list) => list.into_iter().map(|way| Expansion { prec: prec.clone(), ..way }).collect(),
                None => self.sequence(&actual.arguments, depth)?,
            };
            return Ok(ways.into_iter().map(|way| (way, actual.span)).collect());
        }
        let mut alternatives = Vec::new();
        for template in definitions.into_iter().chain(actual.body.as_ref().map(|(template, _)| &**template)) {
            if template.parameters.len() != actual.arguments.len() {
                let message =
                    format!("`{}` takes {}", template.name, count(template.parameters.len(), "argument"));
                return Err(Diagnostic::error("syntax", message).at(actual.span));
            }
            let given = template.parameters.iter().cloned().zip(actual.arguments.iter().cloned());
            let bindings =
                actual.body.as_ref().map_or_else(|| Rc::new(given.collect()), |(_, outer)| Rc::clone(outer));
            for production in &template.productions {
                let actuals: Vec<Actual> =
                    production.actuals.iter().map(|actual| actual.bound(&bindings)).collect();
                let mark = production.prec.as_ref().map(|mark| {
                    let name = Actual::call(mark.as_name().unwrap_or(""), Vec::new(), mark.span)
                        .bound(&bindings)
                        .name;
                    Node::name(name, mark.span)
                });
                for expansion in self.sequence(&actuals, depth)? {
                    alternatives.push((
                        Expansion { prec: mark.clone().or(expansion.prec), ..expansion },
                        production.span,
                    ));
                }
            }
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, actuals: &[Actual], depth: usize) -> Result<Vec<Expansion>> {
        let mut expansions = vec![Expansion::default()];
        for actual in actuals {
            let mut ways = self.actual(actual, depth + 1)?;
            let size = |all: &[Expansion]| {
                all.iter().flat_map(|one| &one.nodes).flat_map(Node::descendants).count() + all.len()
            };
            if let ([so_far], [only]) = (&mut expansions[..], &mut ways[..]) {
                // The usual case, in which nothing need be copied.
                let mut nodes = std::mem::take(&mut so_far.nodes);
                nodes.append(&mut only.nodes);
                *so_far = Expansion { nodes, ..so_far.then(only) };
                continue;
            }
            self.grow(size(&expansions) * ways.len() + size(&ways) * expansions.len())?;
            expansions = expansions.iter().flat_map(|first| ways.iter().map(|way| first.then(way))).collect();
        }
        Ok(expansions)
    }

    /// An actual as one expression.
    fn operand(&mut self, actual: &Actual, depth: usize) -> Result<Node> {
        let ways = self.actual(actual, depth + 1)?.into_iter();
        let choices = ways.map(|way| Node::new(Kind::Sequence(way.nodes), actual.span)).collect();
        Ok(Node::new(Kind::Choice(choices), actual.span))
    }

    fn actual(&mut self, actual: &Actual, depth: usize) -> Result<Vec<Expansion>> {
        let (title, span) = (actual.title(), actual.span);
        limits::NESTING.check(depth.max(title.matches('(').count())).map_err(|error| error.at(span))?;
        self.grow(1 + title.len() / 16)?;
        let template = self.templates.get(actual.name.as_str()).map(|definitions| definitions[0]);
        if actual.body.is_some() || template.is_some_and(|template| template.is_inline) {
            return Ok(self.body(actual, depth)?.into_iter().map(|(expansion, _)| expansion).collect());
        }
        let node = Node::name(&title, span);
        if template.is_some()
            || matches!((actual.name.as_str(), actual.arguments.len()), ("midrule" | "embedded", 1))
            || self.item_mark(actual, depth)?.is_some()
        {
            self.instances.entry(title).or_insert_with(|| actual.clone());
        } else if let Some(standard) = self.standard(actual, depth)? {
            return Ok(standard);
        }
        let last_token = self.tokens.contains(&actual.name).then(|| node.clone());
        Ok(vec![Expansion { nodes: vec![node], last_token, ..Expansion::default() }])
    }

    /// The rules of Menhir's standard library.
    fn standard(&mut self, actual: &Actual, depth: usize) -> Result<Option<Vec<Expansion>>> {
        let span = actual.span;
        Ok(Some(match (actual.name.as_str(), &actual.arguments[..]) {
            ("option" | "boption" | "loption", [item]) => {
                Expansion::of_ebnf(self.operand(item, depth)?.repeat(0, Some(1), span))
            }
            ("list", [item]) => Expansion::of_ebnf(self.operand(item, depth)?.repeat(0, None, span)),
            ("nonempty_list", [item]) => Expansion::of_ebnf(self.operand(item, depth)?.repeat(1, None, span)),
            (name @ ("separated_list" | "separated_nonempty_list"), [separator, item]) => {
                let (separator, item) = (self.operand(separator, depth)?, self.operand(item, depth)?);
                self.grow(item.descendants().count())?;
                Expansion::of_ebnf(item.separated_by(
                    separator,
                    u32::from(name != "separated_list"),
                    None,
                    span,
                )?)
            }
            ("ioption", [item]) => {
                [Expansion::default()].into_iter().chain(self.actual(item, depth + 1)?).collect()
            }
            ("epsilon", all @ [])
            | ("endrule" | "anonymous" | "rev" | "flatten", all @ [_])
            | ("pair" | "preceded" | "terminated" | "append", all @ [_, _])
            | ("separated_pair" | "delimited", all @ [_, _, _]) => self.sequence(all, depth)?,
            _ => return Ok(None),
        }))
    }
}
