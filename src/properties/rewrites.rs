//! Grammars as plain trees, with random changes that keep their language and random mistakes that may not.
//!
//! This shares no code with the library. The benchmark compiles it too.

use std::collections::BTreeSet;

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Terminal(String),
    Call(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    /// `?`, `*` or `+`.
    Repeat(Box<Part>, char),
}

use Part::{Call, Choice, Repeat, Sequence, Terminal};

#[derive(Clone, Debug)]
pub struct Rules {
    /// The first is the start rule.
    pub bodies: Vec<Part>,
    /// The number in the name of each rule.
    pub names: Vec<usize>,
}

impl Part {
    fn children(&mut self) -> &mut [Part] {
        match self {
            Sequence(parts) | Choice(parts) => parts,
            Repeat(inner, _) => std::slice::from_mut(inner),
            _ => &mut [],
        }
    }

    /// Visits this part and all parts inside it, the inner ones first.
    pub fn each(&mut self, visit: &mut dyn FnMut(&mut Part)) {
        self.children().iter_mut().for_each(|child| child.each(visit));
        visit(self);
    }

    fn alternatives(&self) -> Vec<Vec<Part>> {
        let items = |part: &Part| if let Sequence(items) = part { items.clone() } else { vec![part.clone()] };
        if let Choice(parts) = self { parts.iter().map(items).collect() } else { vec![items(self)] }
    }

    fn of_alternatives(alternatives: Vec<Vec<Part>>) -> Self {
        Choice(alternatives.into_iter().map(Sequence).collect())
    }

    fn random(rng: &mut Rng, rules: usize, depth: usize) -> Self {
        let item = |rng: &mut Rng| {
            let atom = match rng.u32(..10) {
                0 | 1 if depth > 0 => Self::random(rng, rules, depth - 1),
                2..=4 => Call(rng.usize(..rules)),
                _ => Terminal(rng.char('a'..='d').to_string()),
            };
            match rng.usize(..10) {
                sign @ 0..3 if depth > 0 => Repeat(Box::new(atom), ['?', '*', '+'][sign]),
                _ => atom,
            }
        };
        let sequence = |rng: &mut Rng| {
            Sequence((0..[0, 1, 1, 2, 2, 2, 3, 3][rng.usize(..8)]).map(|_| item(rng)).collect())
        };
        Choice((0..rng.usize(1..=2 + depth)).map(|_| sequence(rng)).collect())
    }

    fn text(&self, names: &[usize]) -> String {
        let joined = |parts: &[Part], sign: &str| {
            parts.iter().map(|part| part.text(names)).collect::<Vec<_>>().join(sign)
        };
        match self {
            Terminal(name) => format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'")),
            Call(rule) => format!("R{}", names[*rule]),
            Sequence(parts) if parts.is_empty() => "ε".to_owned(),
            Sequence(parts) => joined(parts, " "),
            Choice(parts) => format!("({})", joined(parts, " | ")),
            Repeat(inner, sign) => format!("({}){sign}", inner.text(names)),
        }
    }

    fn strings(&self, known: &[Strings], longest: usize) -> Strings {
        let join = |heads: &Strings, tails: &Strings| {
            let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| (head, tail)));
            let short = pairs.filter(|(head, tail)| head.len() + tail.len() <= longest);
            short.map(|(head, tail)| [&head[..], tail].concat()).collect::<Strings>()
        };
        let empty = Strings::from([Vec::new()]);
        match self {
            Terminal(name) => Strings::from([vec![name.clone()]]),
            Call(rule) => known[*rule].clone(),
            Sequence(parts) => {
                parts.iter().fold(empty, |heads, part| join(&heads, &part.strings(known, longest)))
            }
            Choice(parts) => parts.iter().flat_map(|part| part.strings(known, longest)).collect(),
            Repeat(inner, sign) => {
                let once = inner.strings(known, longest);
                let mut all = if *sign == '+' { once.clone() } else { &once | &empty };
                for _ in (1..longest).filter(|_| *sign != '?') {
                    all = &all | &join(&all, &once);
                }
                all
            }
        }
    }
}

pub type Strings = BTreeSet<Vec<String>>;

impl Rules {
    /// A grammar of two to five rules. Each rule is called, and has a string of at most four terminals.
    pub fn random(rng: &mut Rng) -> Self {
        loop {
            let count = rng.usize(2..=5);
            let bodies = (0..count).map(|_| Part::random(rng, count, 1)).collect();
            let rules = Self { bodies, names: (0..count).collect() };
            if rules.reached().len() == count
                && rules.all_strings(4).iter().all(|strings| !strings.is_empty())
            {
                return rules;
            }
        }
    }

