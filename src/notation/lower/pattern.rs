//! Lexical rules as regular expressions for the lexer.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::{Partition, class_of, only_character};
use super::expression::repeated;
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::regular::{Dfa, Expr};

/// How many times a recursive lexical rule is written out inside itself.
const UNROLLED: usize = 4;

/// Checks a pattern, whose text lies just inside `span` if the user wrote it.
pub(crate) fn parse_pattern(regex: &str, span: Span) -> Result<Hir> {
    limits::PATTERN_BYTES.check(regex.len()).map_err(|error| error.at(span))?;
    let parsed =
        regex_syntax::ParserBuilder::new().nest_limit(4 * limits::NESTING.most as u32).build().parse(regex);
    let error = |problem: String| Diagnostic::error("pattern", format!("invalid pattern: {problem}"));
    let hir = parsed.map_err(|failure| {
        let (problem, place) = match &failure {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        let inner = span.start as usize + 1;
        let place = place.filter(|_| span.range().len() == regex.len() + 2);
        error(problem)
            .at(place.map_or(span, |place| Span::new(inner + place.start.offset, inner + place.end.offset)))
    })?;
    if !hir.properties().look_set().is_empty() {
        let help = "a token is the longest match at its place, so it needs no `^`, `$` or `\\b`";
        return Err(error("anchors and word boundaries are not supported".to_owned()).at(span).help(help));
    }
    Ok(hir)
}

fn write_character(c: char, special: &str) -> String {
    match c {
        '\n' | '\t' | '\r' => c.escape_default().to_string(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if c.is_ascii_graphic() || c.is_alphanumeric() && (c as u32) < 0x500 => c.to_string(),
        _ if c.is_ascii() => format!("\\x{:02X}", c as u32),
        _ => format!("\\u{{{:X}}}", c as u32),
    }
}

/// A class as a regular expression writes it, negated if that is shorter.
pub(super) fn write_class(class: &ClassUnicode) -> String {
    let members = |class: &ClassUnicode| -> String {
        let write = |c| write_character(c, "\\[]^-&~");
        let range =
            |range: &regex_syntax::hir::ClassUnicodeRange| match range.end() as u32 - range.start() as u32 {
                0 => write(range.start()),
                1 => write(range.start()) + &write(range.end()),
                _ => format!("{}-{}", write(range.start()), write(range.end())),
            };
        class.iter().map(range).collect()
    };
    let mut others = crate::notation::draft::characters([(0, char::MAX as u32)]);
    others.difference(class);
    match (members(class), members(&others)) {
        (own, _) if own.is_empty() => "[^\\s\\S]".to_owned(),
        (_, others) if others.is_empty() => "[\\s\\S]".to_owned(),
        (own, others) if others.len() < own.len() => format!("[^{others}]"),
        (own, _) => format!("[{own}]"),
    }
}

/// Part of a pattern.
#[derive(Clone)]
struct Piece {
    text: String,
    /// 0 for a choice, 1 for a sequence or a repetition, 2 for an atom.
    binding: u8,
    /// Its characters, if it matches just one.
    class: Option<ClassUnicode>,
}

impl Piece {
    fn class(class: ClassUnicode) -> Self {
        let text = only_character(&class)
            .map_or_else(|| write_class(&class), |c| write_character(c, "\\.+*?()|[]{}^$"));
        Self { text, binding: 2, class: Some(class) }
    }

    fn literal(text: &str) -> Self {
        Self::sequence(text.chars().map(|c| Self::class(class_of(c))).collect())
    }

    fn bound(&self, binding: u8) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text.clone() }
    }

    fn sequence(mut parts: Vec<Self>) -> Self {
        parts.retain(|part| !part.text.is_empty());
        if parts.len() == 1 {
            return parts.remove(0);
        }
        Self { text: parts.iter().map(|part| part.bound(1)).collect(), binding: 1, class: None }
    }

    fn choice(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        if parts.iter().all(|part| part.class.is_some()) {
            return Self::class(ClassUnicode::new(
                parts.iter().flat_map(|part| &part.class).flat_map(|c| c.iter().copied()),
            ));
        }
        Self {
            text: parts.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join("|"),
            binding: 0,
            class: None,
        }
    }

    fn repeat(&self, min: u32, max: Option<u32>, lazy: bool) -> Self {
        let operator = match (min, max) {
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (0, Some(1)) => "?".to_owned(),
            (min, max) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
        };
        Self { text: self.bound(2) + &operator + if lazy { "?" } else { "" }, binding: 1, class: None }
    }

    /// The strings of `self` that are not `removed`'s, through their automata.
    fn without(&self, removed: &Self, span: Span) -> Result<Self> {
        if let (Some(mut kept), Some(removed)) = (self.class.clone(), &removed.class) {
            kept.difference(removed);
            return Ok(Self::class(kept));
        }
        let mut classes = Vec::new();
        let kept = over_classes(&parse_pattern(&self.text, span)?, &mut classes, &mut 0)?;
        let removed = over_classes(&parse_pattern(&removed.text, span)?, &mut classes, &mut 0)?;
        let partition = Partition::new(classes.iter())?;
        let mut split = |class: usize, span| {
            Expr::choice(partition.parts_of(&classes[class]).into_iter().map(|p| Expr::Leaf(p, span)))
        };
        let difference =
            Dfa::of(&kept.substitute(&mut split))?.difference(&Dfa::of(&removed.substitute(&mut split))?)?;
        Ok(Self::of_expr(&difference, &partition))
    }

    fn of_expr(expr: &Expr<usize>, partition: &Partition) -> Self {
        let parts = expr.parts().iter().map(|part| Self::of_expr(part, partition)).collect();
        match expr {
            Expr::Leaf(part, _) => Self::class(partition.parts[*part].clone()),
            Expr::Sequence(_) => Self::sequence(parts),
            Expr::Choice(_) => Self::choice(parts),
            Expr::Optional(_) => Self::sequence(parts).repeat(0, Some(1), false),
            Expr::Star(_) => Self::sequence(parts).repeat(0, None, false),
            Expr::Plus(_) => Self::sequence(parts).repeat(1, None, false),
        }
    }
}

