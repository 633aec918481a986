//! The two ways in which a facet's spare 16 bits hold a colour. Nothing in the format says that they do.
//!
//! ```text
//!                       bit 15                14 … 10   9 … 5   4 … 0
//! Materialise Magics    1: header's colour    blue      green   red
//! VisCAM, SolidView     1: has a colour       red       green   blue
//! ```

const FLAG: u16 = 1 << 15;
const MAGICS_MARK: &[u8] = b"COLOR=";

/// What a facet without a colour gets among others that have one.
const UNPAINTED: [f32; 4] = [0.8, 0.8, 0.8, 1.0];

/// An sRGB colour for each facet, or none if the words do not hold colours.
pub fn of_facets(header: &[u8], words: &[u16]) -> Vec<[f32; 4]> {
    if let Some(whole_part) = header_color(header) {
        // Many programs write the mark and leave every word at 0, which would be black.
        let are_unused = words.iter().all(|&word: &u16| word == 0);
        let color = |&word: &u16| {
            let [blue, green, red] = fields(word);
            if are_unused || word & FLAG != 0 { whole_part } else { [red, green, blue, 1.0] }
        };
        return words.iter().map(color).collect();
    }
    if !are_viscam_colors(words) {
        return Vec::new();
    }
    let color = |&word: &u16| {
        let [red, green, blue] = fields(word);
        if word & FLAG != 0 { [red, green, blue, 1.0] } else { UNPAINTED }
    };
    words.iter().map(color).collect()
}

fn header_color(header: &[u8]) -> Option<[f32; 4]> {
    let after_mark = memchr::memmem::find(header, MAGICS_MARK)? + MAGICS_MARK.len();
    let [red, green, blue] = header[after_mark..].first_chunk::<3>()?.map(|byte: u8| f32::from(byte) / 255.0);
    Some([red, green, blue, 1.0])
}

/// The three fields of five bits, the highest first, each from 0 to 1.
fn fields(word: u16) -> [f32; 3] {
    [10, 5, 0].map(|shift: u16| f32::from((word >> shift) & 31) / 31.0)
}

/// Junk gives itself away: the words without the flag differ among themselves, or all are one byte twice over, as
/// memory that was never set is (0xCCCC, 0xCDCD, 0xFFFF).
fn are_viscam_colors(words: &[u16]) -> bool {
    let Some(&first_painted) = words.iter().find(|&&word: &&u16| word & FLAG != 0) else { return false };
    let mut unpainted = words.iter().filter(|&&word: &&u16| word & FLAG == 0);
    let first_unpainted = unpainted.next();
    let is_filler =
        first_painted == first_painted.swap_bytes() && words.iter().all(|&word: &u16| word == first_painted);
    !is_filler && unpainted.all(|word: &u16| Some(word) == first_unpainted)
}