    fn reached(&self) -> Vec<usize> {
        let (mut reached, mut next) = (vec![0], 0);
        while let Some(&rule) = reached.get(next) {
            self.bodies[rule].clone().each(&mut |part| match part {
                Call(callee) if !reached.contains(callee) => reached.push(*callee),
                _ => {}
            });
            next += 1;
        }
        reached
    }

    /// In the native notation, in the order of the names.
    pub fn text(&self) -> String {
        let mut rules = self.reached();
        rules.sort_by_key(|&rule| self.names[rule]);
        let line =
            |&rule: &usize| format!("R{} -> {} ;\n", self.names[rule], self.bodies[rule].text(&self.names));
        format!("%start R{}\n", self.names[0]) + &rules.iter().map(line).collect::<String>()
    }

    fn all_strings(&self, longest: usize) -> Vec<Strings> {
        let mut known = vec![Strings::new(); self.bodies.len()];
        loop {
            let next: Vec<Strings> = self.bodies.iter().map(|body| body.strings(&known, longest)).collect();
            if next == known {
                return known;
            }
            known = next;
        }
    }

    /// The sentences of up to `longest` terminals.
    pub fn sentences(&self, longest: usize) -> Strings {
        self.all_strings(longest).swap_remove(0)
    }

    pub fn add(&mut self, body: Part) -> Part {
        self.bodies.push(body);
        self.names.push(self.names.len());
        Call(self.bodies.len() - 1)
    }

    /// Replaces one random part that `fits`, in a rule that is reached. Says whether there was one.
    fn edit(
        &mut self,
        rng: &mut Rng,
        fits: fn(&Part) -> bool,
        change: impl FnOnce(&mut Self, Part, &mut Rng) -> Part,
    ) -> bool {
        let mut places: Vec<(usize, usize, Part)> = Vec::new();
        for rule in self.reached() {
            let mut number = 0;
            self.bodies[rule].each(&mut |part| {
                places.extend(fits(part).then(|| (rule, number, part.clone())));
                number += 1;
            });
        }
        let Some((rule, wanted, old)) = rng.choice(places) else { return false };
        let (new, mut number) = (change(self, old, rng), 0);
        self.bodies[rule].each(&mut |part| {
            if number == wanted {
                *part = new.clone();
            }
            number += 1;
        });
        true
    }

    /// Makes one change that keeps the language.
    pub fn rewrite(&mut self, rng: &mut Rng) {
        loop {
            let is_done = match rng.u32(..9) {
                0 => self.rename_and_reorder(rng),
                1 => self.edit(rng, is_call, |this, call, _| this.body_of(&call).clone()),
                2 => self.inline_everywhere(rng),
                3 => self.edit(rng, |_| true, Self::extract),
                4 => self.edit(rng, is_call, |this, call, rng| this.copy(&call, rng.bool())),
                5 => self.edit(rng, |part| factored(part).is_some(), |_, part, _| factored(&part).unwrap()),
                6 | 7 => self.edit(rng, |part| matches!(part, Repeat(_, '*' | '+')), Self::recursion_for),
                _ => self.loop_for_recursion(rng),
            };
            if is_done {
                return;
            }
        }
    }

    fn body_of(&self, call: &Part) -> &Part {
        let Call(rule) = call else { panic!("this is no call") };
        &self.bodies[*rule]
    }

    fn rename_and_reorder(&mut self, rng: &mut Rng) -> bool {
        rng.shuffle(&mut self.names);
        for body in &mut self.bodies {
            body.each(&mut |part| {
                if let Choice(parts) = part {
                    rng.shuffle(parts);
                }
            });
        }
        true
    }

    fn inline_everywhere(&mut self, rng: &mut Rng) -> bool {
        let Some(rule) = rng.choice(self.reached().split_off(1)) else { return false };
        let inlined = self.bodies[rule].clone();
        for (_, body) in self.bodies.iter_mut().enumerate().filter(|&(other, _)| other != rule) {
            body.each(&mut |part| {
                if *part == Call(rule) {
                    *part = inlined.clone();
                }
            });
        }
        true
    }

