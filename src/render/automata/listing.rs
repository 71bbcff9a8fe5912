//! The net and the pilot as text.

use std::io;

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::list;
use crate::net::{Choice, Form, Guides, Net};
use crate::notation::write_rule;
use crate::pilot::{MStateId, Pilot, PilotArc};
use crate::render::markup::document::{BLANK, Blank};
use crate::render::markup::rich::typed;
use crate::render::markup::stream::Out;

pub(crate) fn net(
    net: &Net,
    guides: Option<&Guides>,
    is_blank: bool,
    rules: &[crate::grammar::RuleId],
    out: Out<'_>,
) -> io::Result<()> {
    for (index, &rule) in rules.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        match net.grammar.rules[rule].drawing {
            Some(_) => writeln!(out, "machine {}", net.rule(rule))?,
            None => writeln!(out, "{}", write_rule(&net.grammar, rule))?,
        }
        let width = net.machine(rule).map(|state| net.state(state).to_string().width()).max().unwrap_or(0);
        for id in net.machine(rule) {
            let (state, name) = (&net.states[id], net.state(id).to_string());
            let guide = |wanted: Choice| {
                let found = guides.and_then(|guides| {
                    Some((guides, guides.choices[id].iter().find(|choice| choice.0 == wanted)?.1))
                });
                let shown = |(guides, set): (&Guides, _)| {
                    if is_blank { BLANK.into() } else { net.set(&guides.sets, set) }
                };
                found.map_or(String::new(), |set| format!(" on {}", shown(set)))
            };
            let arc = |(index, arc): (usize, &crate::net::MachineArc)| {
                let guide =
                    if arc.symbol.rule().is_some() { guide(Choice::Arc(index)) } else { String::new() };
                // The prefix trees of LL(1) show no sets, so their symbols are left out instead.
                let has_no_sets = guides.is_some() && net.form == Form::PrefixTrees;
                let symbol = if is_blank && has_no_sets { BLANK.into() } else { net.symbol(arc.symbol) };
                format!("{symbol} -> {}{guide}", net.state(arc.to))
            };
            let exit = state.is_final().then(|| format!("final{}", guide(Choice::Exit)));
            let parts: Vec<String> = state.arcs.iter().enumerate().map(arc).chain(exit).collect();
            writeln!(out, "  {name}{}  {}", " ".repeat(width - name.width()), parts.join("   "))?;
        }
    }
    Ok(())
}

fn name_all(numbers: impl Iterator<Item = u32>) -> String {
    let mut numbers: Vec<u32> = numbers.collect();
    numbers.sort_unstable();
    list(numbers.into_iter().map(|number| format!("I{number}")), "and", 12)
}

/// `merged` holds, for each kernel, the LR(1) states that an LALR(1) state stands for.
pub(crate) fn pilot(
    pilot: &Pilot,
    merged: Option<&[Vec<MStateId>]>,
    shown: &[MStateId],
    blank: Blank,
    out: Out<'_>,
) -> io::Result<()> {
    let (net, classes, is_solution) = (&pilot.net, pilot.kernel_classes(), blank == Blank::Nothing);
    for production in net.numbered_productions() {
        writeln!(out, "{}", typed(&production))?;
    }
    for (index, &id) in shown.iter().enumerate() {
        let gap = if index == 0 && net.productions.is_empty() { "" } else { "\n" };
        let remark = if is_solution { remark(pilot, id, merged, &classes) } else { String::new() };
        writeln!(out, "{gap}{}{remark}", pilot.name(id))?;
        items(pilot, id, blank, out)?;
        let arc = |PilotArc { symbol, step, to }: PilotArc<'_>| {
            let arrow = if step.is_convergent && is_solution { "=>" } else { "->" };
            format!("{} {arrow} {}", net.symbol(symbol), pilot.name(to))
        };
        if pilot.kernel(id).arc_count > 0 {
            let label = net.terms().arcs;
            writeln!(out, "  {label} {}", pilot.arcs(id).map(arc).collect::<Vec<_>>().join("   "))?;
        }
        for conflict in pilot.conflicts_in(id).iter().filter(|_| is_solution) {
            writeln!(out, "  conflict {}", pilot.conflict_note(conflict))?;
        }
    }
    if is_solution && pilot.kernels.converge() {
        writeln!(out, "\n=> marks a convergent arc")?;
    }
    Ok(())
}

/// What follows the name of an m-state. `classes` has the m-states of each kernel.
fn remark(
    pilot: &Pilot,
    id: MStateId,
    merged: Option<&[Vec<MStateId>]>,
    classes: &[Vec<MStateId>],
) -> String {
    let kernel = pilot.kernel_id(id);
    let others = classes[kernel].iter().filter(|&&other| other != id).take(1000);
    let relatives = match merged {
        Some(merged) => {
            let noun = if merged[kernel].len() > 1 { "states" } else { "state" };
            format!("  (LR(1) {noun} {})", name_all(merged[kernel].iter().map(|id| id.0)))
        }
        None if classes[kernel].len() == 1 => String::new(),
        None => format!("  (same kernel as {})", name_all(others.map(|&other| pilot.number(other)))),
    };
    relatives + if pilot.is_cut_off(id) { "  (cut off by precedence)" } else { "" }
}

fn items(pilot: &Pilot, id: MStateId, blank: Blank, out: Out<'_>) -> io::Result<()> {
    if blank == Blank::Items {
        return writeln!(out, "  items    {BLANK}");
    }
    for row in &pilot.rows(id) {
        let text = typed(&pilot.row_on_sheet(row, blank));
        let part = if row.is_base { "base   " } else { "closure" };
        match row.production {
            Some(_) => writeln!(out, "  {text}")?,
            None => writeln!(out, "  {part}  {text}{}", if row.is_final { "  final" } else { "" })?,
        }
    }
    Ok(())
}
