/// A way to clip in 2D.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// Any polygon against a convex one, edge by edge.
    SutherlandHodgman,
    /// A simple polygon against any other, giving separate pieces.
    WeilerAtherton,
    /// A line against an upright rectangle, by outcodes.
    CohenSutherland,
    /// A line against a convex polygon, by its parameter.
    CyrusBeck,
    /// A line against an upright rectangle, by the slopes to its corners.
    NichollLeeNicholl,
}

impl Algorithm {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::SutherlandHodgman => "Sutherland-Hodgman",
            Self::WeilerAtherton => "Weiler-Atherton",
            Self::CohenSutherland => "Cohen-Sutherland",
            Self::CyrusBeck => "Cyrus-Beck",
            Self::NichollLeeNicholl => "Nicholl-Lee-Nicholl",
        }
    }
}
