//! Users' text in scripts that run from right to left.

use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

/// One line of `text`, ready for egui to lay out.
///
/// egui joins and orders the letters of each Arabic or Hebrew word, but puts words from left to right. So this puts
/// the words in the order in which they are seen, and leaves the letters of each as they are.
pub(crate) fn legible(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let paragraph = ParagraphBidiInfo::new(&text, None);
    if !paragraph.has_rtl() {
        return text;
    }
    let is_letter = |c: &char| matches!(bidi_class(*c), BidiClass::R | BidiClass::AL | BidiClass::NSM);
    let mirrored =
        |c: char| ["()", "[]", "{}", "<>"].iter().find_map(|pair| pair.chars().rev().nth(pair.find(c)?)).unwrap_or(c);
    let (levels, runs) = paragraph.visual_runs(0..text.len());
    let seen = |run: std::ops::Range<usize>| -> String {
        let letters: Vec<char> = text[run.clone()].chars().collect();
        if levels[run.start].is_ltr() {
            return letters.into_iter().collect();
        }
        letters.chunk_by(|a, b| is_letter(a) && is_letter(b)).rev().flatten().copied().map(mirrored).collect()
    };
    runs.into_iter().map(seen).collect()
}