/// A pattern as an expression whose leaves index `classes`.
fn over_classes(hir: &Hir, classes: &mut Vec<ClassUnicode>, size: &mut usize) -> Result<Expr<usize>> {
    let mut leaf = |class: ClassUnicode| {
        classes.push(class);
        Expr::Leaf(classes.len() - 1, Span::NOWHERE)
    };
    Ok(match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Expr::empty(),
        HirKind::Literal(bytes) => {
            Expr::sequence(String::from_utf8_lossy(&bytes.0).chars().map(|c| leaf(class_of(c))))
        }
        HirKind::Class(Class::Unicode(class)) => leaf(class.clone()),
        HirKind::Class(Class::Bytes(class)) => {
            leaf(class.to_unicode_class().unwrap_or_else(ClassUnicode::empty))
        }
        HirKind::Capture(group) => over_classes(&group.sub, classes, size)?,
        HirKind::Repetition(r) => repeated(over_classes(&r.sub, classes, size)?, r.min, r.max, size)?,
        HirKind::Concat(parts) => {
            Expr::sequence(parts.iter().map(|p| over_classes(p, classes, size)).collect::<Result<Vec<_>>>()?)
        }
        HirKind::Alternation(parts) => {
            Expr::choice(parts.iter().map(|p| over_classes(p, classes, size)).collect::<Result<Vec<_>>>()?)
        }
    })
}

/// Writes lexical rules out, with the rules that they use.
pub(super) struct Patterns<'a> {
    definitions: FxHashMap<&'a str, Vec<&'a Definition>>,
    spells_undefined_names: bool,
    known: FxHashMap<&'a str, Piece>,
    can_be_empty: FxHashMap<String, bool>,
    /// The rules being written out, and how often recursion has been cut short.
    open: Vec<&'a str>,
    cuts: usize,
    reported: FxHashSet<Span>,
    bytes: usize,
}

