use std::fmt;
use std::path::PathBuf;

use super::difference::{Difference, TOLERANCE, difference_picture};
use super::pixels::Picture;
use crate::error::{Error, Result, place};

/// A stored picture that a screenshot test must match, pixel by pixel.
#[derive(Clone, Debug)]
pub struct Golden {
    path: PathBuf,
    tolerance: u8,
    allowed: usize,
    update: bool,
}

/// The outcome of [`Golden::check`]. Its text says what differs, and where.
#[derive(Clone, Debug)]
#[must_use = "a screenshot test must look at `agree`"]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the picture passes.
    pub agree: bool,
    /// How the pixels differ, or `None` if the sizes do.
    pub difference: Option<Difference>,
    report: String,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl Golden {
    /// The golden at `path`. No pixel may have a channel off by more than 2.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), tolerance: TOLERANCE, allowed: 0, update: false }
    }

    /// Sets how many levels a channel may be off before its pixel differs.
    pub fn tolerance(self, levels: u8) -> Self {
        Self { tolerance: levels, ..self }
    }

    /// Sets how many pixels may differ.
    pub fn max_differing(self, pixels: usize) -> Self {
        Self { allowed: pixels, ..self }
    }

    /// Makes [`Self::check`] write the golden instead of judging by it.
    pub fn update(self, update: bool) -> Self {
        Self { update, ..self }
    }

    /// Judges `actual`. If it fails, `NAME.actual.png` and `NAME.diff.png` are written beside the golden.
    /// A missing golden is an error.
    pub fn check(&self, actual: &Picture) -> Result<Verdict> {
        let name = place(&self.path, None);
        if self.update {
            self.path.parent().map_or(Ok(()), crate::output::make_folder)?;
            actual.save(&self.path)?;
            return Ok(Verdict {
                agree: true,
                difference: Some(Difference::default()),
                report: format!("wrote {name}"),
            });
        }
        if !self.path.exists() {
            return Err(Error::in_file(&self.path, "there is no such golden; write it with --update"));
        }
        // Colours count as far as they show. Straight alpha would magnify a rounding at a faint edge.
        let (expected, seen) = (Picture::open(&self.path)?.premultiplied(), actual.clone().premultiplied());
        let difference =
            (expected.size() == actual.size()).then(|| Difference::between(&expected, &seen, self.tolerance));
        let agree = difference.is_some_and(|found| found.differing <= self.allowed);
        let [[golden_width, golden_height], [width, height]] = [expected.size(), actual.size()];
        let mut report = match difference {
            Some(found) => format!("{} {name}: {found}", if agree { "matches" } else { "differs from" }),
            None => format!("differs from {name}: that is {golden_width}x{golden_height}, and this {width}x{height}"),
        };
        if !agree {
            let marked = difference.map(|_| difference_picture(&expected, &seen, self.tolerance));
            for (ending, picture) in [("actual.png", Some(actual)), ("diff.png", marked.as_ref())] {
                if let Some(picture) = picture {
                    let path = self.path.with_extension(ending);
                    picture.save(&path)?;
                    report += &format!("\nwrote {}", place(&path, None));
                }
            }
        }
        Ok(Verdict { agree, difference, report })
    }
}
