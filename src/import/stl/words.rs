//! The keywords and names in an STL of text.

use crate::import::text::{trim, without_quotes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Solid,
    EndSolid,
    Facet,
    Normal,
    Vertex,
    /// `endloop` or `endfacet`.
    EndFacet,
    /// The first half of `end loop`, `end facet` or `end solid`.
    End,
    /// `outer` and `loop`.
    Filler,
}

pub fn keyword(word: &[u8]) -> Option<Keyword> {
    const KEYWORDS: [(&[u8], Keyword); 11] = [
        (b"vertex", Keyword::Vertex),
        (b"facet", Keyword::Facet),
        (b"normal", Keyword::Normal),
        (b"outer", Keyword::Filler),
        (b"loop", Keyword::Filler),
        (b"endloop", Keyword::EndFacet),
        (b"endfacet", Keyword::EndFacet),
        (b"outerloop", Keyword::Filler),
        (b"end", Keyword::End),
        (b"solid", Keyword::Solid),
        (b"endsolid", Keyword::EndSolid),
    ];
    // A name may cling to `solid` or `endsolid`.
    let matches = |&(name, _): &(&[u8], Keyword)| {
        let start = if name.ends_with(b"solid") { word.get(..name.len()).unwrap_or(word) } else { word };
        start.eq_ignore_ascii_case(name)
    };
    KEYWORDS.into_iter().find(matches).map(|(_, keyword): (&[u8], Keyword)| keyword)
}

/// A solid's name, and what follows it. It runs to the end of the line, unless the first facet is on that line too.
pub fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    const FIRST_FACET: &[u8] = b"facet normal";
    let end = text.windows(FIRST_FACET.len()).position(|window: &[u8]| window.eq_ignore_ascii_case(FIRST_FACET));
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    (without_quotes(trim(name)), rest)
}
