//! `\X`: an extended grapheme cluster, by the regular expression of Unicode's annex 29.

use super::Hir;
use crate::config::Config;

/// `regex-syntax` lacks the property Indic_Conjunct_Break, so these are its values in Unicode 16.
const CONSONANT: &str = r"[\p{Lo}&&\u0915-\u0939\u0958-\u095F\u0978-\u097F\u0995-\u09B9\u09DC-\u09DF\u09F0\u09F1
    \u0A95-\u0AB9\u0AF9\u0B15-\u0B39\u0B5C-\u0B5F\u0B71\u0C15-\u0C39\u0C58-\u0C5A\u0D15-\u0D3A]";
const LINKER: &str = r"[\u094D\u09CD\u0ACD\u0B4D\u0C4D\u0D4D]";
const JOINS: &str = r"[\p{gcb=Extend}\p{gcb=ZWJ}--\u200C]";

const CONTROL: &str = r"\p{gcb=Control}\r\n";
const HANGUL: &str = r"\p{gcb=L}* (?:\p{gcb=V}+ | \p{gcb=LV} \p{gcb=V}* | \p{gcb=LVT}) \p{gcb=T}*
    | \p{gcb=L}+ | \p{gcb=T}+";
const EMOJI: &str = r"\p{ExtPict} (?:\p{gcb=Extend}* \p{gcb=ZWJ} \p{ExtPict})+";

impl Hir {
    /// With `surrogates`, one of those counts as a letter does.
    pub(super) fn grapheme(surrogates: bool) -> Hir {
        let conjunct =
            format!("{CONSONANT} (?:[{JOINS}--{LINKER}]* {LINKER} {JOINS}* {CONSONANT})+");
        let core = format!(r"{HANGUL} | \p{{gcb=RI}}{{2}} | {EMOJI} | {conjunct} | [^{CONTROL}]");
        let marks = r"[\p{gcb=Extend}\p{gcb=ZWJ}\p{gcb=SpacingMark}]*";
        let pattern = format!(r"\r\n | [{CONTROL}] | \p{{gcb=Prepend}}* (?:{core}) {marks}");
        let config = Config { ignore_whitespace: true, surrogates, ..Config::default() };
        Hir::atomic(crate::internal::parse(&pattern, &config).expect("it is well formed").hir)
    }
}
