//! Whether the brackets and signs of a BNF file are operators or terminals.

use crate::diagnostic::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Name,
    Quoted,
    Class,
    /// A terminal without quotes, as every bracket is until it is found to be an operator.
    Bare,
    Prose,
    Empty,
    Bar,
    Ellipsis,
    Postfix,
    Group,
    Optional,
    Repeated,
    Close,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub part: Part,
    pub text: &'a str,
    pub span: Span,
}

/// Two brackets that match, by their places in a rule.
struct Brackets {
    open: usize,
    close: usize,
    holds_bar: bool,
}

fn matching(body: &[Token<'_>]) -> Vec<Brackets> {
    let (mut open, mut found): (Vec<Brackets>, _) = (Vec::new(), Vec::new());
    for (index, token) in body.iter().enumerate() {
        let innermost = open.last().map(|brackets| body[brackets.open].text);
        match (token.part, token.text, innermost) {
            (Part::Bare, "(" | "[" | "{", _) => {
                open.push(Brackets { open: index, close: index, holds_bar: false })
            }
            (Part::Bare, ")", Some("(")) | (Part::Bare, "]", Some("[")) | (Part::Bare, "}", Some("{")) => {
                found.extend(open.pop().map(|brackets| Brackets { close: index, ..brackets }));
            }
            (Part::Bar, ..) => {
                if let Some(brackets) = open.last_mut() {
                    brackets.holds_bar = true;
                }
            }
            _ => {}
        }
    }
    // In a list of signs, `( | )` is two terminals.
    found.retain(|b| {
        b.close > b.open + 1 && body[b.close - 1].part != Part::Bar && body[b.open + 1].part != Part::Bar
    });
    found
}

/// Whether the token after `index` is a `*`, `+` or `?` that touches it and not the next operand.
fn has_postfix(body: &[Token<'_>], index: usize, is_quoted: bool) -> bool {
    let Some(sign) = body.get(index + 1).filter(|sign| matches!(sign.text, "*" | "∗" | "+" | "?")) else {
        return false;
    };
    let infix =
        body.get(index + 2).is_some_and(|next| next.part == Part::Name && next.span.start == sign.span.end);
    is_quoted || body[index].span.end == sign.span.start && !infix
}

/// Whether some square or curly brackets are used as no terminals would be.
fn looks_like_ebnf(body: &[Token<'_>]) -> bool {
    let telling = |&Brackets { open, close, holds_bar }: &Brackets| {
        let (first, last) = (body[open + 1], body[close - 1]);
        let repeats_neighbour = open > 0 && last.part == Part::Name && body[open - 1].text == last.text;
        holds_bar || repeats_neighbour || first.part == Part::Bare && !matches!(first.text, "(" | "[" | "{")
    };
    let dotted =
        body.windows(2).any(|pair| pair[1].part == Part::Ellipsis && matches!(pair[0].text, "}" | "]"));
    dotted || matching(body).iter().any(|brackets| body[brackets.open].text != "(" && telling(brackets))
}

/// Gives every bracket and sign its part. Returns a warning for each kind of guess.
pub(super) fn assign_roles(bodies: &mut [Vec<Token<'_>>], is_quoted: bool) -> Vec<Diagnostic> {
    let any_body = |test: &dyn Fn(&[Token<'_>]) -> bool| bodies.iter().any(|body| test(body));
    let postfix_style = any_body(&|body| {
        matching(body).iter().any(|b| body[b.open].text == "{" && has_postfix(body, b.close, false))
    });
    let braces_group =
        any_body(&|body| body.windows(2).any(|pair| pair[0].text == "}" && pair[1].part == Part::Ellipsis));
    let are_operators = is_quoted || !postfix_style && any_body(&looks_like_ebnf);
    let mut guesses: Vec<(&str, &str, Span)> = Vec::new();
    for body in bodies.iter_mut() {
        join_signs(body, is_quoted);
        for Brackets { open, close, holds_bar } in matching(body) {
            let (part, reading) = match body[open].text {
                _ if has_postfix(body, close, false) && body[open].text != "[" => (Part::Group, "a group"),
                "(" if is_quoted || holds_bar => (Part::Group, "a group"),
                "[" if are_operators => (Part::Optional, "an option"),
                "{" if are_operators && braces_group => (Part::Group, "a group"),
                "{" if are_operators => (Part::Repeated, "a repetition"),
                _ => (Part::Bare, "terminals"),
            };
            let pair = ["( )", "[ ]", "{ }"]
                .into_iter()
                .find(|pair| pair.starts_with(body[open].text))
                .unwrap_or("");
            let obvious = is_quoted || pair == "( )" && part == Part::Bare;
            if !obvious && !guesses.iter().any(|guess| (guess.0, guess.1) == (pair, reading)) {
                guesses.push((pair, reading, body[open].span));
            }
            if part != Part::Bare {
                (body[open].part, body[close].part) = (part, Part::Close);
            }
        }
        for index in 1..body.len() {
            let has_operand =
                matches!(body[index - 1].part, Part::Name | Part::Close | Part::Quoted | Part::Class);
            if has_operand && has_postfix(body, index - 1, is_quoted) {
                body[index].part = Part::Postfix;
            }
        }
    }
    let bare_sign =
        |token: &&Token<'_>| token.part == Part::Bare && !token.text.starts_with(char::is_alphanumeric);
    let stray = bodies.iter().flatten().filter(bare_sign).filter(|_| is_quoted).map(|token| {
        let message =
            format!("this `{}` is read as a terminal, though the file quotes its terminals", token.text);
        Diagnostic::assumption("operator-or-terminal", message).at(token.span)
    });
    let guessed = guesses.into_iter().map(|(pair, reading, span)| {
        let message = format!(
            "the file does not quote its terminals; brackets `{pair}` like these are read as {reading}"
        );
        Diagnostic::assumption("operator-or-terminal", message).at(span)
    });
    guessed.chain(stray).collect()
}

/// Corrects what the tokens alone get wrong: a terminator, and terminals made of bars or dots.
fn join_signs(body: &mut Vec<Token<'_>>, is_quoted: bool) {
    if is_quoted {
        body.truncate(
            body.len() - usize::from(body.last().is_some_and(|last| matches!(last.text, "." | ";"))),
        );
        return;
    }
    let mut joined: Vec<Token<'_>> = Vec::new();
    for token in body.iter() {
        match joined.last_mut() {
            Some(last)
                if (last.part, token.part) == (Part::Bar, Part::Bar) && last.span.end == token.span.start =>
            {
                *last = Token { part: Part::Bare, text: "||", span: last.span.to(token.span) };
            }
            Some(last) if last.text == "," && token.part == Part::Ellipsis => {
                joined.push(Token { part: Part::Bare, ..*token })
            }
            _ => joined.push(*token),
        }
    }
    if let [only] = &mut joined[..]
        && matches!(only.part, Part::Bar | Part::Ellipsis)
    {
        only.part = Part::Bare;
    }
    *body = joined;
}
