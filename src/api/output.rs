//! Results that are ready to be written.

use std::fmt;
use std::io::{self, Read, Write};
use std::sync::Arc;

use super::{Error, Format, ShowOptions, sheet};
use crate::net::Net;
use crate::render::automata::table::ParsingTable;
use crate::render::markup::document::{Block, Document};
use crate::render::markup::latex;
use crate::render::markup::stream::{Out, gather};
use crate::render::picture::{Scene, Theme};

/// A document or a picture that is ready to be written. All that could be wrong with it has been checked,
/// so only the writer can fail. A long one is made as it is written, and needs little memory.
///
/// It displays as it is written.
///
/// ```
/// use elr::{Format, Grammar, Net, Pilot};
///
/// let pilot = Pilot::new(&Net::new(&Grammar::new("S -> a S? ;")?)?)?;
/// let mut file = Vec::new();
/// pilot.table(&Format::Markdown.into())?.write(&mut file)?;
/// assert!(String::from_utf8(file)?.contains("| m-state | a | ⊣ | S |"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Output<'a> {
    body: Body<'a>,
    notes: Vec<String>,
}

type Writer<'a> = Box<dyn Fn(Out<'_>) -> io::Result<()> + 'a>;

enum Body<'a> {
    Stream(Writer<'a>),
    /// Tables in LaTeX that get a page of their own.
    Page(Document<'a>),
    /// LaTeX on A4. The first document opens the sheet with its title.
    Sheet(Document<'a>, Document<'a>),
    Picture(Picture),
}

#[derive(Clone)]
struct Picture {
    scene: Arc<Scene>,
    paint: fn(&Scene, Theme, Option<usize>) -> String,
    theme: Theme,
    /// The one frame to paint, of a scene that has some.
    frame: Option<usize>,
}

impl Picture {
    /// The frame that stands for it: the first of some pages, or the last of a picture that grows.
    fn shown(&self) -> Option<usize> {
        let whole = self
            .scene
            .frames
            .map(|frames| if self.scene.pages.is_empty() { frames.saturating_sub(1) } else { 0 });
        self.frame.or(whole)
    }
}

impl<'a> Output<'a> {
    /// Writes it, in many small pieces: a file or a terminal wants a [`BufWriter`](io::BufWriter) in
    /// front of it. Of a picture with [frames](Self::frames), this writes the last, and of one with
    /// pages the first.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.write_to(&mut out)
    }

    /// Each frame or page of a picture, as a picture of its own. Any other result has none, and so
    /// has TikZ, where they are all in one file.
    ///
    /// ```
    /// use elr::{Format, Grammar, Input, Net, ParseOptions, Parser, Pilot, ShowOptions};
    ///
    /// let parser = Parser::new(&Pilot::new(&Net::new(&Grammar::new("S -> a b ;")?)?)?)?;
    /// let mut traced = ParseOptions::default();
    /// traced.trace = true;
    /// let input = Input::new("input", "a b");
    /// let parse = parser.run(&input, traced)?;
    ///
    /// let mut options = ShowOptions::from(Format::Svg);
    /// options.frames = true;
    /// // Two shifts, a reduction, and accepting.
    /// assert_eq!(parse.show(&options)?.frames().len(), 4);
    /// # Ok::<(), elr::Error>(())
    /// ```
    pub fn frames(&self) -> Vec<Output<'static>> {
        let Body::Picture(picture @ Picture { frame: None, .. }) = &self.body else { return Vec::new() };
        let one = |frame: usize| Output::of(Body::Picture(Picture { frame: Some(frame), ..picture.clone() }));
        (0..picture.scene.frames.unwrap_or(0)).map(one).collect()
    }

    /// The width and the height in points of a picture in [`Format::Svg`] or [`Format::PlacedDot`].
    pub fn size(&self) -> Option<(f64, f64)> {
        if let Body::Picture(picture) = &self.body {
            Some(picture.scene.size_of(picture.shown()))
        } else {
            None
        }
    }

    /// Remarks for the user on what had to be left out of it.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    fn write_to(&self, out: Out<'_>) -> io::Result<()> {
        match &self.body {
            Body::Stream(write) => write(out),
            Body::Page(document) => latex::page(document.latex_width(), out, |out| document.latex(true, out)),
            Body::Sheet(opening, document) => latex::sheet(out, |out| {
                opening.on_sheet(out)?;
                writeln!(out)?;
                document.on_sheet(out)
            }),
            Body::Picture(picture) => {
                out.write_all((picture.paint)(&picture.scene, picture.theme, picture.shown()).as_bytes())
            }
        }
    }

    fn of(body: Body<'a>) -> Self {
        Self { body, notes: Vec::new() }
    }

    pub(super) fn stream(write: impl Fn(Out<'_>) -> io::Result<()> + 'a) -> Self {
        Self::of(Body::Stream(Box::new(write)))
    }

    pub(super) fn text(text: String) -> Self {
        Self::stream(move |out| out.write_all(text.as_bytes()))
    }

    pub(super) fn document(document: Document<'a>, options: &ShowOptions) -> Result<Self, Error> {
        Ok(match options.format {
            Format::Text => Self::stream(move |out| document.text(out)),
            Format::Markdown => Self::stream(move |out| document.markdown(out)),
            Format::Html => Self::text(document.html()),
            Format::Latex if options.standalone => Self::of(Body::Page(document)),
            Format::Latex => Self::stream(move |out| document.latex(false, out)),
            other => return Err(other.refusal()),
        })
    }

    pub(super) fn sheet(document: Document<'a>) -> Self {
        Self::of(Body::Sheet(Document::default(), document))
    }

    /// A blank that is a whole document in LaTeX becomes a sheet for an exercise on `net`. Any other result stays.
    pub(super) fn on_sheet(self, title: &str, net: &Net, shows_net: bool, options: &ShowOptions) -> Self {
        match self.body {
            Body::Page(document) if options.is_for_sheet() && latex::fits_sheet(document.latex_width()) => {
                Self { body: Body::Sheet(sheet::opening(title, net, shows_net, options), document), ..self }
            }
            _ => self,
        }
    }

    /// A picture, which has to be put [`on_sheet`](Self::on_sheet) next.
    pub(super) fn picture_for_sheet(scene: Scene, options: &ShowOptions) -> Result<Self, Error> {
        let room = (sheet::MAIN_ROOM.0, 1.5 * sheet::MAIN_ROOM.1);
        // A larger picture would be too small to write in.
        if !options.is_for_sheet() || options.format != Format::Tikz || scene.tikz_scale(room) < 0.5 {
            return Self::picture(scene, options);
        }
        Ok(Self::of(Body::Page(Document(vec![sheet::picture(&scene, room, 1.4, options)]))))
    }

    pub(super) fn table(table: ParsingTable<'a>, options: &ShowOptions) -> Result<Self, Error> {
        match options.format {
            Format::Json => Ok(Self::stream(move |out| table.json().write_pretty(out))),
            _ => {
                let net = table.net;
                let mut document = table.into_document(options.blank);
                // A sheet opens with the numbered productions.
                let is_opened = options.is_for_sheet()
                    && !net.productions.is_empty()
                    && latex::fits_sheet(document.latex_width());
                document.0.retain(|block| !is_opened || !matches!(block, Block::Lines(_)));
                Ok(Self::document(document, options)?.on_sheet(
                    "Exercise: the parsing table",
                    net,
                    true,
                    options,
                ))
            }
        }
    }

    pub(super) fn picture(scene: impl Into<Arc<Scene>>, options: &ShowOptions) -> Result<Self, Error> {
        let (scene, theme) = (scene.into(), options.theme);
        let paint = match options.format {
            Format::Svg => Scene::svg,
            // A picture that is no graph can be DOT only with everything in its place.
            Format::PlacedDot | Format::Dot => Scene::placed_dot,
            Format::Tikz => {
                return scene
                    .tikz(theme, options.standalone, options.aspect)
                    .map(Self::text)
                    .map_err(Error::placeless);
            }
            other => return Err(other.refusal()),
        };
        Ok(Self::of(Body::Picture(Picture { scene, paint, theme, frame: None })))
    }

    pub(super) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}

