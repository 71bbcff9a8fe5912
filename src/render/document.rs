//! Paragraphs, lines and tables, set as text, Markdown, LaTeX or HTML.

use unicode_width::UnicodeWidthStr;

use super::names::typed;
use super::rich::Rich;
use super::{escape, say};

/// In text, a wider cell does not widen its column.
const WIDEST_COLUMN: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub text: Rich,
    pub is_conflict: bool,
}

impl<T: Into<Rich>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_conflict: false }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    /// Titles over groups of columns, each with its first column.
    pub groups: Vec<(usize, &'static str)>,
    /// The first row is the header.
    pub rows: Vec<Vec<Cell>>,
}

impl Grid {
    pub(super) fn new<T: Into<Cell>>(header: impl IntoIterator<Item = T>) -> Self {
        Self { groups: Vec::new(), rows: vec![header.into_iter().map(Into::into).collect()] }
    }

    pub(super) fn row<T: Into<Cell>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    fn group_at(&self, column: usize) -> Option<&'static str> {
        self.groups.iter().find(|group| group.0 == column).map(|group| group.1)
    }

    /// Each group's title and how many columns it spans.
    fn spans(&self) -> impl Iterator<Item = (&'static str, usize)> + '_ {
        let ends = self.groups.iter().skip(1).map(|group| group.0).chain([self.rows[0].len()]);
        self.groups.iter().zip(ends).map(|(&(first, title), end)| (title, end - first))
    }

    fn texts(&self) -> (Vec<Vec<String>>, Vec<usize>) {
        let text = |cell: &Cell| typed(&cell.text) + if cell.is_conflict { " !" } else { "" };
        let titles = (0..self.rows[0].len()).map(|column| self.group_at(column).unwrap_or("").to_owned());
        let titles = (!self.groups.is_empty()).then(|| titles.collect());
        let rows: Vec<Vec<String>> =
            titles.into_iter().chain(self.rows.iter().map(|row| row.iter().map(text).collect())).collect();
        let widest = |column: usize| {
            rows.iter().map(|row| row[column].width()).filter(|&w| w <= WIDEST_COLUMN).max().unwrap_or(0)
        };
        let widths = (0..self.rows[0].len()).map(widest).collect();
        (rows, widths)
    }

    fn text(&self) -> String {
        let ((rows, widths), mut text) = (self.texts(), String::new());
        for row in rows {
            let mut line = String::new();
            for (column, cell) in row.iter().enumerate() {
                line += if self.group_at(column).is_some() { "| " } else { "" };
                line += cell;
                line += &" ".repeat(widths[column].saturating_sub(cell.width()) + 2);
            }
            say!(text, "{}", line.trim_end());
        }
        text
    }

    fn markdown(&self) -> String {
        let mut text = String::new();
        for (index, row) in self.rows.iter().enumerate() {
            let cell = |cell: &Cell| match escape::markdown(&cell.text.to_string()) {
                text if cell.is_conflict => format!("**{text}** !"),
                text => text,
            };
            say!(text, "| {} |", row.iter().map(cell).collect::<Vec<_>>().join(" | "));
            if index == 0 {
                say!(text, "|{}", " --- |".repeat(row.len()));
            }
        }
        text
    }

    fn latex(&self, environment: &str) -> String {
        let columns: String =
            (0..self.rows[0].len()).map(|c| if self.group_at(c).is_some() { "|l" } else { "l" }).collect();
        let mut text = format!("\\begin{{{environment}}}{{{columns}}}\n");
        if !self.groups.is_empty() {
            let titles: String = self
                .spans()
                .map(|(title, span)| format!(" & \\multicolumn{{{span}}}{{|c}}{{{title}}}"))
                .collect();
            say!(text, "{titles} \\\\");
        }
        for (index, row) in self.rows.iter().enumerate() {
            let cell = |cell: &Cell| {
                if cell.is_conflict { format!("\\fbox{{{}}}", cell.text.latex()) } else { cell.text.latex() }
            };
            say!(
                text,
                "{} \\\\{}",
                row.iter().map(cell).collect::<Vec<_>>().join(" & "),
                if index == 0 { " \\hline" } else { "" }
            );
        }
        text + &format!("\\end{{{environment}}}\n")
    }

    fn html(&self) -> String {
        let mut text = "<div class=\"scroll\"><table>\n".to_owned();
        if !self.groups.is_empty() {
            let titles: String =
                self.spans().map(|(title, span)| format!("<th colspan=\"{span}\">{title}</th>")).collect();
            say!(text, "<tr><th></th>{titles}</tr>");
        }
        for (index, row) in self.rows.iter().enumerate() {
            let cell = |cell: &Cell| match (index, cell.is_conflict) {
                (0, _) => format!("<th>{}</th>", cell.text.html()),
                (_, true) => format!("<td class=\"conflict\">{} !</td>", cell.text.html()),
                (_, false) => format!("<td>{}</td>", cell.text.html()),
            };
            say!(text, "<tr>{}</tr>", row.iter().map(cell).collect::<String>());
        }
        text + "</table></div>\n"
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Paragraph(Rich),
    Lines(Vec<Rich>),
    Table(Grid),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Document(pub Vec<Block>);

impl Document {
    pub(super) fn paragraph(&mut self, text: impl Into<Rich>) {
        self.0.push(Block::Paragraph(text.into()));
    }

    fn set(&self, block: impl Fn(&Block) -> String) -> String {
        self.0.iter().map(block).collect::<Vec<_>>().join("\n")
    }

    pub fn text(&self) -> String {
        self.set(|block| match block {
            Block::Paragraph(text) => typed(text) + "\n",
            Block::Lines(lines) => lines.iter().map(|line| typed(line) + "\n").collect(),
            Block::Table(grid) => grid.text(),
        })
    }

    pub fn markdown(&self) -> String {
        self.set(|block| match block {
            Block::Paragraph(text) => escape::markdown(&text.to_string()) + "\n",
            Block::Lines(lines) => {
                lines.iter().map(|line| escape::markdown(line.to_string().trim_start()) + "  \n").collect()
            }
            Block::Table(grid) => grid.markdown(),
        })
    }

    pub(super) fn html(&self) -> String {
        self.set(|block| match block {
            Block::Paragraph(text) => format!("<p>{}</p>\n", text.html()),
            Block::Lines(lines) => format!(
                "<p class=\"lines\">{}</p>\n",
                lines.iter().map(Rich::html).collect::<Vec<_>>().join("<br>\n")
            ),
            Block::Table(grid) => grid.html(),
        })
    }

    /// A `standalone` document gets a page as wide as its widest table, and tables that break across pages.
    pub fn latex(&self, standalone: bool) -> String {
        let body = self.set(|block| match block {
            Block::Paragraph(text) => format!("\\noindent {}\\medskip\n", text.latex()),
            Block::Lines(lines) => {
                lines.iter().map(|line| format!("\\noindent {}\\par\n", line.latex())).collect::<String>()
                    + "\\medskip\n"
            }
            Block::Table(grid) if standalone => grid.latex("longtable"),
            Block::Table(grid) => grid.latex("tabular") + "\\medskip\n",
        });
        if !standalone {
            return body;
        }
        let column = |grid: &Grid, column: usize| {
            grid.rows.iter().map(|row| row[column].text.width()).fold(0.0, f64::max) * 10.0 + 16.0
        };
        let width = |block: &Block| {
            if let Block::Table(grid) = block {
                (0..grid.rows[0].len()).map(|c| column(grid, c)).sum()
            } else {
                0.0
            }
        };
        let paper = (self.0.iter().map(width).fold(483.0, f64::max) + 114.0).min(16_000.0);
        format!(
            "\\documentclass{{article}}\n\\usepackage[paperwidth={paper:.0}pt,paperheight=297mm,margin=2cm]{{geometry}}\n\
             \\usepackage{{longtable}}\n\\setlength{{\\LTleft}}{{0pt}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
        )
    }
}
