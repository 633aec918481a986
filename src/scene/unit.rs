//! The length that a file's number 1 stands for.

/// A unit of length. It is only reported: coordinates are never converted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub metres: f64,
}

/// The name, symbol and metres of each unit that has them. The names are spelled as 3MF spells them.
const NAMED: [(&str, &str, f64); 10] = [
    ("micron", "µm", 1e-6),
    ("millimeter", "mm", 0.001),
    ("centimeter", "cm", 0.01),
    ("decimeter", "dm", 0.1),
    ("meter", "m", 1.0),
    ("kilometer", "km", 1000.0),
    ("inch", "in", 0.0254),
    ("foot", "ft", 0.3048),
    ("yard", "yd", 0.9144),
    ("mile", "mi", 1609.344),
];

impl Unit {
    #[cfg(feature = "3mf")]
    pub fn called(name: &str) -> Option<Self> {
        NAMED.iter().find(|row| name.eq_ignore_ascii_case(row.0)).map(|row| Self { metres: row.2 })
    }

    pub fn name(self) -> String {
        self.name_and_symbol().map_or_else(|| format!("{} meter", self.metres as f32), |(name, _)| name.into())
    }

    /// What follows a length.
    #[cfg(feature = "cli")]
    pub fn symbol(self) -> String {
        self.name_and_symbol().map_or_else(|| format!("× {} m", self.metres as f32), |(_, symbol)| symbol.into())
    }

    fn name_and_symbol(self) -> Option<(&'static str, &'static str)> {
        // Some files keep the size of their unit in 32 bits.
        NAMED.iter().find(|row| (self.metres / row.2 - 1.0).abs() < 1e-6).map(|row| (row.0, row.1))
    }
}