impl<'a> Patterns<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        let mut definitions: FxHashMap<&str, Vec<&Definition>> = FxHashMap::default();
        for definition in
            draft.definitions.iter().filter(|d| !matches!(d.role, Role::Spelled | Role::Special(_)))
        {
            definitions.entry(&definition.name).or_default().push(definition);
        }
        // A name that is defined on both sides of `<?TOKENS?>` means the lexical rule here.
        for all in definitions.values_mut().filter(|all| all.iter().any(|d| d.role != Role::Syntax)) {
            all.retain(|definition| definition.role != Role::Syntax);
        }
        let (known, can_be_empty, reported) = Default::default();
        let spells_undefined_names = draft.spells_undefined_names;
        Self {
            definitions,
            spells_undefined_names,
            known,
            can_be_empty,
            open: Vec::new(),
            cuts: 0,
            reported,
            bytes: 0,
        }
    }

    pub fn of_definition(
        &mut self,
        definition: &'a Definition,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<String> {
        let (name, span) = (definition.name.as_str(), definition.span);
        let is_whole = definition.role == Role::Fragment && !name.is_empty();
        let piece = if is_whole {
            self.call(name, span, 0, warnings)
        } else {
            self.rule(name, &[definition], 0, warnings)
        };
        let text = piece.map_err(|error| error.in_rule(name, span))?.text;
        limits::PATTERN_BYTES.check(text.len()).map_err(|error| error.in_rule(name, span))?;
        Ok(if text.is_empty() { "()".to_owned() } else { text })
    }

    pub fn can_be_empty(&mut self, name: &str, span: Span, warnings: &mut Vec<Diagnostic>) -> Result<bool> {
        if !self.can_be_empty.contains_key(name) {
            let hir = parse_pattern(&self.call(name, span, 0, warnings)?.text, span)?;
            self.can_be_empty.insert(name.to_owned(), hir.properties().minimum_len() == Some(0));
        }
        Ok(self.can_be_empty[name])
    }

    /// A piece that matches nothing, in place of what has no pattern.
    fn gap(&mut self, message: String, span: Span, warnings: &mut Vec<Diagnostic>) -> Piece {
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
            let message = format!("`{name}` has no pattern, so inside a token it matches nothing");
            return Ok(if self.spells_undefined_names {
                Piece::literal(name)
            } else {
                self.gap(message, span, warnings)
            });
        };
        if let Some(piece) = self.known.get(name) {
            return Ok(piece.clone());
        }
        if self.open.iter().filter(|&&open| open == name).count() == UNROLLED {
            self.cuts += 1;
            return Ok(self.gap(
                format!("`{name}` is recursive; as a token it nests at most {UNROLLED} deep"),
                span,
                warnings,
            ));
        }
        let (definitions, cuts) = (definitions.clone(), self.cuts);
        let piece = self.rule(name, &definitions, depth + 1, warnings)?;
        if cuts == self.cuts || self.open.is_empty() {
            self.known.insert(name, piece.clone());
        }
        Ok(piece)
    }

    /// `A -> x A | A y | z` is `x* z y*`.
    fn rule(
        &mut self,
        name: &'a str,
        definitions: &[&'a Definition],
        depth: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Piece> {
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        self.open.push(name);
        for node in definitions.iter().flat_map(|definition| &definition.branches).map(|branch| &branch.node)
        {
            let (list, parts) = match &node.kind {
                Kind::Sequence(parts) | Kind::Words(parts) => match &parts[..] {
                    [first, rest @ ..] if first.as_name() == Some(name) => (&mut after, rest),
                    [rest @ .., last] if last.as_name() == Some(name) => (&mut before, rest),
                    all => (&mut middle, all),
                },
                _ => (&mut middle, std::slice::from_ref(node)),
            };
            list.push(Piece::sequence(self.pieces(parts, depth, warnings)?));
        }
        self.open.pop();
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
            Kind::Name(name) if name == "EOF" && !self.definitions.contains_key("EOF") => self.gap(
                "a token cannot test for the end of the file, so this matches nothing".to_owned(),
                span,
                warnings,
            ),
            Kind::Name(name) => self.call(name, span, depth, warnings)?,
            Kind::Literal(text) => Piece::literal(text),
            Kind::Class(class) => Piece::class(class.clone()),
            Kind::Regex(regex) => {
                if parse_pattern(regex, span)?.properties().minimum_len() == Some(0)
                    && self.open.iter().any(|name| !name.is_empty())
                {
                    let warning = Diagnostic::warning(
                        "empty-token",
                        "this pattern matches the empty string, but a token is never empty",
                    );
                    warnings.extend(self.reported.insert(span).then(|| warning.at(span)));
                }
                Piece { text: regex.clone(), binding: 0, class: None }
            }
            Kind::Sequence(parts) | Kind::Words(parts) => {
                Piece::sequence(self.pieces(parts, depth, warnings)?)
            }
            Kind::Choice(parts) => Piece::choice(self.pieces(parts, depth, warnings)?),
            Kind::Repeat { max: Some(0), .. } => Piece::literal(""),
            Kind::Repeat { inner, min, max, lazy } => {
                limits::REPETITION.check(max.unwrap_or(*min) as usize).map_err(|error| error.at(span))?;
                self.piece(inner, depth + 1, warnings)?.repeat(*min, *max, *lazy)
            }
            Kind::Difference(operands) => {
                let pieces = self.pieces(&operands[..], depth, warnings)?;
                let exact = pieces[0].without(&pieces[1], span)?;
                if exact.text.len() > limits::PATTERN_BYTES.most {
                    let message = "this difference is too large for the lexer, so nothing is taken away";
                    self.gap(message.to_owned(), span, warnings);
                    return Ok(pieces[0].clone());
                }
                exact
            }
            Kind::Prose(_) | Kind::EndOfFile | Kind::Ellipsis | Kind::AnyTokenBut(_) => self.gap(
                "this has no pattern, so inside a token it matches nothing".to_owned(),
                span,
                warnings,
            ),
        };
        self.bytes += piece.text.len() + 20;
        limits::PATTERN_BYTES.check(piece.text.len())?;
        limits::LEXER_STEPS.check(self.bytes)?;
        Ok(piece)
    }
}