    /// Moves a part, or a run of the items of a sequence, into a new rule.
    fn extract(&mut self, part: Part, rng: &mut Rng) -> Part {
        match part {
            Sequence(mut items) if items.len() > 2 => {
                let start = rng.usize(..items.len() - 1);
                let run = items.drain(start..rng.usize(start + 2..=items.len())).collect();
                items.insert(start, self.add(Sequence(run)));
                Sequence(items)
            }
            whole => self.add(whole),
        }
    }

    fn copy(&mut self, call: &Part, calls_itself: bool) -> Part {
        let (mut body, copy) = (self.body_of(call).clone(), Call(self.bodies.len()));
        body.each(&mut |part| {
            if calls_itself && part == call {
                *part = copy.clone();
            }
        });
        self.add(body)
    }

    fn recursion_for(&mut self, part: Part, rng: &mut Rng) -> Part {
        let Repeat(item, sign) = part else { panic!("this is no loop") };
        let mut again = vec![Call(self.bodies.len()), Part::clone(&item)];
        rng.shuffle(&mut again);
        self.add(Part::of_alternatives(vec![again, if sign == '+' { vec![*item] } else { Vec::new() }]))
    }

    /// `A -> A x | y` becomes `A -> y x*`, and the same on the right.
    fn loop_for_recursion(&mut self, rng: &mut Rng) -> bool {
        let (rule, is_left) = (rng.choice(self.reached()).unwrap(), rng.bool());
        let recurses =
            |items: &Vec<Part>| (if is_left { items.first() } else { items.last() }) == Some(&Call(rule));
        let (mut loops, others): (Vec<_>, Vec<_>) =
            self.bodies[rule].alternatives().into_iter().partition(recurses);
        if loops.is_empty() || others.is_empty() {
            return false;
        }
        loops.iter_mut().for_each(|items| _ = items.remove(if is_left { 0 } else { items.len() - 1 }));
        let mut items =
            vec![Part::of_alternatives(others), Repeat(Box::new(Part::of_alternatives(loops)), '*')];
        items.rotate_left(usize::from(!is_left));
        self.bodies[rule] = Sequence(items);
        true
    }

    /// Makes one mistake, which may leave the language as it is. Kind 0 drops an alternative, and kind 1 a symbol.
    /// Kind 2 gives one call a copy of its rule that lacks an alternative.
    pub fn plant(&mut self, kind: usize, rng: &mut Rng) -> bool {
        fn shorter(mut part: Part, rng: &mut Rng) -> Part {
            if let Sequence(parts) | Choice(parts) = &mut part
                && parts.len() > 1
            {
                parts.remove(rng.usize(..parts.len()));
            }
            part
        }
        match kind {
            0 => self.edit(
                rng,
                |part| matches!(part, Choice(parts) if parts.len() > 1),
                |_, part, rng| shorter(part, rng),
            ),
            1 => self.edit(
                rng,
                |part| matches!(part, Sequence(parts) if parts.len() > 1),
                |_, part, rng| shorter(part, rng),
            ),
            _ => {
                let mut has_choice = false;
                let is_made = self.edit(rng, is_call, |this, call, rng| {
                    has_choice = matches!(this.body_of(&call), Choice(parts) if parts.len() > 1);
                    let (copy, last) = (this.copy(&call, true), this.bodies.len() - 1);
                    if has_choice {
                        this.bodies[last] = shorter(this.bodies[last].clone(), rng);
                    }
                    copy
                });
                is_made && has_choice
            }
        }
    }
}

fn is_call(part: &Part) -> bool {
    matches!(part, Call(_))
}

/// A choice with the first or the last item of several alternatives taken out, if any share one.
fn factored(part: &Part) -> Option<Part> {
    let alternatives = part.alternatives();
    [true, false].into_iter().find_map(|is_left| {
        let end = |items: &Vec<Part>| if is_left { items.first().cloned() } else { items.last().cloned() };
        let is_shared =
            |item: &Part| alternatives.iter().filter(|items| end(items).as_ref() == Some(item)).count() > 1;
        let shared = alternatives.iter().filter_map(end).find(is_shared)?;
        let (mut rests, mut others): (Vec<_>, Vec<_>) =
            alternatives.iter().cloned().partition(|items| end(items).as_ref() == Some(&shared));
        rests.iter_mut().for_each(|items| _ = items.remove(if is_left { 0 } else { items.len() - 1 }));
        let mut items = vec![shared, Part::of_alternatives(rests)];
        items.rotate_left(usize::from(!is_left));
        others.push(items);
        Some(Part::of_alternatives(others))
    })
}
