//! Text in a picture. A long list of symbols gets a short name, and is written out underneath.

use crate::diagnostic::shorten;
use crate::grammar::Symbol;
use crate::id::OrderedSet;
use crate::net::Net;
use crate::render::markup::rich::{Face, Rich, wrap};

/// A list is wrapped at this many ems. If it takes more lines than this, it goes to the legend.
const LIST_WIDTH: f64 = 13.0;
const LIST_LINES: usize = 3;
const LEGEND_WIDTH: f64 = 70.0;
/// Outside DOT, a legend shows at most this many symbols of one list.
const LEGEND_SYMBOLS: usize = 40;

/// Long lists of symbols, each under a short name.
#[derive(Default)]
pub(crate) struct Legend {
    lists: OrderedSet<Vec<Symbol>>,
}

impl Legend {
    pub fn lines(&mut self, net: &Net, symbols: Vec<Symbol>, separator: &str) -> Vec<Rich> {
        if symbols.len() <= 60 {
            let lines = wrap(symbols.iter().map(|&symbol| short(net.symbol(symbol))), separator, LIST_WIDTH);
            if lines.len() <= LIST_LINES {
                return lines;
            }
        }
        vec![Rich::indexed("L", self.lists.insert_full(symbols).0 + 1)]
    }

    pub fn explain(&self, net: &Net, is_whole: bool) -> impl Iterator<Item = Rich> {
        let explain = move |(index, symbols): (usize, &Vec<Symbol>)| {
            let shown = if is_whole { symbols.len() } else { symbols.len().min(LEGEND_SYMBOLS) };
            let rest =
                (shown < symbols.len()).then(|| Rich::from(format!("and {} more", symbols.len() - shown)));
            let words = symbols[..shown].iter().map(|&symbol| short(net.symbol(symbol)));
            wrap(
                [Rich::indexed("L", index + 1) + " ="].into_iter().chain(words).chain(rest),
                "  ",
                LEGEND_WIDTH,
            )
        };
        self.lists.iter().enumerate().flat_map(explain)
    }
}

pub(crate) fn short(text: Rich) -> Rich {
    Rich(text.0.into_iter().map(|(face, text)| (face, shorten(&text, 48))).collect())
}

/// Parallel arcs share a label. Commas part the symbols, unless one of them is a comma.
pub(crate) fn arc_label(net: &Net, symbols: Vec<Symbol>, legend: &mut Legend) -> Vec<Rich> {
    let separator = if symbols.iter().any(|&symbol| net.grammar.name(symbol) == ",") { "  " } else { ", " };
    legend.lines(net, symbols, separator)
}

/// A message in lines of about `width` ems. What it quotes in backticks is set as terminals are.
pub(crate) fn prose(text: &str, width: f64) -> Vec<Rich> {
    let word = |word: &str| match word.strip_prefix('`').and_then(|rest| rest.rsplit_once('`')) {
        Some((quoted, after)) if !quoted.is_empty() => short(Rich::of(Face::Terminal, quoted)) + after,
        _ if word == "->" => Rich::from("→"),
        _ => Rich::from(word),
    };
    text.lines().flat_map(|line| wrap(line.split_whitespace().map(word), " ", width)).collect()
}
