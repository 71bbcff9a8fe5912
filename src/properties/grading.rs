//! Right answers pass however they are numbered and ordered, and one spoilt place is the first that is reported.

use fastrand::Rng;

use super::random::{Shape, grammars};
use crate::api::{Grammar, Input, Net, Pilot};
use crate::notation::{Notation, ReadOptions};
use crate::pilot::{Method, PilotOptions};

/// An m-state of a listing, in parts that can be spoilt.
#[derive(Clone)]
struct Sheet {
    number: usize,
    items: Vec<(String, Vec<String>)>,
    arcs: Vec<(String, usize)>,
}

/// Reads `elr pilot`'s text by its fixed columns, as the grammars have only plain names.
fn sheets(listing: &str) -> Vec<Sheet> {
    let mut sheets: Vec<Sheet> = Vec::new();
    for line in listing.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let members = |text: &str| {
            text.split([',', ' ', '/']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
        };
        match words[..] {
            [heading, ..] if line.starts_with('I') => {
                sheets.push(Sheet {
                    number: heading[1..].parse().unwrap(),
                    items: Vec::new(),
                    arcs: Vec::new(),
                });
            }
            ["arcs" | "goto:", ref arcs @ ..] => {
                sheets.last_mut().unwrap().arcs = arcs
                    .chunks(3)
                    .map(|words| (words[0].to_owned(), words[2][1..].parse().unwrap()))
                    .collect();
            }
            ["base" | "closure", state, ..] => {
                let set = line.split(['{', '}']).nth(1).unwrap();
                sheets.last_mut().unwrap().items.push((state.to_owned(), members(set)));
            }
            _ if line.contains('•') => {
                let (item, set) = line.trim().split_once(", ").unwrap_or((line.trim(), ""));
                sheets.last_mut().unwrap().items.push((item.to_owned(), members(set)));
            }
            _ => {}
        }
    }
    sheets
}

fn shuffle(rng: &mut Rng, sheets: &mut [Sheet]) {
    let mut numbers: Vec<usize> = (0..2 * sheets.len()).collect();
    rng.shuffle(&mut numbers);
    rng.shuffle(sheets);
    for sheet in sheets {
        sheet.number = numbers[sheet.number];
        sheet.arcs.iter_mut().for_each(|arc| arc.1 = numbers[arc.1]);
        sheet.items.iter_mut().for_each(|item| rng.shuffle(&mut item.1));
        rng.shuffle(&mut sheet.items);
        rng.shuffle(&mut sheet.arcs);
    }
}

/// A line for the heading, one for each item, and one for the arcs.
fn write(sheets: &[Sheet], end: &str) -> String {
    let mut text = String::new();
    for sheet in sheets {
        text += &format!("I{}\n", sheet.number);
        for (item, set) in &sheet.items {
            let set: Vec<&str> =
                set.iter().map(|name| if name == "⊣" || name == "$" { end } else { name }).collect();
            text += &match item.contains('•') {
                true if set.is_empty() => format!("{item}\n"),
                true => format!("{item}, {}\n", set.join("/")),
                false => format!("{item} {{{}}}\n", set.join(", ")),
            };
        }
        text.extend(sheet.arcs.iter().map(|(symbol, to)| format!("{symbol} -> I{to}  ")));
        text.push('\n');
    }
    text
}

/// Spoils one thing, and gives the kind of that mistake and its line.
fn spoil(rng: &mut Rng, sheets: &mut [Sheet]) -> Option<(&'static str, usize)> {
    let at = rng.usize(..sheets.len());
    let heading = 1 + sheets[..at].iter().map(|sheet| sheet.items.len() + 2).sum::<usize>();
    let other = sheets[rng.usize(..sheets.len())].clone();
    let foreign = other.items[rng.usize(..other.items.len())].clone();
    let sheet = &mut sheets[at];
    let (item, arcs_line) = (rng.usize(..sheet.items.len()), heading + 1 + sheet.items.len());
    match rng.usize(..8) {
        0 => sheet.items[item].1.pop().map(|_| ("missing-lookahead", heading + 1 + item)),
        1 => {
            let terminal = foreign.1.into_iter().find(|terminal| !sheet.items[item].1.contains(terminal))?;
            sheet.items[item].1.push(terminal);
            Some(("extra-lookahead", heading + 1 + item))
        }
        2 => {
            sheet.items.remove(item);
            Some(("missing-item", heading))
        }
        way @ (3 | 4) => {
            sheet.items.iter().all(|item| item.0 != foreign.0).then_some(())?;
            sheet.items.splice(item..item + way - 3, [foreign]);
            Some(("extra-item", heading + 1 + item))
        }
        5 => {
            sheet.arcs.pop().map(|_| ("missing-arc", if sheet.arcs.is_empty() { heading } else { arcs_line }))
        }
        6 => {
            let arc =
                other.arcs.into_iter().find(|arc| sheet.arcs.iter().all(|written| written.0 != arc.0))?;
            sheet.arcs.push(arc);
            Some(("extra-arc", arcs_line))
        }
        _ => {
            sheet.arcs.last_mut().filter(|arc| arc.1 != other.number)?.1 = other.number;
            Some(("wrong-arc", arcs_line))
        }
    }
}

#[test]
fn answers_are_marked_at_the_place_that_was_spoilt() {
    let mut rng = Rng::with_seed(100);
    let mut spoilt = 0;
    let shapes = [Shape::Ebnf, Shape::Bnf, Shape::Tangled, Shape::Convergent, Shape::Operators];
    for (text, _) in grammars(101, &shapes, 12) {
        let options = ReadOptions { notation: Some(Notation::Native), ..ReadOptions::default() };
        let net = Net::new(&Grammar::with_options(&text, &options).unwrap()).unwrap();
        for method in [Method::Elr1, Method::CLASSICAL[rng.usize(..4)]] {
            let pilot =
                Pilot::with_options(&net, PilotOptions { method, ..PilotOptions::default() }).unwrap();
            let listing = pilot.show(&Default::default()).unwrap().to_string();
            let grade = |answer: &str| {
                pilot.grade(&Input::new("answer", answer)).unwrap_or_else(|error| panic!("{error}{text}"))
            };
            assert!(grade(&listing).is_right(), "{text}\n{listing}");

            let mut right = sheets(&listing);
            shuffle(&mut rng, &mut right);
            let answer = write(&right, ["$", "-|", "⊣"][rng.usize(..3)]);
            let passed = grade(&answer);
            assert!(passed.is_right(), "{text}\n{answer}{}", passed.show(&Default::default()).unwrap());
            let renumbered = sheets(&passed.show_pilot(&Default::default()).unwrap().to_string());
            for m_state in &right {
                let same = renumbered.iter().find(|other| other.number == m_state.number).unwrap();
                assert!(
                    same.arcs.len() == m_state.arcs.len()
                        && m_state.arcs.iter().all(|arc| same.arcs.contains(arc))
                );
                assert!(m_state.items.iter().all(|item| same.items.iter().any(|other| other.0 == item.0)));
            }

            for _ in 0..if right.len() > 60 { 2 } else { 12 } {
                let mut wrong = right.clone();
                let Some(place) = spoil(&mut rng, &mut wrong) else { continue };
                let answer = write(&wrong, "$");
                let marks = grade(&answer);
                let first = marks.mistakes().next().map(|mistake| (mistake.kind(), mistake.line()));
                assert_eq!(
                    first,
                    Some(place),
                    "{method:?}\n{text}\n{answer}{}",
                    marks.show(&Default::default()).unwrap()
                );
                spoilt += 1;
            }
        }
    }
    assert!(spoilt > 500, "{spoilt}");
}
