//! From SVG to the bytes of a file.

use std::fmt::Display;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, Tree, fontdb};

use super::Figure;
use crate::{Error, ErrorKind, Result};

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vector graphics for the web.
    Svg,
    /// Pixels.
    Png,
    /// Vector graphics for papers.
    Pdf,
}

impl Format {
    pub(crate) const ALL: [Self; 3] = [Self::Svg, Self::Png, Self::Pdf];

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }
}

/// Each figure in each format, or as SVG and PNG if none is given.
pub(super) fn files(figures: &[Figure], formats: &[Format]) -> Result<Vec<(String, Vec<u8>)>> {
    let wanted = |format: &Format| formats.contains(format) || (formats.is_empty() && *format != Format::Pdf);
    let formats = Format::ALL.into_iter().filter(wanted);
    let jobs: Vec<_> = formats.flat_map(|format| figures.iter().map(move |figure| (figure, format))).collect();
    let file = |(figure, format): (&Figure, Format)| {
        let bytes = match format {
            Format::Svg => figure.svg.clone().into_bytes(),
            Format::Png => png(&parse(&figure.svg)?, figure.density)?,
            Format::Pdf => pdf(&parse(&figure.svg)?)?,
        };
        Ok((format!("{}.{}", figure.stem, format.extension()), bytes))
    };
    jobs.into_par_iter().map(file).collect()
}

fn failure(cause: impl Display) -> Error {
    Error::new(ErrorKind::System, format!("cannot convert a plot: {cause}"))
}

fn parse(svg: &str) -> Result<Tree> {
    static BUNDLED: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
        Arc::new(fonts)
    });
    static INSTALLED: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = fontdb::Database::clone(&BUNDLED);
        fonts.load_system_fonts();
        Arc::new(fonts)
    });
    // Looking for fonts is slow, so it is done only for scripts that the bundled one may lack.
    let foreign = svg.chars().any(|character| matches!(character, '\u{700}'..'\u{1d00}' | '\u{2e80}'..));
    let fontdb = if foreign { INSTALLED.clone() } else { BUNDLED.clone() };
    Tree::from_str(svg, &usvg::Options { fontdb, ..usvg::Options::default() }).map_err(failure)
}

fn png(tree: &Tree, density: f32) -> Result<Vec<u8>> {
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * density) as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| failure("it has no pixels"))?;
    pixmap.fill(resvg::tiny_skia::Color::WHITE);
    resvg::render(tree, Transform::from_scale(density, density), &mut pixmap.as_mut());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::FilterType::Up);
    let mut writer = encoder.write_header().map_err(failure)?;
    // Every pixel is opaque, so the premultiplied colours are the colours.
    writer.write_image_data(pixmap.data()).map_err(failure)?;
    writer.finish().map_err(failure)?;
    Ok(bytes)
}

fn pdf(tree: &Tree) -> Result<Vec<u8>> {
    svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), svg2pdf::PageOptions { dpi: 96.0 }).map_err(failure)
}
