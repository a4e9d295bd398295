//! Measures text as OpenSCAD's FreeType and HarfBuzz do, with their rounding. All results are for `size = 1`.

use rustybuzz::ttf_parser::{GlyphId, Tag};
use rustybuzz::{Direction, Face, Feature, Script, UnicodeBuffer};

use super::pattern::Names;
use crate::value::operation::TextShape;

/// OpenSCAD sets every text at this size, in 64ths of a point, and scales the result.
const NOMINAL_SIZE: f64 = 100_000.0;

/// The em square at that size and 100 dots per inch, in 64ths of a dot.
const EM: f64 = 138_889.0;

/// A glyph's box is widened to whole dots, and a font with TrueType instructions is scaled to whole dots to the em.
///
/// The instructions are not run. Where they move an outline at this size, they move it by about one dot.
const DOT: f64 = 64.0;

pub struct Font<'a> {
    face: Face<'a>,
    features: Vec<Feature>,
}

/// A text before it is aligned.
#[derive(Default)]
pub struct Extent {
    /// Left, bottom, right and top; `None` for white space.
    pub ink: Option<[f64; 4]>,
    /// The greatest ascent and the least descent of any glyph.
    pub heights: [f64; 2],
    pub advance: [f64; 2],
}

pub struct FontMetrics {
    /// Ascent and descent: as the font declares them, and of its largest glyphs.
    pub nominal: [f64; 2],
    pub max: [f64; 2],
    pub interline: f64,
    pub family: String,
    pub style: String,
}

impl<'a> Font<'a> {
    pub fn parse(data: &'a [u8], index: u32, features: &[String]) -> Option<Self> {
        let features = features.iter().filter_map(|feature| feature.parse().ok()).collect();
        Some(Self { face: Face::from_slice(data, index)?, features })
    }

    fn scaled(&self, units: impl Into<f64>) -> f64 {
        (units.into() * EM / f64::from(self.face.units_per_em())).round() / NOMINAL_SIZE
    }

    pub fn metrics(&self) -> FontMetrics {
        let (face, names) = (&self.face, Names::of(&self.face));
        let [ascent, descent, gap] = [face.ascender(), face.descender(), face.line_gap()].map(f64::from);
        let bounds = face.global_bounding_box();
        FontMetrics {
            nominal: [self.scaled(ascent), self.scaled(descent)],
            max: [self.scaled(bounds.y_max), self.scaled(bounds.y_min)],
            interline: self.scaled(ascent - descent + gap),
            family: names.family,
            style: names.style,
        }
    }

    /// Left, bottom, right and top of a glyph that has any ink.
    fn glyph_box(&self, glyph: GlyphId) -> Option<[f64; 4]> {
        let bounds = self.face.glyph_bounding_box(glyph)?;
        let has_instructions = self.face.raw_face().table(Tag::from_bytes(b"fpgm")).is_some();
        let em = if has_instructions { (EM / DOT).round() * DOT } else { EM };
        let dots = |units: i16| (f64::from(units) * em / f64::from(self.face.units_per_em())).round() / DOT;
        let edges = [
            dots(bounds.x_min).floor(),
            dots(bounds.y_min).floor(),
            dots(bounds.x_max).ceil(),
            dots(bounds.y_max).ceil(),
        ];
        (edges[2] > edges[0] && edges[3] > edges[1]).then(|| edges.map(|edge| edge * DOT / NOMINAL_SIZE))
    }

    /// In a font without vertical metrics, the height of the cell in which FreeType centres each glyph of a column.
    fn default_glyph_height(&self) -> Option<f64> {
        let face = Some(&self.face).filter(|face| face.tables().vmtx.is_none())?;
        let ascent = face.typographic_ascender().unwrap_or(face.ascender());
        let descent = face.typographic_descender().unwrap_or(face.descender());
        Some(self.scaled(i32::from(ascent) - i32::from(descent)))
    }

    fn shape(&self, text: &TextShape) -> rustybuzz::GlyphBuffer {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(&text.text);
        buffer.set_direction(text.direction.parse().unwrap_or(Direction::LeftToRight));
        let script =
            text.script.as_ref().and_then(|code| Script::from_iso15924_tag(Tag::from_bytes_lossy(code.as_bytes())));
        buffer.set_script(script.unwrap_or(rustybuzz::script::UNKNOWN));
        if let Ok(language) = text.language.parse() {
            buffer.set_language(language);
        }
        rustybuzz::shape(&self.face, &self.features, buffer)
    }

    pub fn measure(&self, text: &TextShape) -> Extent {
        let (glyphs, mut extent) = (self.shape(text), Extent::default());
        for (info, position) in glyphs.glyph_infos().iter().zip(glyphs.glyph_positions()) {
            let glyph = GlyphId(info.glyph_id as u16);
            let bounds = self.glyph_box(glyph);
            let mut offset = [position.x_offset, position.y_offset].map(|units| self.scaled(units));
            let mut y_advance = self.scaled(position.y_advance);
            if let Some(height) = self.default_glyph_height().filter(|_| text.is_vertical()) {
                let [_, bottom, _, top] = bounds.unwrap_or_default();
                (offset[1], y_advance) = (-(top + bottom + height) / 2.0, -height);
            }
            if let Some([left, bottom, right, top]) = bounds {
                let [x, y] = [extent.advance[0] + offset[0], extent.advance[1] + offset[1]];
                let own = [x + left, y + bottom, x + right, y + top];
                let [ascent, descent] = extent.ink.map_or([top, bottom], |_| extent.heights);
                let all = extent.ink.unwrap_or(own);
                extent.heights = [ascent.max(top), descent.min(bottom)];
                extent.ink = Some([all[0].min(own[0]), all[1].min(own[1]), all[2].max(own[2]), all[3].max(own[3])]);
            }
            // A glyph's own width and its kerning are rounded apart.
            let width = self.face.glyph_hor_advance(glyph).filter(|_| position.x_advance != 0).map_or(0, i32::from);
            extent.advance[0] += (self.scaled(width) + self.scaled(position.x_advance - width)) * text.spacing;
            extent.advance[1] += y_advance * text.spacing;
        }
        extent
    }
}
