//! Lexical rules as patterns for the lexer.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recursive_tokens::{Parts, cycles};
use super::regex_writer::Piece;
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::{Part, TerminalKind};
use crate::id::OrderedMap;
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::pattern_syntax::{is_extended, parse_pattern, replace_calls};

const END_OF_INPUT: &str = r"\z";

/// Where an alternative calls its own rule. `A -> x A | A y | z` is `x* z y*`, which needs no call.
#[derive(Clone, Copy)]
enum Recursion {
    Right,
    Neither,
    Left,
}

/// An alternative of the rule `name`, without a call of that rule at one of its ends.
fn split<'a>(alternative: &'a Node, name: &str) -> (Recursion, &'a [Node]) {
    let (Kind::Sequence(parts) | Kind::Words(parts)) = &alternative.kind else {
        return (Recursion::Neither, std::slice::from_ref(alternative));
    };
    match &parts[..] {
        [first, rest @ ..] if first.as_name() == Some(name) => (Recursion::Left, rest),
        [rest @ .., last] if last.as_name() == Some(name) => (Recursion::Right, rest),
        all => (Recursion::Neither, all),
    }
}

/// Writes lexical rules out, with the rules that they use.
pub(super) struct Patterns<'a> {
    draft: &'a Draft,
    definitions: OrderedMap<&'a str, Vec<&'a Definition>>,
    /// The rules that are recursive, once a pattern has used any rule.
    recursive: Option<FxHashSet<&'a str>>,
    known: FxHashMap<&'a str, Piece>,
    can_be_empty: FxHashMap<String, bool>,
    /// The parts that are called and not yet written, each with its rule.
    called: Vec<(String, &'a str)>,
    pub parts: Parts,
    reported: FxHashSet<Span>,
    bytes: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        let mut definitions: OrderedMap<&str, Vec<&Definition>> = OrderedMap::default();
        let has_text = |definition: &&Definition| {
            !matches!(definition.role, Role::Spelled | Role::External | Role::Special(_))
        };
        for definition in draft.definitions.iter().filter(has_text) {
            definitions.entry(&definition.name).or_default().push(definition);
        }
        // A name that is defined on both sides of `<?TOKENS?>` means the lexical rule here.
        for all in definitions.values_mut().filter(|all| all.iter().any(|d| d.role != Role::Syntax)) {
            all.retain(|definition| definition.role != Role::Syntax);
        }
        let (recursive, known, can_be_empty, called, parts, reported) = Default::default();
        Self { draft, definitions, recursive, known, can_be_empty, called, parts, reported, bytes: 0 }
    }

    pub fn of_definition(
        &mut self,
        definition: &'a Definition,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String> {
        let (name, span) = (definition.name.as_str(), definition.span);
        let text = self.whole(definition, warnings).map_err(|error| error.in_rule(name, span))?.text;
        limits::PATTERN_BYTES.check(text.len()).map_err(|error| error.in_rule(name, span))?;
        self.write_parts(warnings)?;
        // The lexer's table follows one level of calls, which a pattern that is only a call would waste.
        let callee = text.strip_prefix("(?&").and_then(|rest| rest.strip_suffix(')'));
        let part = callee.and_then(|callee| self.parts.list.iter().find(|part| part.name == callee));
        Ok(part.map_or(if text.is_empty() { "()".to_owned() } else { text }, |part| part.regex.clone()))
    }

    fn whole(&mut self, definition: &'a Definition, warnings: &mut Vec<Diagnostic>) -> Result<Piece> {
        let name = definition.name.as_str();
        let piece = match definition.role == Role::Fragment && !name.is_empty() {
            true => self.rule(name, &self.definitions[name].clone(), 1, warnings)?,
            false => self.rule(name, &[definition], 0, warnings)?,
        };
        if let [only] = &definition.branches[..]
            && matches!(only.node.kind, Kind::Regex(_))
            && !name.is_empty()
            && definition.commands.moves.is_empty()
        {
            self.write_parts(warnings)?;
            self.check_not_empty(&piece, only.node.span, warnings)?;
        }
        let Some(next) = &definition.commands.followed_by else { return Ok(piece) };
        Ok(Piece::sequence(vec![piece, self.look_ahead(next, false, 0, warnings)?]))
    }

    fn check_not_empty(&mut self, piece: &Piece, span: Span, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        if self.parts.can_be_empty(&parse_pattern(&piece.text, span)?) && self.reported.insert(span) {
            let message = "this pattern matches the empty string, but a token is never empty";
            warnings.push(Diagnostic::warning("empty-token", message).at(span));
        }
        Ok(())
    }

    pub fn can_be_empty(&mut self, name: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Result<bool> {
        if !self.can_be_empty.contains_key(name) {
            let pattern = parse_pattern(&self.call(name, span, 0, warnings)?.text, span)?;
            self.write_parts(warnings)?;
            self.can_be_empty.insert(name.to_owned(), self.parts.can_be_empty(&pattern));
        }
        Ok(self.can_be_empty[name])
    }

    /// Writes the parts that have been called, and those that they call.
    fn write_parts(&mut self, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let mut parts = Vec::new();
        while let Some((name, rule)) = self.called.pop() {
            let definitions = self.definitions[rule].clone();
            let span = definitions[0].span;
            let piece =
                self.rule(rule, &definitions, 1, warnings).map_err(|error| error.in_rule(rule, span))?;
            parts.push(Part {
                name,
                regex: if piece.text.is_empty() { "()".to_owned() } else { piece.text },
                span,
            });
        }
        if parts.is_empty() { Ok(()) } else { self.parts.add(parts, warnings) }
    }

    fn is_recursive(&mut self, name: &str) -> bool {
        if self.recursive.is_none() {
            self.recursive = Some(self.recursive_rules());
            // A part is printed as a definition of its own, so it cannot have the name of a rule or a token.
            let symbols =
                self.draft.definitions.iter().filter(|definition| definition.role != Role::Fragment);
            let used = symbols
                .clone()
                .filter(|definition| definition.role == Role::Syntax)
                .flat_map(Definition::nodes);
            let taken =
                symbols.map(|definition| definition.name.as_str()).chain(used.filter_map(Node::as_name));
            self.parts = Parts::new(taken.map(str::to_owned).collect());
        }
        self.recursive.as_ref().is_some_and(|recursive| recursive.contains(name))
    }

    fn recursive_rules(&self) -> FxHashSet<&'a str> {
        let mut edges = Vec::new();
        for (from, (name, definitions)) in (0..).zip(&self.definitions) {
            let branches = definitions.iter().flat_map(|definition| &definition.branches);
            let nodes = branches.flat_map(|branch| split(&branch.node, name).1).flat_map(Node::descendants);
            let callees =
                nodes.flat_map(Node::callees).filter_map(|callee| self.definitions.get_index_of(callee));
            edges.extend(callees.map(|to| (from, to as u32)));
        }
        let members = cycles(self.definitions.len(), &edges).into_iter().flatten();
        members.filter_map(|member| Some(*self.definitions.get_index(member as usize)?.0)).collect()
    }

    /// A piece that matches nothing, in place of what has no pattern.
    fn gap(&mut self, message: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Piece {
        warnings.extend(
            self.reported.insert(span).then(|| Diagnostic::warning("incomplete-token", message).at(span)),
        );
        Piece::class(ClassUnicode::empty())
    }

    fn call(
        &mut self,
        name: &str,
        span: Span,
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        let Some((&name, definitions)) = self.definitions.get_key_value(name) else {
            return Ok(self.undefined(name, span, warnings));
        };
        if let Some(piece) = self.known.get(name) {
            return Ok(piece.clone());
        }
        let definitions = definitions.clone();
        let piece = if self.is_recursive(name) {
            let part = self.parts.fresh_name(name);
            self.called.push((part.clone(), name));
            Piece::atom(format!("(?&{part})"))
        } else {
            self.rule(name, &definitions, depth + 1, warnings)?
        };
        self.known.insert(name, piece.clone());
        Ok(piece)
    }

    fn undefined(&mut self, name: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Piece {
        let is_end = |definition: &Definition| {
            definition.role == Role::Special(TerminalKind::EndOfFile) && definition.name == name
        };
        if name == "EOF" || self.draft.definitions.iter().any(is_end) {
            Piece::atom(END_OF_INPUT.to_owned())
        } else if self.draft.spells_undefined_names {
            Piece::literal(name)
        } else {
            self.gap(
                &format!("`{name}` has no pattern, so inside a token it matches nothing"),
                span,
                warnings,
            )
        }
    }

    fn rule(
        &mut self,
        name: &str,
        definitions: &[&'a Definition],
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for branch in definitions.iter().flat_map(|definition| &definition.branches) {
            let (recursion, parts) = split(&branch.node, name);
            let piece = Piece::sequence(self.pieces(parts, depth, warnings)?);
            match recursion {
                Recursion::Right => before.push(piece),
                Recursion::Neither => middle.push(piece),
                Recursion::Left => after.push(piece),
            }
        }
        let any =
            |pieces: Vec<Piece>| (!pieces.is_empty()).then(|| Piece::choice(pieces).repeat(0, None, false));
        Ok(Piece::sequence(
            [any(before), Some(Piece::choice(middle)), any(after)].into_iter().flatten().collect(),
        ))
    }

    fn pieces(&mut self, nodes: &[Node], depth: usize, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Piece>> {
        nodes.iter().map(|node| self.piece(node, depth + 1, warnings)).collect()
    }

    fn piece(&mut self, node: &Node, depth: usize, warnings: &mut Vec<Diagnostic>) -> Result<Piece> {
        limits::NESTING.check(depth / 2)?;
        let span = node.span;
        let piece = match &node.kind {
            Kind::Name(name) => self.call(name, span, depth, warnings)?,
            Kind::EndOfFile => Piece::atom(END_OF_INPUT.to_owned()),
            Kind::Literal(text) => Piece::literal(text),
            Kind::Class(class) => Piece::class(class.clone()),
            Kind::Regex(regex) => self.regex(regex, span, depth, warnings)?,
            Kind::Sequence(parts) | Kind::Words(parts) => {
                Piece::sequence(self.pieces(parts, depth, warnings)?)
            }
            Kind::Choice(parts) => Piece::choice(self.pieces(parts, depth, warnings)?),
            Kind::Repeat { max: Some(0), .. } => Piece::literal(""),
            Kind::Repeat { inner, min, max, lazy } => {
                limits::REPETITION.check(max.unwrap_or(*min) as usize).map_err(|error| error.at(span))?;
                self.piece(inner, depth + 1, warnings)?.repeat(*min, *max, *lazy)
            }
            Kind::LookAhead { inner, is_negated } => self.look_ahead(inner, *is_negated, depth, warnings)?,
            Kind::Difference(operands) => self.difference(operands, span, depth, warnings)?,
            Kind::Prose(_) | Kind::Ellipsis | Kind::AnyTokenBut(_) | Kind::Call(_) => {
                self.gap("this has no pattern, so inside a token it matches nothing", span, warnings)
            }
        };
        self.bytes += piece.text.len() + 20;
        limits::PATTERN_BYTES.check(piece.text.len())?;
        limits::LEXER_STEPS.check(self.bytes)?;
        Ok(piece)
    }

    /// A pattern that the user wrote, with what it calls written out unless that is recursive.
    fn regex(
        &mut self,
        regex: &str,
        span: Span,
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        parse_pattern(regex, span)?;
        let text = replace_calls(regex, |name| {
            if name.is_empty() || !self.definitions.contains_key(name) {
                let error = Diagnostic::error(
                    "pattern",
                    format!("this pattern calls `{name}`, which has no pattern"),
                );
                return Err(error.at(span).suggest(name, self.definitions.keys().copied()));
            }
            let callee = self.call(name, span, depth + 1, warnings)?.text;
            // The caller's flags do not reach into what it calls.
            Ok(if self.is_recursive(name) { callee } else { format!("(?-imsxRU:{callee})") })
        })?;
        Ok(Piece::of(text))
    }

    fn look_ahead(
        &mut self,
        next: &Node,
        is_negated: bool,
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        let next = self.piece(next, depth + 1, warnings)?.text;
        Ok(Piece::atom(format!("(?{}{next})", if is_negated { '!' } else { '=' })))
    }

    fn difference(
        &mut self,
        operands: &[Node; 2],
        span: Span,
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        let pieces = self.pieces(&operands[..], depth, warnings)?;
        let problem = if pieces.iter().any(|piece| is_extended(&piece.text)) {
            "this difference has a recursive rule or a look-ahead in it, so nothing is taken away"
        } else {
            let exact = pieces[0].without(&pieces[1], span)?;
            if exact.text.len() <= limits::PATTERN_BYTES.most {
                return Ok(exact);
            }
            "this difference is too large for the lexer, so nothing is taken away"
        };
        self.gap(problem, span, warnings);
        Ok(pieces[0].clone())
    }
}
