//! Finding out whether an input is rejected because of a token that can never match.
//!
//! # Worked example
//!
//! If `NAME` and `LABEL` have one pattern, then `s -> NAME | LABEL ':'` rejects `top:` at its `:`. The cause
//! is one token earlier. With `top` as a `LABEL`, the parser gets past that place.

use super::Parser;
use crate::grammar::TerminalId;
use crate::lexer::{Token, find_hidden};
use crate::parser::options::ParseOptions;
use crate::parser::result::{HiddenToken, Rejection};
use crate::runtime::tables::Gives;

/// How many tokens before the error are tried as a hidden token, and how many bytes all the tries may parse.
const MOST_TRIES: usize = 16;
const MOST_BYTES: usize = 16_000_000;

impl Parser {
    pub(crate) fn blame_hidden_token(&self, text: &str, rejection: &Rejection) -> Option<HiddenToken> {
        let hidden = self.hidden.get_or_init(|| find_hidden(&self.net, &self.lexer));
        let is_wanted = |terminal: TerminalId| rejection.expected.contains(&terminal);
        if let Some(skipped) =
            hidden.iter().find(|found| found.winner == Gives::Skip && is_wanted(found.terminal))
        {
            return Some(HiddenToken { terminal: skipped.terminal, read_as: None });
        }
        let tries = MOST_TRIES.min(MOST_BYTES / text.len().max(1));
        if hidden.is_empty() || tries == 0 {
            return None;
        }

        // The tokens up to the one that was rejected, without the end marker.
        let mut tokens = self.all_tokens(text, None).ok()?;
        tokens.pop();
        tokens.retain(|token| token.start <= rejection.found.start);
        let mut suspects = Vec::new();
        for (index, token) in tokens.iter().enumerate().rev() {
            let matching = self.lexer.terminals_matching(token.text(text));
            let terminals = hidden.iter().map(|found| found.terminal);
            suspects.extend(
                terminals.filter(|terminal| matching.contains(terminal)).map(|terminal| (index, terminal)),
            );
            if suspects.len() >= tries {
                break;
            }
        }
        let (index, terminal) = suspects.into_iter().take(tries).find(|&(index, terminal)| {
            let mut changed = tokens.clone();
            changed[index].terminal = terminal;
            self.gets_past(text, &changed, rejection.found)
        })?;
        Some(HiddenToken { terminal, read_as: Some(tokens[index]) })
    }

    /// Whether the parser takes all of `tokens`, and the end of the input too if that is what was `rejected`.
    fn gets_past(&self, text: &str, tokens: &[Token], rejected: Token) -> bool {
        let end = self.lexer.end;
        let options = ParseOptions { no_tree: true, ..ParseOptions::default() };
        let Ok(parse) = self.parse_tokens(text, Some(tokens), options) else { return false };
        parse.rejections.iter().all(|later| later.found.terminal == end && rejected.terminal != end)
    }
}

#[test]
fn the_worked_example() {
    let parser = Parser::of_text("%token NAME /[a-z]+/\n%token LABEL /[a-z]+/\ns -> NAME | LABEL ':' ;");
    let blamed = |text: &str| parser.parse(text, ParseOptions::default()).unwrap().rejections[0].hidden;
    let hidden = blamed("top:").unwrap();
    assert_eq!(
        (hidden.terminal, hidden.read_as.unwrap().text("top:")),
        (parser.net.terminal_named("LABEL"), "top")
    );
    assert!(blamed("top top").is_none());
}
