//! The scene of a net: a machine in each row, and the rows in as many columns as suit a slide.

use rayon::prelude::*;

use super::figure::{Machine, NetFigure, Role};
use super::layout::{Block, Placer};
use super::scene::{ARROW, FONT, Form, Scene, fit, measure};
use super::theme::Style;
use crate::diagnostic::{Result, limits};
use crate::render::markup::rich::{Face, Rich};

const STATE: f64 = 38.0;
const ENTRY: f64 = 34.0;
const GAP: (f64, f64) = (44.0, 22.0);
/// A longer name is not repeated under every number, since its row bears it.
const LONGEST_SUBSCRIPT: usize = 6;

impl NetFigure {
    pub fn scene(&self, placer: Placer<'_>) -> Result<Scene> {
        limits::PICTURE_SIZE.check(self.machines.iter().map(|machine| machine.nodes.len()).sum())?;
        let lay_out = |(machine, (name, span)): (&Machine, &(String, _))| {
            row(machine, placer).map_err(|e| if e.code == limits::CODE { e.in_rule(name, *span) } else { e })
        };
        let rows: Vec<Result<(Scene, f64)>> = match placer.threads {
            true => self.machines.par_iter().zip(&self.rules).map(lay_out).collect(),
            false => self.machines.iter().zip(&self.rules).map(lay_out).collect(),
        };
        let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        let sizes: Vec<(f64, f64)> = rows.iter().map(|(scene, _)| scene.size).collect();
        let name_width = |index: usize| self.machines[index].name.width() * FONT;
        let size_of = |columns: &Vec<Vec<usize>>| {
            let widest = |column: &Vec<usize>, width: &dyn Fn(usize) -> f64| {
                column.iter().map(|&index| width(index)).fold(0.0, f64::max)
            };
            let width = columns
                .iter()
                .map(|c| widest(c, &name_width) + ENTRY + widest(c, &|index| sizes[index].0) + GAP.0)
                .sum();
            (
                width,
                columns
                    .iter()
                    .map(|column| column.iter().map(|&index| sizes[index].1 + GAP.1).sum())
                    .fold(0.0, f64::max),
            )
        };
        // Another column has to be worth it.
        let merit = |columns: &Vec<Vec<usize>>| fit(size_of(columns)) * 0.92_f64.powi(columns.len() as i32);
        let columns = (1..=8)
            .map(|count| split(&sizes, count))
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .unwrap_or_default();
        let (mut scene, mut rows) = (Scene::default(), rows.into_iter().zip(&self.machines));
        for column in columns {
            let left = if scene.shapes.is_empty() { 0.0 } else { scene.size.0 + GAP.0 };
            let (left, mut top) =
                (left + column.iter().map(|&index| name_width(index)).fold(0.0, f64::max) + ENTRY, 0.0);
            for ((row, entry), machine) in rows.by_ref().take(column.len()) {
                scene.text(
                    (left - ENTRY - machine.name.width() * FONT, top + entry),
                    machine.name.clone(),
                    Style::Name,
                );
                let height = row.size.1;
                scene.place(row, (left, top));
                top += height + GAP.1;
            }
        }
        Ok(scene.finish(&self.notes))
    }
}

/// The rows, in order, in up to `count` columns of about one height.
fn split(sizes: &[(f64, f64)], count: usize) -> Vec<Vec<usize>> {
    let total: f64 = sizes.iter().map(|size| size.1 + GAP.1).sum();
    let (mut columns, mut top) = (vec![Vec::new(); count], 0.0);
    for (index, size) in sizes.iter().enumerate() {
        columns[(((top + size.1 / 2.0) / total * count as f64) as usize).min(count - 1)].push(index);
        top += size.1 + GAP.1;
    }
    columns.retain(|column| !column.is_empty());
    columns
}

/// A machine with its entry arrow, which sticks out on the left, and the height of that arrow.
fn row(machine: &Machine, placer: Placer<'_>) -> Result<(Scene, f64)> {
    let label = |(role, lines): &(Role, Vec<Rich>)| match (role, &lines[0].0[..]) {
        (Role::State { .. }, [(_, number), (Face::Machine, name)])
            if name.chars().count() > LONGEST_SUBSCRIPT =>
        {
            vec![Rich::from(number)]
        }
        _ => lines.clone(),
    };
    let labels: Vec<Vec<Rich>> = machine.nodes.iter().map(label).collect();
    let block =
        |((role, _), lines): (&(Role, Vec<Rich>), &Vec<Rich>)| match (role, measure(lines, Style::Text)) {
            (Role::Exit, (width, height)) => Block { size: (width + 6.0, height), is_round: false },
            (_, (width, _)) => Block { size: ((width + 18.0).max(STATE), STATE), is_round: true },
        };
    let blocks: Vec<Block> = machine.nodes.iter().zip(&labels).map(block).collect();
    let layout = placer.lay_out(&blocks, &machine.edges, "LR")?;
    let mut scene = Scene { size: layout.size, ..Scene::default() };
    machine.edges.iter().zip(&layout.routes).for_each(|(edge, route)| route.draw(edge, &mut scene));
    for (index, (role, _)) in machine.nodes.iter().enumerate() {
        let (centre, size) = (layout.centres[index], blocks[index].size);
        match *role {
            Role::State { id, is_final } => {
                scene.pill(centre, size, Style::State).tag = Some(("state", id.0));
                if is_final {
                    scene.pill(centre, (size.0 - 6.0, size.1 - 6.0), Style::Final);
                }
            }
            Role::Callee(id) => scene.pill(centre, size, Style::Call).tag = Some(("state", id.0)),
            Role::Exit => {}
        }
        scene.label(centre, &labels[index], Style::Text);
    }
    let (tip, start) = (
        (layout.centres[0].0 - blocks[0].size.0 / 2.0, layout.centres[0].1),
        (8.0 - ENTRY, layout.centres[0].1),
    );
    let end = (tip.0 - ARROW, tip.1);
    scene.add(Form::Curve { points: vec![start, start, end, end], tip: Some(tip) }, Style::Arc);
    Ok((scene, tip.1))
}