impl fmt::Display for Output<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&gather(|to| self.write_to(to)))
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Output").field("notes", &self.notes).finish_non_exhaustive()
    }
}

/// One LaTeX document around several results, on paper that is wide enough for them all.
///
/// Its opening depends on all of them, so their text is held by the caller until then.
///
/// ```
/// use elr::{Format, Grammar, LatexPage, Net, Pilot, Sets, ShowOptions};
///
/// let net = Net::new(&Grammar::new("S -> a S? ;")?)?;
/// let mut options = ShowOptions::from(Format::Latex);
/// options.standalone = true;
///
/// let (mut page, mut held, mut file) = (LatexPage::default(), Vec::new(), Vec::new());
/// page.add(&Sets::new(&net)?.show(&options)?, &mut held)?;
/// page.add(&Pilot::new(&net)?.table(&options)?, &mut held)?;
/// page.write(&held[..], &mut file)?;
/// assert_eq!(String::from_utf8(file)?.matches(r"\begin{document}").count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LatexPage {
    width: f64,
}

impl LatexPage {
    /// Writes to `held` a result in [`Format::Latex`] that is [`standalone`](ShowOptions::standalone),
    /// without its own page, and makes room for it on this one. Any other result is written as it is.
    pub fn add(&mut self, output: &Output<'_>, mut held: impl Write) -> io::Result<()> {
        let (Body::Page(document) | Body::Sheet(_, document)) = &output.body else {
            return output.write(held);
        };
        self.width = self.width.max(document.latex_width());
        document.latex(true, &mut held)
    }

    /// Writes the whole document around all that was held.
    pub fn write(&self, mut held: impl Read, mut out: impl Write) -> io::Result<()> {
        latex::page(self.width, &mut out, |out| io::copy(&mut held, out).map(drop))
    }
}
