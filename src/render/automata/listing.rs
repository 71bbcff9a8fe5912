//! The net and the pilot as text.

use std::io;

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::list;
use crate::net::{Choice, Guides, Net};
use crate::notation::write_rule;
use crate::pilot::{MStateId, Pilot, PilotArc};
use crate::render::markup::document::BLANK;
use crate::render::markup::rich::typed;
use crate::render::markup::stream::Out;
use crate::render::words::names::Numbering;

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
                format!("{} -> {}{guide}", net.symbol(arc.symbol), net.state(arc.to))
            };
            let exit = state.is_final().then(|| format!("final{}", guide(Choice::Exit)));
            let parts: Vec<String> = state.arcs.iter().enumerate().map(arc).chain(exit).collect();
            writeln!(out, "  {name}{}  {}", " ".repeat(width - name.width()), parts.join("   "))?;
        }
    }
    Ok(())
}

fn name_all(ids: &[MStateId], names: Numbering<'_>) -> String {
    let mut ids = ids.to_vec();
    ids.sort_by_key(|&id| names.number(id));
    list(ids.into_iter().map(|id| names.of(id).to_string()), "and", 12)
}

/// `merged` holds, for each kernel, the LR(1) states that an LALR(1) state stands for.
pub(crate) fn pilot(
    pilot: &Pilot,
    merged: Option<&[Vec<MStateId>]>,
    shown: &[MStateId],
    names: Numbering<'_>,
    out: Out<'_>,
) -> io::Result<()> {
    let (net, classes) = (&pilot.net, pilot.kernel_classes());
    for production in net.numbered_productions() {
        writeln!(out, "{}", typed(&production))?;
    }
    for (index, &id) in shown.iter().enumerate() {
        let (kernel, rows) = (pilot.kernel_id(id), pilot.rows(id));
        let others: Vec<MStateId> =
            classes[kernel].iter().copied().filter(|&other| other != id).take(1000).collect();
        let remark = match merged {
            Some(merged) => format!(
                "  (LR(1) {} {})",
                if merged[kernel].len() > 1 { "states" } else { "state" },
                name_all(&merged[kernel], Numbering::default())
            ),
            None if others.is_empty() => String::new(),
            None => format!("  (same kernel as {})", name_all(&others, names)),
        };
        let gap = if index == 0 && net.productions.is_empty() { "" } else { "\n" };
        let cut_off = if pilot.is_cut_off(id) { "  (cut off by precedence)" } else { "" };
        writeln!(out, "{gap}{}{remark}{cut_off}", names.of(id))?;
        for row in &rows {
            match row.production {
                Some(_) => writeln!(out, "  {}", typed(&pilot.row_text(row)))?,
                None => {
                    let part = if row.is_base { "base   " } else { "closure" };
                    writeln!(
                        out,
                        "  {part}  {}{}",
                        pilot.row_text(row),
                        if row.is_final { "  final" } else { "" }
                    )?;
                }
            }
        }
        let arc = |PilotArc { symbol, step, to }: PilotArc<'_>| {
            format!(
                "{} {} {}",
                net.symbol(symbol),
                if step.is_convergent { "=>" } else { "->" },
                names.of(to)
            )
        };
        if !pilot.kernel(id).arcs.is_empty() {
            let label = net.terms().arcs;
            writeln!(out, "  {label} {}", pilot.arcs(id).map(arc).collect::<Vec<_>>().join("   "))?;
        }
        for conflict in pilot.conflicts_in(id) {
            writeln!(out, "  conflict {}", pilot.conflict_note(conflict))?;
        }
    }
    if pilot.kernels.moves.iter().any(|step| step.is_convergent) {
        writeln!(out, "\n=> marks a convergent arc")?;
    }
    Ok(())
}
